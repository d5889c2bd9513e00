import { recentRuns } from "../../infra/databricks";
import { startServer } from "./server";

const LIST = "GET /api/2.2/jobs/runs/list";
const state = { life_cycle_state: "TERMINATED", result_state: "SUCCESS" };
const task = (key: string) => ({ task_key: key, state, start_time: 1, end_time: 2 });

test("a job's recent runs are one page, but a run with more tasks than a listing holds is read whole", async () => {
  const server = await startServer();
  const runs = [
    { run_id: 2, state, tasks: [task("a")], has_more: true },
    { run_id: 1, state, tasks: [task("c")] },
  ];
  server.on(LIST, { runs, next_page_token: "older" }, {});
  server.on("GET /api/2.2/jobs/runs/get", { state, tasks: [task("a"), task("b")] });
  const workspace = await server.connect();

  expect(await recentRuns(workspace, 7)).toMatchObject([
    { tasks: [{ key: "a" }, { key: "b" }] },
    { tasks: [{ key: "c", phase: "succeeded", startTime: 1, endTime: 2 }] },
  ]);
  expect(server.calls(LIST)).toMatchObject([{ query: { job_id: "7", expand_tasks: "true" } }]);
  expect(await recentRuns(workspace, 8)).toEqual([]);
});
