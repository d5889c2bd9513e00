import { appendFileSync, truncateSync } from "node:fs";
import { dirname } from "node:path";
import fc from "fast-check";
import { downloadFile, statFile, uploadFile, type Workspace } from "../../infra/databricks";
import { errorOf, hangUp, http, scratchFile, startServer, type Server } from "./server";

const FOLDER = "/Volumes/c/raw/v/";
const PATH = `${FOLDER}a.csv`;
const ROUTE = `/api/2.0/fs/files${PATH}`;

let server: Server;
let workspace: Workspace;
beforeEach(async () => {
  server = await startServer();
  workspace = await server.connect();
});

const upload = (file: string) => uploadFile(workspace, PATH, file, { overwrite: false });
const holding = (text: string) =>
  server.on(`HEAD ${ROUTE}`, http(200, "", { "content-length": `${text.length}` })).on(`GET ${ROUTE}`, http(200, text));

async function download(): Promise<string> {
  const parts: Uint8Array[] = [];
  for await (const part of await downloadFile(workspace, PATH)) parts.push(part);
  return String(Buffer.concat(parts));
}

test("any name reaches the workspace as it was written", async () => {
  const names = fc.string({ unit: "grapheme", minLength: 1 }).filter((name) => !/\/|^\.\.?$/.test(name));
  const awkward = ["relatório de março.csv", "a#b?c=d&e.csv", "100%.csv", "a%20b", "%2e%2e", "a+b", "..\\a", " a\t"];
  const arrives = async (name: string) => {
    await statFile(workspace, FOLDER + name);
    expect(decodeURIComponent(server.received.at(-1)!.route)).toBe(`HEAD /api/2.0/fs/files${FOLDER}${name}`);
  };
  await fc.assert(fc.asyncProperty(names, arrives), { seed: 7, numRuns: 40, examples: awkward.map((name) => [name]) });
});

test.each([`${FOLDER}../other/a`, `${FOLDER}./a`, `${FOLDER}/a`, FOLDER, "a.csv"])("%s is refused", async (path) => {
  expect((await errorOf(statFile(workspace, path))).message).toContain("not the full path");
});

test("a file has a size and contents, and a missing one is no error", async () => {
  expect(await statFile(workspace, PATH)).toBeUndefined();
  holding("a,b");
  expect([await statFile(workspace, PATH), await download()]).toEqual([{ size: 3 }, "a,b"]);
});

test("a download that breaks off does not pass for the file", async () => {
  server.on(`GET ${ROUTE}`, http(200, "a,b", { "content-length": "99", connection: "close" }));
  expect((await errorOf(download())).message).toContain("broke off");
});

test.each([0, 1, 300_000])("an upload of %d bytes arrives whole, also at the second attempt", async (size) => {
  const bytes = Buffer.alloc(size, Buffer.from([0, 255, 13, 10, 128, 7, 9]));
  server.on(`PUT ${ROUTE}`, http(429), http(204, ""));
  await upload(scratchFile("a", bytes));
  const sent = server.calls(`PUT ${ROUTE}`);
  expect(sent.map((request) => request.bytes.equals(bytes))).toEqual([true, true]);
  expect(sent[1]!.query).toEqual({ overwrite: "false" });
});

test.each([401, 409])("an upload refused with %d says so", async (status) => {
  server.on(`PUT ${ROUTE}`, http(status));
  expect((await errorOf(upload(scratchFile("a", "a,b")))).status).toBe(status);
});

describe("after a lost reply", () => {
  beforeEach(() => server.on(`PUT ${ROUTE}`, hangUp, http(204, "")));

  test.each([
    { why: "a file that did not land is sent again", there: undefined, attempts: 2 },
    { why: "a file that landed is not", there: "a,b", attempts: 1 },
  ])("$why", async ({ there, attempts }) => {
    if (there) holding(there);
    await upload(scratchFile("a", "a,b"));
    expect(server.calls(`PUT ${ROUTE}`)).toHaveLength(attempts);
  });

  test("another file of the same size is not taken for ours", async () => {
    holding("x,y");
    expect((await errorOf(upload(scratchFile("a", "a,b")))).status).toBe(409);
  });
});

test("a file that is still being written never lands", async () => {
  const file = scratchFile("a", "a,b");
  server.on(`PUT ${ROUTE}`, () => (appendFileSync(file, ",c"), http(429)), http(204, ""));
  expect((await errorOf(upload(file))).message).toContain("changed while it was being sent");
  expect(server.calls(`PUT ${ROUTE}`)).toHaveLength(1);
});

test("a missing file, a folder and a file over 5 GiB are refused unsent", async () => {
  const sparse = scratchFile("a", "");
  truncateSync(sparse, 5 * 1024 ** 3 + 1);
  expect((await errorOf(upload(`${sparse}.gone`))).message).toContain("Cannot read");
  expect((await errorOf(upload(dirname(sparse)))).message).toContain("is not a file");
  expect((await errorOf(upload(sparse))).fix).toContain("aws s3 cp");
  expect(server.received).toEqual([]);
});
