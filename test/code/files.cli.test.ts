import fc from "fast-check";
import { symlinkSync } from "node:fs";
import path from "node:path";
import { checkProject } from "../../infra/blueprint";
import { readProject } from "../../infra/config";
import { packageRoot } from "../../infra/package";
import { cli, COMMAND, execute } from "../support/cli";
import { DAILY, errorsOf, makeProject, SHOP, soleError } from "../support/project";
import { codeFindings, expectFindings, TABLE } from "./support";

const PYTHON = `# Databricks notebook source
# MAGIC %md
# MAGIC OPTIMIZE t is banned, isn't it?

# COMMAND ----------

query = "▶OPTIMIZE t" # preço
broken = """

# COMMAND ----------

# DBTITLE 1,Tidy up
# MAGIC %sql
# MAGIC -- OPTIMIZE in a comment
# MAGIC SELECT 1;
# MAGIC
# MAGIC   ▶OPTIMIZE t

# COMMAND ----------

spark.sql(query)
`;

const SQL = `-- Databricks notebook source
SELECT 1

-- COMMAND ----------

▶OPTIMIZE t

-- COMMAND ----------

-- MAGIC %python
-- MAGIC if daily:
-- MAGIC     df.write.▶partitionBy("a")
`;

const code = (source: string | string[], outputs: object[] = []) => ({ cell_type: "code", outputs, source });
const jupyter = (cells: object[], metadata = {}, indent = 1) => JSON.stringify({ cells, metadata }, null, indent);
const CELLS = [
  { cell_type: "markdown", source: ['spark.sql("OPTIMIZE t")'] },
  code(['print("a\\tb")\r\n', 'spark.sql("▶OPTIMIZE t")'], [{ text: ['spark.sql("OPTIMIZE t")'] }]),
  code("%%sql\nSELECT ▶input_file_name()"),
  code(["%sh\n", "spark.sql('OPTIMIZE t')"]),
  code(["x = 1\n", "%sql ▶OPTIMIZE t"]),
];
const IN_CELLS = ["no-manual-optimize", "file-origin-from-metadata", "no-manual-optimize"];

test.each([
  ["notebooks/a.py", PYTHON, ["no-manual-optimize", "no-manual-optimize"]],
  ["notebooks/team/A B.SQL", SQL, ["no-manual-optimize", "no-partitioned-by"]],
  ["notebooks/a.ipynb", jupyter(CELLS), IN_CELLS],
  ["notebooks/one-line.ipynb", jupyter(CELLS, {}, 0), IN_CELLS],
  [
    "notebooks/sql.ipynb",
    jupyter([code("▶OPTIMIZE t")], {
      kernelspec: { language: "python" },
      "application/vnd.databricks.v1+notebook": { language: "sql" },
    }),
    ["no-manual-optimize"],
  ],
  ["notebooks/cut.ipynb", '{\n "cells": [\n▶', ["unreadable-file"]],
  ["notebooks/conflict.ipynb", '{\n "cells": [\n▶<<<<<<< HEAD\n]}', ["unreadable-file"]],
  ["notebooks/other.ipynb", '▶{"worksheets": []}', ["unreadable-file"]],
  ["notebooks/deep.ipynb", `${"[".repeat(501)}▶${"[".repeat(50_000)}`, ["unreadable-file"]],
  ["notebooks/empty.ipynb", "", []],
  ["notebooks/.ipynb_checkpoints/a.sql", "OPTIMIZE t", []],
])("%s is read cell by cell, and findings stand at the file's own lines", async (name, text, rules) => {
  await expectFindings(name, text, ...rules);
});

describe.each([
  ["notebooks/a.py", PYTHON.replaceAll("▶", "")],
  ["notebooks/a.ipynb", jupyter(CELLS).replaceAll("▶", "")],
])("%s", (name, text) => {
  test.each([
    ["a byte order mark and CRLF", `\uFEFF${text.replaceAll("\n", "\r\n")}`],
    ["UTF-16", Buffer.from(`\uFEFF${text}`, "utf16le")],
    ["Windows-1252", Buffer.from(text, "latin1")],
  ])("with %s gives the same findings", async (_, saved) => {
    expect(await codeFindings({ [name]: saved })).toEqual(await codeFindings({ [name]: text }));
  });
});

test("outputs far past the limit on other files don't stop a notebook from being read", async () => {
  const picture = { data: { "image/png": "A".repeat(8 * 2 ** 20) } };
  await expectFindings("notebooks/a.ipynb", jupyter([code("x", [picture]), ...CELLS]), ...IN_CELLS);
});

test("a folder that links to itself is read once", async () => {
  const root = makeProject({ "notebooks/a.sql": "OPTIMIZE t" });
  symlinkSync(".", path.join(root, "notebooks/again"));
  expect((await checkProject(readProject(root))).findings).toMatchObject([{ file: "notebooks/a.sql" }]);
});

