import { serviceOf } from "../../infra/cli/comment/services";
import { Thread } from "../../infra/cli/comment/thread";
import { hangUp, http } from "../databricks/server";
import { cli } from "../support/cli";
import { emptyFolder, write, type Files } from "../support/project";
import { FORGES, NO_CI, startForge, TOKEN } from "./forge";

const MARKER = "<!-- medallion dev -->";
const keep = (env: NodeJS.ProcessEnv, text = "new") => new Thread(serviceOf(env)).keep(MARKER, text);
const comment = (env: NodeJS.ProcessEnv, files: Files, stack = "dev") =>
  cli(write(emptyFolder(), files), env).run("comment", "diff.md", "--preview", "preview.txt", "--stack", stack);

describe.each(FORGES)("on $name", (forge) => {
  test("each stack has one comment, which is kept up to date", async () => {
    const { env, notes } = await startForge(forge);
    await comment(env, { "diff.md": "first" });
    await comment(env, { "diff.md": "other" }, "dev2");
    const { code, stdout } = await comment(env, { "diff.md": "second" });
    expect([code, stdout]).toEqual([0, `Comment 1 on ${forge.name}: updated.\n`]);
    expect(await keep(env, "second")).toEqual({ id: 1, status: "unchanged" });
    expect(notes.map(({ body }) => body)).toEqual([`${MARKER}\nsecond`, "<!-- medallion dev2 -->\nother"]);
  });

  test("its comment is found on a late page, past copies by others and its own quotes", async () => {
    const others = Array(249).fill({ mine: false, body: `${MARKER}\ncopy` });
    const before = [...others, { mine: true, body: `> ${MARKER}` }];
    const { env, notes } = await startForge(forge, [...before, { mine: true, body: `${MARKER}\nold` }]);
    expect(await keep(env)).toEqual({ id: 251, status: "updated" });
    expect(notes).toMatchObject([...before, { body: `${MARKER}\nnew` }]);
  });

  test("a comment that was deleted meanwhile is made again", async () => {
    const { env, server } = await startForge(forge, [{ mine: true, body: MARKER }]);
    server.on(`${forge.update}1`, http(404));
    expect(await keep(env)).toEqual({ id: 2, status: "created" });
  });

  test.each([
    {
      why: "a refusal",
      answer: http(403, { message: "No" }),
      says: /refused POST .* \(403\): No$/,
      fix: /write|Reporter/,
    },
    { why: "a rate limit", answer: http(403, { message: "rate limit hit" }), says: /rate limit/, fix: /again/ },
    { why: "an echoed token", answer: http(500, { error: `bad ${TOKEN}` }), says: /bad \[token]$/, fix: /again/ },
    { why: "a proxy's page", answer: http(200, "<html>"), says: /is not Git(Hub|Lab)'s/, fix: /proxy/ },
    { why: "a redirect", answer: http(307, {}, { location: "/elsewhere" }), says: /\(307\)/, fix: /again/ },
    { why: "a dropped connection", answer: hangUp, says: /did not answer at http:\/\/127/, fix: /again/ },
  ])("$why is a clear error, and the comment is not sent twice", async ({ answer, says, fix }) => {
    const { env, server } = await startForge(forge);
    server.on(`POST ${forge.list}`, answer);
    const expected = { message: expect.stringMatching(says), fix: expect.stringMatching(fix) };
    await expect(keep(env)).rejects.toMatchObject(expected);
    expect(server.received.filter(({ route }) => route.startsWith("POST"))).toHaveLength(1);
  });

  test("a missing or wrong token is named", async () => {
    const { env } = await startForge(forge);
    expect(() => keep({ ...env, [forge.token]: "" })).toThrow(`${forge.token} is not set`);
    await expect(keep({ ...env, [forge.token]: "expired" })).rejects.toThrow("GET /user (401): Bad credentials");
  });
});

test("with a person's token on GitHub, the comment to keep is that person's", async () => {
  const { env, server } = await startForge(FORGES[0]!, [
    { mine: true, body: MARKER },
    { mine: false, body: MARKER },
  ]);
  server.on("GET /user", { login: "someone" });
  expect(await keep(env)).toEqual({ id: 2, status: "updated" });
});

test("a long preview keeps its start and its verdict, inside a fence that it can't close", async () => {
  const { env, notes } = await startForge(FORGES[0]!);
  const preview = `\x1b[1mPreviewing\x1b[0m\n\`\`\`\n/merge\n${"+ tabela é criada\n".repeat(20_000)}error: preview failed\n`;
  await comment(env, { "diff.md": "d".repeat(40_000), "preview.txt": preview });
  const { body } = notes[0]!;
  expect(Buffer.byteLength(body)).toBeLessThanOrEqual(65_536);
  expect(body).toContain("preview failed</summary>\n\n````text\nPreviewing\n```\n /merge\n+ tabela");
  expect(body).toMatch(/left out to fit[^]*error: preview failed\n````\n\n<\/details>$/);
});

test("a diff that failed replaces that of the commit before", async () => {
  const { env, notes } = await startForge(FORGES[0]!, [{ mine: true, body: `${MARKER}\nNo changes` }]);
  await comment(env, {});
  expect(notes).toMatchObject([{ body: expect.stringContaining("The diff could not be made") }]);
});

test("outside CI, or with a file over the limit, nothing is sent", async () => {
  const { env, server } = await startForge(FORGES[0]!);
  expect(await comment(NO_CI, {})).toMatchObject({ code: 2, stderr: expect.stringContaining("not a job of GitHub") });
  expect((await comment(env, { "diff.md": "é".repeat(40_000) })).stderr).toContain("over a comment's limit");
  expect(server.received).toEqual([]);
});
