import { readdirSync, readFileSync, renameSync, symlinkSync } from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { diff } from "../../infra/cli/commands/diff";
import { UsageError } from "../../infra/cli/failures";
import { repository } from "../ci/repository";
import { cli, COMMAND, execute } from "../support/cli";
import { cloudStack, DAILY, emptyFolder, makeProject, own, SHOP, write, type Files } from "../support/project";

const FILE = "products/shop.yaml";
const WITHOUT_TOTAL = SHOP.replace(/.*vl_total.*\n/, "");
const PROJECT = { "Pulumi.yaml": own("Pulumi.yaml"), "Pulumi.local.yaml": own("Pulumi.local.yaml") };

/** A project whose commit has `before`, and whose working tree has `after` on top of that. */
function changed(before: Files, after: Files) {
  const repo = repository(makeProject(before));
  repo.commit();
  write(repo.root, after);
  return repo;
}

const run = (root: string, ref = "HEAD", stack = "local", format?: string): Promise<any> =>
  diff({ root, stack, json: false }, ref, format);

test("a refused change exits with 1, without Pulumi, and leaves the checkout and the temporary folder alone", async () => {
  const spy = "process.on('exit', () => console.error(Object.keys(require.cache).join('\\n')))";
  const { root, git } = changed({ [FILE]: SHOP, "spy.js": spy }, { [FILE]: WITHOUT_TOTAL });
  const [index, TMPDIR] = [readFileSync(path.join(root, ".git/index")), emptyFolder()];
  const { code, stdout, stderr } = await execute(process.execPath, ["-r", "./spy.js", COMMAND, "diff", "main"], root, {
    TMPDIR,
  });
  expect(stdout).toBe(
    [
      "Refused",
      "  ! shop: column `vl_total` of `web.orders` and its values would be dropped",
      "    help: To keep it, declare it. To be rid of it, run `medallion retire shop web.orders.vl_total`.",
      "",
      `1 change since \`${git("rev-parse", "--short=8", "HEAD")}\`: 1 refused, 0 destroying data, 0 SQL statements.\n`,
    ].join("\n"),
  );
  expect([code, stderr.includes("blueprint"), stderr.includes("@pulumi")]).toEqual([1, true, false]);
  expect([readFileSync(path.join(root, ".git/index")), readdirSync(TMPDIR)]).toEqual([index, []]);
  expect(git("status", "--short")).toBe(`M ${FILE}`);
});

test("line ends, and another stack's placeholders, are no change", async () => {
  const { root } = changed(
    { [FILE]: SHOP, "Pulumi.prod.yaml": own("Pulumi.prod.yaml") },
    { [FILE]: SHOP.replaceAll("\n", "\r\n") },
  );
  expect(await cli(root).json("diff", "HEAD")).toMatchObject({ changes: [], refused: false, ddl: [], notes: [] });
});

test("a project in a subfolder is read with its SQL files, through links too", async () => {
  const { root, commit } = repository(emptyFolder());
  const folder = path.join(root, "dados/lago é");
  const model = DAILY.replace(/sql: .*/, "file: sql/diário.sql");
  const sql = "SELECT dt_order, max(id_order) AS id_order FROM silver.tb_web_orders GROUP BY ALL";
  write(folder, { ...PROJECT, [FILE]: SHOP + model, "products/sql/diário.sql": sql });
  const plain = commit();
  renameSync(path.join(folder, "products/sql"), path.join(root, "shared"));
  symlinkSync("../../../shared", path.join(folder, "products/sql"));
  const linked = commit();
  write(root, { "shared/diário.sql": sql.replace("max", "min") });
  for (const ref of [plain, linked])
    expect((await run(folder, ref)).json).toMatchObject({ changes: [{ kind: "model-changed" }], notes: [] });
});

