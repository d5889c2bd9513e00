import { auditRelations, type LiveRelation } from "../../infra/blueprint";
import { readProject } from "../../infra/config";
import { blueprintOf, DAILY, findingsOf, makeProject, own, SHOP, type Files } from "../support/project";

const YAML = SHOP + DAILY;

async function audit(edit: (declared: LiveRelation[]) => LiveRelation[], files: Files = {}) {
  const declared = (await blueprintOf(YAML)).products[0]!.tables.map((table): LiveRelation => ({
    ...table,
    product: "shop",
    kind: "table",
    format: "delta",
    partitionedBy: [],
  }));
  const project = readProject(makeProject({ "products/shop.yaml": YAML, ...files }));
  return auditRelations(project, project.stacks[0]!, edit(declared));
}

const strangers = (declared: LiveRelation[]) =>
  ["tb_one", "tb_two"].map((name) => ({ ...declared.find(({ schema }) => schema === "gold")!, name, format: "csv" }));

test("what Medallion deploys has no finding", async () => {
  expect(await audit((declared) => declared)).toEqual([]);
});

test("a declared table is reported at its own line", async () => {
  const findings = await audit((declared) => declared.map((table) => ({ ...table, properties: {} })));
  expect(findings.map(({ rule, line, object }) => [rule, line, object])).toEqual([
    ["auto-optimize-properties", 7, "web.orders"],
    ["auto-optimize-properties", 7, "web.orders"],
    ["auto-optimize-properties", 15, "gold.tb_daily"],
  ]);
});

test("a waiver covers one undeclared table, and check does not call it idle", async () => {
  const waived = `${YAML}waive:\n  - { rule: delta-tables, object: shop.gold.tb_one, reason: Soon gone., until: 2999-01-01 }\n`;
  expect(await audit(strangers, { "products/shop.yaml": waived })).toMatchObject([
    { rule: "delta-tables", level: "warning" },
    { rule: "delta-tables", level: "error", object: "shop.gold.tb_two" },
  ]);
  expect(await findingsOf(waived)).toEqual([]);
});

test("the stack's levels apply", async () => {
  const stack = `${own("Pulumi.local.yaml")}  medallion:rules:\n    delta-tables: { level: warning }\n`;
  expect(await audit(strangers, { "Pulumi.local.yaml": stack })).toMatchObject([
    { level: "warning" },
    { level: "warning" },
  ]);
});
