import { z } from "zod";
import { getPages, type Workspace } from "../../infra/databricks";
import { errorOf, hangUp, http, silence, startServer, type Server } from "./server";

let server: Server;
let workspace: Workspace;
beforeEach(async () => {
  server = await startServer();
  workspace = await server.connect();
});

/** Jitter adds less than a second. */
const secondsSlept = () => server.clock.sleeps.map((ms) => Math.floor(ms / 1000));

describe("retries", () => {
  test.each([
    { why: "429", refusal: http(429) },
    { why: "503", refusal: http(503, { error_code: "TEMPORARILY_UNAVAILABLE" }) },
    { why: "a request limit", refusal: http(400, { error_code: "REQUEST_LIMIT_EXCEEDED" }) },
  ])("even a POST is sent again after $why, which acts on nothing", async ({ refusal }) => {
    server.on("POST /thing", refusal, refusal, { id: 1 });
    expect(await workspace.request("POST", "/thing", { body: { a: 1 } })).toEqual({ id: 1 });
    expect(server.received.map(({ json }) => json)).toEqual([{ a: 1 }, { a: 1 }, { a: 1 }]);
    expect(secondsSlept()).toEqual([1, 2]);
  });

  test.each([
    { header: "42", seconds: 42 },
    { header: "Tue, 01 Jan 2030 00:00:30 GMT", seconds: 30 },
    { header: "soon", seconds: 1 },
  ])("Retry-After: $header waits $seconds s", async ({ header, seconds }) => {
    server.on("GET /thing", http(429, {}, { "retry-after": header }), {});
    await workspace.request("GET", "/thing");
    expect(secondsSlept()).toEqual([seconds]);
  });

  test("waits grow to ten seconds, and end within five minutes", async () => {
    server.on("GET /thing", http(429));
    expect((await errorOf(workspace.request("GET", "/thing"))).message).toMatch(/after 3\d attempts: HTTP 429/);
    expect(secondsSlept().slice(0, 11)).toEqual([1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 10]);
    expect(server.clock.sleeps.reduce((sum, ms) => sum + ms)).toBeLessThanOrEqual(300_000);
  });

  const lostReplies = [
    { why: "a dropped connection", loss: hangUp },
    { why: "half a reply", loss: http(200, '{"id":', { "content-length": "99", connection: "close" }) },
    { why: "504", loss: http(504) },
    { why: "a gateway's 503", loss: http(503, "upstream request timeout") },
  ];

  test.each(lostReplies)("what is safe to repeat is sent again after $why", async ({ loss }) => {
    server.on("GET /thing", loss, { id: 1 }).on("POST /thing", loss, { id: 2 });
    expect(await workspace.request("GET", "/thing")).toEqual({ id: 1 });
    expect(await workspace.request("POST", "/thing", { idempotent: true })).toEqual({ id: 2 });
  });

  test.each([...lostReplies, { why: "500", loss: http(500) }])(
    "any other POST is not sent again after $why, and the user hears that it may have acted",
    async ({ loss }) => {
      server.on("POST /thing", loss, {});
      expect((await errorOf(workspace.request("POST", "/thing"))).code).toBe("OUTCOME_UNKNOWN");
      expect(server.received).toHaveLength(1);
    },
  );

  test("a server that never answers is given up on", async () => {
    server.clock.silenceMs = 20;
    server.on("POST /thing", silence);
    const error = await errorOf(workspace.request("POST", "/thing"));
    expect(error).toMatchObject({ code: "OUTCOME_UNKNOWN", message: expect.stringContaining("no answer") });
  });

  test("a host that never answered is reported within seconds", async () => {
    await server.stop();
    const error = await errorOf(workspace.request("POST", "/thing"));
    expect(error).toMatchObject({ code: "UNREACHABLE", fix: expect.stringContaining("spelling") });
    expect(secondsSlept()).toEqual([1, 2]);
  });

  test("an interruption ends a read that hangs", async () => {
    const controller = new AbortController();
    server.on("GET /thing", () => controller.abort());
    const error = await errorOf(workspace.request("GET", "/thing", { signal: controller.signal }));
    expect(error.code).toBe("INTERRUPTED");
  });

  test.each([
    {
      answer: http(400, { error_code: "INVALID_STATE", message: "No root" }),
      says: "No root (HTTP 400, INVALID_STATE)",
    },
    { answer: http(500, "<html><title>Oops</title><p>…</html>"), says: "Oops (HTTP 500)" },
    { answer: http(200, "<html>Sign in</html>", { "content-type": "text/html" }), says: "text/html, not JSON" },
  ])("$says is reported at once", async ({ answer, says }) => {
    server.on("GET /thing", answer);
    expect((await errorOf(workspace.request("GET", "/thing"))).message).toContain(says);
    expect(server.received).toHaveLength(1);
  });
});

describe("paging", () => {
  const list = () => getPages(workspace, "/list", z.object({ n: z.int().optional() }), { query: { name: "a&b" } });

  test("only a missing token ends a list, not an empty page", async () => {
    server.on("GET /list", { n: 1, next_page_token: "x+/=" }, { next_page_token: "y" }, { n: 2, next_page_token: "" });
    expect(await list()).toEqual([{ n: 1 }, {}, { n: 2 }]);
    expect(server.received.map(({ query }) => query)).toEqual([
      { name: "a&b" },
      { name: "a&b", page_token: "x+/=" },
      { name: "a&b", page_token: "y" },
    ]);
  });

  test.each([
    { page: { next_page_token: "same" }, says: "in a circle" },
    { page: { n: "one" }, says: "not what Databricks documents (n:" },
  ])("$page is refused", async ({ page, says }) => {
    server.on("GET /list", page);
    expect((await errorOf(list())).message).toContain(says);
  });
});