test.each([
  { why: "no project", before: {}, says: "no project in this folder" },
  { why: "no such stack", before: PROJECT, says: "no stack `dev`" },
  {
    why: "placeholders",
    before: { ...PROJECT, [FILE]: SHOP, "Pulumi.dev.yaml": own("Pulumi.dev.yaml") },
    says: "placeholders",
  },
  { why: "a broken stack file", before: { ...PROJECT, "Pulumi.dev.yaml": "config: [" }, says: "can't be read" },
])("against a commit with $why, everything is new, and a note says why", async ({ before, says }) => {
  const { root, commit } = repository(emptyFolder());
  const folder = write(path.join(root, "lake"), before);
  commit();
  write(folder, { ...PROJECT, [FILE]: SHOP, "Pulumi.dev.yaml": cloudStack("dev") });
  const { json, failed } = await run(folder, "HEAD", "dev");
  expect([failed, json.notes]).toEqual([false, [expect.stringContaining(says)]]);
  expect(json.changes.filter(({ kind }: any) => !/-(added|gained)$/.test(kind))).toEqual([]);
  expect(json.ddl.join()).toContain("CREATE TABLE `shop_dev`.`silver`.`tb_web_orders`");
});

describe("against a commit with errors", () => {
  const other = (text: string) => ({ "products/other.yaml": text.replace("shop", "other") });

  test.each([
    { why: "a wrong type", broken: SHOP.replace("decimal", "decimol") },
    { why: "a wrong key", broken: SHOP.replace("key: id_order", "key: id_ordr") },
    { why: "broken YAML", broken: `${SHOP}  [` },
  ])("the edit that mends $why is not refused, but a loss in a sound product is", async ({ broken }) => {
    const { root } = changed({ [FILE]: broken, ...other(SHOP) }, { [FILE]: SHOP, ...other(WITHOUT_TOTAL) });
    const { changes, notes } = (await run(root)).json;
    expect(changes.filter(({ refused }: any) => refused)).toMatchObject([{ product: "other" }]);
    expect(notes).toEqual([expect.stringContaining(`1 error, first \`${FILE}:`)]);
  });

  test("a breach of the standard hides no loss, and the commit's own rules are not run", async () => {
    const rule = "policies/rules/ours.js";
    const before = { [FILE]: SHOP.replace(/.*clusterBy.*\n/, ""), [rule]: "process.exit(7)" };
    const mended =
      'module.exports = { id: "our-rule", summary: "s", reason: "r", fix: "f", check: { table: () => [] } }';
    const { root } = changed(before, { [FILE]: WITHOUT_TOTAL, [rule]: mended });
    expect(await cli(root).failing("diff", "HEAD")).toMatchObject({ refused: true, notes: [] });
  });
});

test("errors in the new files are printed instead", async () => {
  const { root } = changed({ [FILE]: SHOP + DAILY }, { [FILE]: WITHOUT_TOTAL + DAILY });
  const error = expect.objectContaining({ rule: "unknown-column", file: FILE, line: 16 });
  await expect(run(root)).rejects.toMatchObject({ findings: expect.arrayContaining([error]) });
  const { text, failed } = await run(root, "HEAD", "local", "markdown");
  expect([failed, text]).toEqual([
    true,
    expect.stringMatching(/^### Stack `local`: 1 error\n[^]*`products\/shop.yaml:16` .*`vl_total`/),
  ]);
});

test.each(["nowhere", "HEAD~1", "HEAD..main", "--output=x", `HEAD:${FILE}`, ""])(
  "the ref `%s` is wrong usage",
  async (ref) => {
    const error = await run(changed({ [FILE]: SHOP }, {}).root, ref).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(UsageError);
    expect(error.message).toBe(`this clone has no commit \`${ref}\``);
  },
);

test("a shallow clone compares with what it has, and tells how to get the rest", async () => {
  const { root, git, commit } = changed({ [FILE]: SHOP }, {});
  commit();
  const clone = emptyFolder();
  git("clone", "--depth", "1", pathToFileURL(root).href, clone);
  expect((await run(clone)).text).toMatch(/^No changes/);
  await expect(run(clone, "HEAD^1")).rejects.toMatchObject({ fix: expect.stringContaining("--unshallow") });
});

test("outside a clone, or without git, the error says so", async () => {
  const root = makeProject({ [FILE]: SHOP });
  const errorWith = async (env: NodeJS.ProcessEnv) => (await cli(root, env).failing("diff", "HEAD")).error;
  expect((await errorWith({ GIT_CEILING_DIRECTORIES: path.dirname(root) })).fix).toMatch(/in a clone/);
  expect((await errorWith({ PATH: emptyFolder() })).fix).toMatch(/Install git/);
});
