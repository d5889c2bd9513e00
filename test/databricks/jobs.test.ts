import { findJobs, runJob, type RunOptions } from "../../infra/databricks";
import { errorOf, hangUp, http, startServer, type Answer, type Server } from "./server";

const START = "POST /api/2.2/jobs/run-now";
const RUN = "GET /api/2.2/jobs/runs/get";
const OUTPUT = "GET /api/2.2/jobs/runs/get-output";
const CANCEL = "POST /api/2.2/jobs/runs/cancel";

const UNENDED = ["QUEUED", "BLOCKED", "RUNNING"];
const stateOf = (word: string) =>
  UNENDED.includes(word) ? { life_cycle_state: word } : { life_cycle_state: "TERMINATED", result_state: word };
const run = (word: string, tasks: object[] = [], more = {}) => ({ state: stateOf(word), tasks, ...more });
const task = (key: string, id: number, word: string, more = {}) => ({
  task_key: key,
  run_id: id,
  state: stateOf(word),
  ...more,
});
const byRunId =
  (answers: Record<string, Answer>): Answer =>
  ({ query }) =>
    answers[query.run_id!] ?? http(400);
const exits = (result: string) => ({ notebook_output: { result } });

let server: Server;
beforeEach(async () => {
  server = await startServer();
  server.on(START, { run_id: 100 }).on(OUTPUT, {});
});

const start = async (options?: RunOptions) => runJob(await server.connect(), 7, options);

test("jobs are found by their exact name, on every page", async () => {
  const job = (id: number, name: string, tags?: object) => ({ job_id: id, settings: { name, tags } });
  const first = { jobs: [job(1, "ETL"), job(2, "etl", { env: "dev" })], next_page_token: "more" };
  server.on("GET /api/2.2/jobs/list", first, { jobs: [job(3, "etl")] });
  expect(await findJobs(await server.connect(), "etl")).toEqual([
    { id: 2, name: "etl", tags: { env: "dev" } },
    { id: 3, name: "etl", tags: {} },
  ]);
});

test("a start whose reply was lost is repeated under the same token, and the next run has another", async () => {
  server.on(START, hangUp, { run_id: 100 }).on(RUN, run("SUCCESS"));
  await start({ only: ["bronze"] });
  await start();
  const [first, repeat, next] = server.calls(START).map(({ json }) => json);
  expect(first).toEqual({ job_id: 7, only: ["bronze"], idempotency_token: expect.stringMatching(/^.{16,64}$/) });
  expect(repeat).toEqual(first);
  expect(next.idempotency_token).not.toBe(first.idempotency_token);
});

test("choosing no task does not start them all", async () => {
  await errorOf(start({ only: [] }));
  expect(server.received).toEqual([]);
});

test("a run tells each thing once, and lists its tasks as they ended", async () => {
  const queued = { state: { life_cycle_state: "QUEUED", queue_reason: "An earlier run is active" } };
  const early = run("RUNNING", [task("a", 1, "BLOCKED"), task("b", 2, "RUNNING")]);
  const ended = [task("a", 1, "SUCCESS", { end_time: 20 }), task("b", 2, "SUCCESS", { end_time: 10 })];
  server.on(RUN, queued, queued, early, early, run("SUCCESS", ended, { run_page_url: "page" }));
  server.on(OUTPUT, byRunId({ 1: exits("one"), 2: exits("two") }));
  const heard: string[] = [];
  const result = await start({ onWait: (why) => heard.push(why), onTask: (e) => heard.push(`${e.key} ${e.state}`) });
  expect(heard).toEqual(["An earlier run is active", "b running", "b succeeded", "a succeeded"]);
  expect(result).toEqual({
    ok: true,
    url: "page",
    tasks: [
      { key: "b", state: "succeeded", output: "two" },
      { key: "a", state: "succeeded", output: "one" },
    ],
  });
});

