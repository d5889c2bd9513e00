import { runStatement, StatementError, type StatementRequest } from "../../infra/databricks";
import { errorOf, hangUp, http, startServer, type Server } from "./server";

const SUBMIT = "POST /api/2.0/sql/statements";
const POLL = "GET /api/2.0/sql/statements/s1";
const CANCEL = "POST /api/2.0/sql/statements/s1/cancel";
const CHUNKS = "/api/2.0/sql/statements/s1/result/chunks";

const inState = (state: string, more = {}) => ({ statement_id: "s1", status: { state, ...more } });
const succeeded = (rows: number, result?: object, more = {}) => ({
  ...inState("SUCCEEDED"),
  manifest: { schema: { columns: [{ name: "n", type_text: "DECIMAL(4,2)" }] }, total_row_count: rows, ...more },
  result,
});

let server: Server;
beforeEach(async () => (server = await startServer()));

const run = async (request: Partial<StatementRequest> = {}) =>
  runStatement(await server.connect(), { warehouseId: "w1", statement: "SELECT n FROM t", ...request });

test("a statement outlasts a cold start, and tells what it waits for", async () => {
  server.on(SUBMIT, inState("PENDING"));
  server.on(POLL, inState("PENDING"), http(503), inState("RUNNING"), succeeded(2, { data_array: [["1.50"], [null]] }));
  const waits: string[] = [];
  expect(await run({ catalog: "taxi_dev", onWait: (state) => waits.push(state) })).toEqual({
    columns: [{ name: "n", type: "decimal(4,2)" }],
    rows: [["1.50"], [null]],
  });
  expect(waits).toEqual(["pending", "pending", "running"]);
  expect(server.calls(SUBMIT)).toMatchObject([
    { json: { warehouse_id: "w1", statement: "SELECT n FROM t", catalog: "taxi_dev", on_wait_timeout: "CONTINUE" } },
  ]);
});

test("chunks are joined in order, whether a link or only an index names the next", async () => {
  server.on(SUBMIT, succeeded(3, { data_array: [["1"]], next_chunk_internal_link: `${CHUNKS}/1?row_offset=1` }));
  server.on(`GET ${CHUNKS}/1`, { data_array: [["2"]], next_chunk_index: 2 });
  server.on(`GET ${CHUNKS}/2`, { data_array: [["3"]] });
  expect((await run()).rows).toEqual([["1"], ["2"], ["3"]]);
});

test.each([
  { why: "an empty result", reply: succeeded(0, {}), columns: ["n"] },
  { why: "no result", reply: succeeded(0), columns: ["n"] },
  { why: "no manifest, as after DDL", reply: inState("SUCCEEDED"), columns: [] },
])("$why is zero rows", async ({ reply, columns }) => {
  server.on(SUBMIT, reply);
  expect(await run()).toMatchObject({ columns: columns.map((name) => ({ name })), rows: [] });
});

test("a failure inside a successful reply is an error with the engine's words", async () => {
  const error = { error_code: "BAD_REQUEST", message: "[TABLE_OR_VIEW_NOT_FOUND] t" };
  server.on(SUBMIT, inState("FAILED", { error, sql_state: "42P01" }));
  const thrown = await errorOf(run());
  expect(thrown).toBeInstanceOf(StatementError);
  expect(thrown).toMatchObject({ message: error.message, sqlState: "42P01", code: "BAD_REQUEST" });
});

test.each([
  { reply: inState("CANCELED"), says: "cancelled in the workspace" },
  { reply: inState("CLOSED"), says: "succeeded, but its result is gone" },
  { reply: succeeded(1, { data_array: [["1"]] }, { truncated: true }), says: "cut the result short" },
  { reply: succeeded(2, { data_array: [["1"]] }), says: "should have 2 rows, but 1 came" },
  { reply: succeeded(1, { data_array: [["1", "2"]] }), says: "do not fit its columns" },
  { reply: succeeded(1, { next_chunk_index: 1 }), says: "in a circle" },
])("no rows pass for the answer: $says", async ({ reply, says }) => {
  server.on(SUBMIT, reply).on(`GET ${CHUNKS}/1`, { next_chunk_index: 1 });
  expect((await errorOf(run())).message).toContain(says);
});

test("a query is sent again after a lost reply", async () => {
  server.on(SUBMIT, hangUp, succeeded(1, { data_array: [["1"]] }));
  expect((await run()).rows).toEqual([["1"]]);
});

test.each([
  "INSERT INTO t SELECT 1",
  "WITH a AS (SELECT 1) INSERT INTO t SELECT * FROM a",
  "ALTER TABLE t DROP COLUMN c",
])("%s is not", async (statement) => {
  server.on(SUBMIT, hangUp, succeeded(0));
  expect((await errorOf(run({ statement }))).code).toBe("OUTCOME_UNKNOWN");
  expect(server.calls(SUBMIT)).toHaveLength(1);
});

test("a statement that can no longer be followed is named, not called failed", async () => {
  server.on(SUBMIT, inState("RUNNING")).on(POLL, http(500));
  const error = await errorOf(run());
  expect(error).toMatchObject({ code: "OUTCOME_UNKNOWN", message: expect.stringContaining("statement s1") });
});

test.each([
  { answer: {}, says: "was asked to cancel the statement" },
  { answer: http(500), says: "may still be running" },
])("an interruption before the id is known still cancels: $says", async ({ answer, says }) => {
  const controller = new AbortController();
  server.on(CANCEL, answer).on(SUBMIT, () => (controller.abort(), inState("RUNNING")));
  const error = await errorOf(run({ signal: controller.signal }));
  expect(error).toMatchObject({ code: "INTERRUPTED", message: expect.stringContaining(says) });
  expect(server.calls(CANCEL)).toHaveLength(1);
});

test("a statement over 16 MiB, counted in bytes, is refused unsent", async () => {
  expect((await errorOf(run({ statement: "é".repeat(8 * 1024 ** 2 + 1) }))).message).toContain("16 MiB");
  expect(server.received).toEqual([]);
});