test("a model's own file is not reported twice", async () => {
  const errors = await errorsOf({
    "products/shop.yaml": `${SHOP}models:\n  gold.tb_x: { file: x.sql, clusterBy: a }\n`,
    "products/x.sql": "SELECT a FROM delta.`/mnt/t`",
  });
  expect(errors).toMatchObject([{ rule: "three-part-names", file: "products/x.sql" }]);
});

test.each([
  ["a model", SHOP + DAILY.replace("sum(vl_total)", "count(▶input_file_name())")],
  ["a derived column", SHOP.replace("    key:", "      nm_file: { type: string, as: ▶input_file_name() }\n    key:")],
])("input_file_name in %s is refused too", async (_, yaml) => {
  expect(await soleError(yaml, "file-origin-from-metadata")).toMatch(/_metadata/);
});

test("a waiver covers one notebook", async () => {
  const waive =
    "waive:\n  - { rule: no-manual-optimize, object: notebooks/a.sql, reason: Moving off it, until: 2999-01-01 }\n";
  const notebooks = { "notebooks/a.sql": "OPTIMIZE t", "notebooks/b.sql": "OPTIMIZE t" };
  const findings = await codeFindings({ "products/shop.yaml": SHOP + waive, ...notebooks });
  expect(findings.map(({ level }) => level)).toEqual(["warning", "error"]);
});

test("a project's own rule passes over a table whose columns are not written", async () => {
  const rule = `module.exports = { id: "few-columns", level: "error", summary: "s", reason: "r", fix: "f",
    check: { table: ({ columns }) => (columns.length > 99 ? [{ message: "wide" }] : []) } };`;
  const notebook = "CREATE TABLE c.silver.tb_web_y LIKE c.silver.tb_web_x";
  const findings = await codeFindings({ "policies/rules/few-columns.js": rule, "notebooks/a.sql": notebook });
  expect(findings).toMatchObject([{ rule: "code-not-checked" }]);
});

test("a project's own rule sees every call", async () => {
  const rule = `module.exports = { id: "no-collect", summary: "s", reason: "r", fix: "f",
    check: { call: ({ name }) => (name === "collect" ? ["too many rows"] : []) } };`;
  const findings = await codeFindings({ "policies/rules/no-collect.js": rule, "notebooks/a.py": "df.collect()" });
  expect(findings).toMatchObject([{ rule: "no-collect", file: "notebooks/a.py", column: 4 }]);
});

test("the package's own notebooks pass", async () => {
  expect(
    (await checkProject(readProject(packageRoot))).findings.filter(({ file }) => file.startsWith("notebooks/")),
  ).toEqual([]);
});

test("a finding in a notebook stops a deployment", async () => {
  const { findings } = await cli(makeProject({ "notebooks/a.sql": "OPTIMIZE t" })).failing("up");
  expect(findings).toMatchObject([{ rule: "no-manual-optimize", file: "notebooks/a.sql" }]);
});

test("the Python parser is loaded only when there is Python", async () => {
  const spy = "process.on('exit', () => console.error(Object.keys(require.cache).join('\\n')))";
  const loaded = async (name: string) => {
    const root = makeProject({ "spy.js": spy, [name]: "optimize" });
    return (await execute(process.execPath, ["-r", "./spy.js", COMMAND, "check"], root)).stderr.includes("lezer");
  };
  expect(await Promise.all([loaded("notebooks/a.py"), loaded("notebooks/a.sql")])).toEqual([true, false]);
});

test("code with pieces cut out or moved gives findings inside the file, and no crash", async () => {
  const sources = Object.entries({
    "notebooks/a.py": `${PYTHON}\nspark.sql(f"""${TABLE}""".format(a, b=c) % (d, e))\nw.options(**{"a": b}).save(p)`,
    "notebooks/a.sql": `${SQL}\n-- COMMAND ----------\n${TABLE}`,
    "notebooks/a.ipynb": jupyter([...CELLS, code(`%sql ${TABLE}`)]),
  });
  const splices = fc.array(fc.tuple(fc.nat(5000), fc.nat(30), fc.nat(5000), fc.nat(30)), { maxLength: 4 });
  const property = fc.asyncProperty(splices, async (edits) => {
    const splice = (text: string, [at, cut, from, length]: (typeof edits)[number]) =>
      text.slice(0, at % text.length) + text.substr(from % text.length, length) + text.slice((at % text.length) + cut);
    const files = Object.fromEntries(sources.map(([name, text]) => [name, edits.reduce(splice, text)]));
    for (const { file, line, column } of await codeFindings(files)) {
      expect(column).toBeLessThanOrEqual(files[file]!.split("\n")[line - 1]!.length + 1);
    }
  });
  await fc.assert(property, { seed: Number(process.env.SEED ?? 4), numRuns: Number(process.env.RUNS ?? 60) });
});
