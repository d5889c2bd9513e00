/** `deleteWhen`, `load` and `history`, as far as the blueprint takes them. */
import { planRetirement } from "../../infra/cli/retire/retirement";
import { productSchema } from "../../infra/config";
import { parse } from "yaml";
import { runPack } from "../policies/pack";
import { blueprintOf, makeProject, own, SHOP, soleError } from "../support/project";

const KEYLESS = SHOP.replace("    key: id_order\n", "");
const DERIVED = SHOP.replace("    key:", "      nr_year: { type: int, as: year(dt_order) }\n    key:");
const RECORDED = `${SHOP}    history: true\n`;
const MERGE = "silver-merge-on-key";

test.each([
  ["a history without a key", `${KEYLESS}    ▶history: true\n`, MERGE, /Add the `key`/],
  ["a snapshot without a key", `${KEYLESS}    ▶load: snapshot\n`, MERGE, /Add the `key`/],
  ["deletions without a key", `${KEYLESS}    ▶deleteWhen: vl_total = 0\n`, MERGE, /Add the `key`/],
  ["deletions in a snapshot", `${SHOP}    load: snapshot\n    ▶deleteWhen: vl_total = 0\n`, MERGE, /`where`/],
  ["a deletion by an unknown column", `${SHOP}    deleteWhen: ▶op = 'D'\n`, "unknown-column", /`op`/],
  ["a deletion by a derived column", `${DERIVED}    deleteWhen: ▶nr_year = 0\n`, "unknown-column", /derived/],
  ["a deletion by no condition", `${SHOP}    deleteWhen: ▶vl_total\n`, "sql-invalid", /true or false/],
  ["a snapshot by an unknown column", `${SHOP}    load: { snapshot: ▶dt_ordr }\n`, MERGE, /`dt_order`/],
  ["a snapshot by its key", `${SHOP}    load: { snapshot: ▶id_order }\n`, MERGE, /part of the key/],
  ["a snapshot by a derived column", `${DERIVED}    load: { snapshot: ▶nr_year }\n`, MERGE, /`fromPath`/],
  [
    "a column of the period's",
    RECORDED.replace("      vl_total: decimal(12,2)", "      ▶fl_current: boolean"),
    "names-unique",
    /period/,
  ],
  [
    "a model under the history's name",
    `${SHOP}    ▶history: true\nmodels:\n  silver.tb_web_orders_history: { sql: SELECT 1 AS a, clusterBy: a }\n`,
    "names-unique",
    /tb_web_orders_history/,
  ],
])("%s is one error at its place", async (_, yaml, rule, words) => {
  expect(await soleError(yaml, rule)).toMatch(words);
});

test("a model of the history waits for the step that writes it", async () => {
  const model = "gold.tb_past: { clusterBy: dt_order, sql: SELECT dt_order FROM silver.tb_web_orders_history }";
  const { jobs } = (await blueprintOf(`${RECORDED}models:\n  ${model}\n`)).products[0]!;
  const task = jobs.at(-1)!.tasks.find(({ key }) => key === "etl_silver_gold_tb_past");
  expect(task!.dependsOn).toEqual(["etl_bronze_silver_tb_web_orders"]);
});

test("a renamed table's history is the same resource", async () => {
  const renamed = RECORDED.replace("web.orders:", "web.sales:\n    renamedFrom: web.orders");
  const { tables } = (await blueprintOf(renamed)).products[0]!;
  expect(tables.find(({ name }) => name === "tb_web_sales_history")).toMatchObject({
    resource: "shop.silver.tb_web_orders_history",
    formerNames: ["tb_web_orders_history"],
  });
});

test("the policy pack finds in a history only what a waiver of its table lifts", async () => {
  const yaml = RECORDED.replace("clusterBy: dt_order", "clusterBy: id_order");
  const rule = "cluster-by-not-identifier";
  const waived = `${yaml}waive: [{ rule: ${rule}, object: web.orders, reason: Old, until: 2099-01-01 }]\n`;
  const { resource, ...props } = (await blueprintOf(yaml)).products[0]!.tables.at(-1)!;
  expect(props.name).toBe("tb_web_orders_history");
  const found = runPack(
    { [resource]: { type: "medallion:index:Table", props, protect: true } },
    {
      config: { environment: "local" },
      env: {
        MEDALLION_PROJECT: makeProject({ "products/shop.yaml": waived }),
        PULUMI_PROJECT: parse(own("Pulumi.yaml")).name,
      },
    },
  );
  expect(found).toMatchObject([{ rule, message: expect.stringContaining("Old") }]);
});

test("a history is retired with its table, or alone", async () => {
  const [spec, plan] = [productSchema.parse(parse(RECORDED)), (await blueprintOf(RECORDED)).products[0]!];
  const history = "silver.tb_web_orders_history";
  expect(planRetirement(spec, plan, "web.orders").entries).toEqual([
    ["tables", "web.orders"],
    ["tables", history],
  ]);
  expect(planRetirement(spec, plan, "web.orders.vl_total").tables).toContain(history);
  expect(planRetirement(spec, plan, history)).toMatchObject({
    tables: [history],
    removals: [["tables", "web.orders", "history"]],
  });
});
