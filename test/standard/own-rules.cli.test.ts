import { cli } from "../support/cli";
import { blueprintOf, emptyFolder, findingsOf, makeProject, own, SHOP } from "../support/project";

const FILE = "policies/rules/described.js";
const rule = (check: string, id = "table-described") =>
  `module.exports = {\n  id: "${id}", summary: "Has a description.", reason: "Genie reads it.", fix: "Add one.",\n  check: { ${check} },\n};\n`;
const DESCRIBED = rule('table: ({ comment, name }) => (comment ? [] : [name + " has no description"])');
const withRule = (code: string, yaml = SHOP) => ({ "products/shop.yaml": yaml, [FILE]: code });

test("an own rule is found at the product's line, and can be waived like any other", async () => {
  const finding = { rule: "table-described", file: "products/shop.yaml", line: 7, fix: "Add one." };
  expect(await findingsOf(withRule(DESCRIBED))).toMatchObject([{ ...finding, level: "error", object: "web.orders" }]);
  expect(await findingsOf(withRule(DESCRIBED, `${SHOP}    description: Orders\n`))).toEqual([]);
  const waiver = "waive: [{ rule: table-described, object: web.orders, reason: Later, until: 2999-01-01 }]\n";
  expect(await findingsOf(withRule(DESCRIBED, SHOP + waiver))).toMatchObject([{ ...finding, level: "warning" }]);
});

test("`check` shows an own rule what the pack will: each bucket, catalog, schema, volume, job and warehouse", async () => {
  const kinds = ["bucket", "catalog", "schema", "volume", "job", "warehouse"];
  const findings = await findingsOf(withRule(rule(kinds.map((kind) => `${kind}: () => ["${kind}"]`).join())));
  const counts = kinds.map((kind) => findings.filter(({ message }) => message === kind).length);
  expect(counts).toEqual([2, 1, 5, 2, 3, 1]);
});

test("an own rule can't change what is deployed", async () => {
  const meddling = rule("table: (table) => table.clusterBy.splice(0).slice(9)");
  expect(await blueprintOf(withRule(meddling))).toEqual(await blueprintOf(SHOP));
});

describe("through the command, which loads a rule as Node does", () => {
  test("each broken rule is one finding in its own file, never a stack trace", async () => {
    const broken: Record<string, [code: string, line: number, cause: RegExp]> = {
      "a-syntax.js": ["const a = 1;\nconst = 2;", 2, /Unexpected token/],
      "b-missing.js": ['\n\nrequire("./gone");', 3, /Cannot find module/],
      "c-empty.js": ["", 1, /`id`/],
      "d-taken.js": [rule("job: () => []", "job-name"), 1, /is taken/],
      "e-subject.js": [rule("tabel: () => []", "e-rule"), 1, /Did you mean `table`/],
      "f-throws.js": [rule("table: (table) => table.nope.length", "f-rule"), 3, /failed on a table/],
      "g-silent.js": [rule("job: () => {}", "g-rule"), 1, /must return a list/],
      "h-async.js": [rule("job: async () => { throw null; }", "h-rule"), 1, /async/],
      "i-null.js": ["throw null;", 1, /null/],
    };
    const files = Object.entries(broken).map(([name, [code]]) => [`policies/rules/${name}`, code]);
    const { stdout, stderr } = await cli(makeProject({ "products/shop.yaml": SHOP, ...Object.fromEntries(files) })).run(
      "check",
      "--json",
    );
    expect(stderr).toBe("");
    expect(JSON.parse(stdout).findings).toMatchObject(
      Object.entries(broken).map(([name, [, line, cause]]) => ({
        ...{ rule: "broken-rule", level: "error", file: `policies/rules/${name}`, line },
        message: expect.stringMatching(cause),
      })),
    );
  });

  test("`rules` lists own rules, and the stack's levels", async () => {
    const stack = `${own("Pulumi.local.yaml")}  medallion:rules: { job-name: { errorFrom: 2999-01-01 } }\n`;
    const { rules } = await cli(makeProject({ ...withRule(DESCRIBED), "Pulumi.local.yaml": stack })).json("rules");
    expect(rules.filter(({ file, errorFrom }: any) => file || errorFrom)).toMatchObject([
      { id: "job-name", level: "warning", standardLevel: "error" },
      { id: "table-described", level: "error", file: FILE, enforcedBy: ["check", "policy pack"] },
    ]);
  });

  test("`rules <id>` explains any id outside a project, and suggests a near one", async () => {
    const { run } = cli(emptyFolder());
    const asked = await Promise.all(["no-catalog-select", "yaml-syntax", "job-nme"].map((id) => run("rules", id)));
    expect(asked).toMatchObject([
      { code: 0, stdout: expect.stringMatching(/Level: error[^]*Waivable: no[^]*Why: .*\nFix: /) },
      { code: 0, stdout: expect.stringContaining("not valid YAML") },
      { code: 2, stderr: expect.stringContaining("Did you mean `job-name`?") },
    ]);
  });
});