test("tasks on later pages count", async () => {
  const first = run("FAILED", [task("a", 1, "SUCCESS")], { next_page_token: "more" });
  server.on(RUN, ({ query }) => (query.page_token ? { tasks: [task("b", 2, "FAILED")] } : first));
  expect((await start()).tasks).toMatchObject([{ key: "a" }, { key: "b", state: "failed" }]);
});

test("a failed run is a result, with the notebook's error and what was skipped", async () => {
  server.on(RUN, run("FAILED", [task("a", 1, "FAILED"), task("b", 2, "UPSTREAM_FAILED")]));
  server.on(OUTPUT, byRunId({ 1: { error: "expectation failed" } }));
  expect(await start()).toEqual({
    ok: false,
    tasks: [
      { key: "a", state: "failed", error: "expectation failed" },
      { key: "b", state: "skipped" },
    ],
  });
});

test("an attempt that serverless retries is no failure", async () => {
  const [failed, retried] = [task("a", 1, "FAILED"), task("a", 2, "SUCCESS", { attempt_number: 1 })];
  server.on(RUN, run("RUNNING", [failed]), run("SUCCESS", [retried, failed]));
  server.on(OUTPUT, byRunId({ 2: exits("second") }));
  expect((await start()).tasks).toEqual([{ key: "a", state: "succeeded", output: "second" }]);
});

test("a task that runs another job gives the output or error of the notebook inside", async () => {
  server.on(
    RUN,
    byRunId({
      100: run("FAILED", [task("good", 1, "SUCCESS"), task("bad", 2, "FAILED")]),
      10: run("SUCCESS", [task("load", 11, "SUCCESS")]),
      20: run("FAILED", [task("load", 21, "FAILED")]),
    }),
  );
  server.on(
    OUTPUT,
    byRunId({
      1: { run_job_output: { run_id: 10 } },
      2: { run_job_output: { run_id: 20 }, error: "Workload failed" },
      11: exits("42 rows"),
      21: { error: "DIVIDE_BY_ZERO" },
    }),
  );
  expect((await start()).tasks).toEqual([
    { key: "good", state: "succeeded", output: "42 rows" },
    { key: "bad", state: "failed", error: "DIVIDE_BY_ZERO" },
  ]);
});

test.each([
  { answer: http(403), says: "could not be read" },
  { answer: { notebook_output: { result: '{"rows": 4', truncated: true } }, says: "longer than Databricks keeps" },
])("an output that $says is not passed on", async ({ answer, says }) => {
  server.on(RUN, run("SUCCESS", [task("a", 1, "SUCCESS")])).on(OUTPUT, answer);
  expect((await start()).tasks).toEqual([{ key: "a", state: "succeeded", error: expect.stringContaining(says) }]);
});

test.each([
  { reply: { status: { state: "TERMINATED", termination_details: { code: "SUCCESS" } } }, ok: true },
  { reply: { status: { state: "TERMINATED", termination_details: { code: "USER_CANCELED" } } }, ok: false },
  { reply: { state: { life_cycle_state: "SKIPPED" } }, ok: false },
  { reply: { state: { life_cycle_state: "INTERNAL_ERROR" } }, ok: false },
  { reply: { state: stateOf("SUCCESS_WITH_FAILURES") }, ok: false },
])("%j", async ({ reply, ok }) => {
  server.on(RUN, reply);
  expect((await start()).ok).toBe(ok);
});

test("an interruption cancels the run", async () => {
  const controller = new AbortController();
  server.on(RUN, run("RUNNING", [task("a", 1, "RUNNING")])).on(CANCEL, {});
  const error = await errorOf(start({ signal: controller.signal, onTask: () => controller.abort() }));
  expect(error.code).toBe("INTERRUPTED");
  expect(server.calls(CANCEL)).toMatchObject([{ json: { run_id: 100 } }]);
});

test.each([http(500), {}])("a run that cannot be followed is left running, with its address (%#)", async (answer) => {
  server.on(RUN, answer);
  expect((await errorOf(start())).fix).toContain(`${server.host}/jobs/7/runs/100`);
  expect(server.calls(CANCEL)).toEqual([]);
});
