import { cli } from "../support/cli";
import { makeProject, own, SHOP } from "../support/project";

// Each resource is named after the one rule that it breaks.
const HAND_WRITTEN = `module.exports = ({ shop }, { aws, databricks }) => {
  const { Table } = require(${JSON.stringify(require.resolve("../../package.json").replace("package.json", "dist/infra"))});
  const column = (name, type, nullable = false) => ({ name, type, nullable });
  const control = [
    column("dt_ingestion", "timestamp"), column("source_processing", "string"),
    column("source_table", "string"), column("nm_file_origin", "string"),
  ];
  const business = [column("dt_day", "date", true), column("fl_on", "boolean", true), column("id_x", "int", true)];
  const properties = { "delta.autoOptimize.optimizeWrite": "true", "delta.autoOptimize.autoCompact": "true" };
  const table = (name, more) => new databricks.SqlTable(name, {
    catalogName: "shop_local", schemaName: "bronze", name: "tb_web_x", tableType: "MANAGED", dataSourceFormat: "DELTA",
    columns: [...business, ...control], clusterKeys: ["dt_day"], properties, ...more,
  });
  table("fine");
  table("cluster-by-required", { clusterKeys: [] });
  table("cluster-by-business-fields", { clusterKeys: ["\`DT_Ingestion\`"] });
  table("cluster-by-usable", { clusterKeys: ["fl_on"] });
  table("cluster-by-not-identifier", { clusterKeys: ["id_x"] });
  table("no-partitioned-by", { partitions: ["dt_day"] });
  table("no-partitioned-by/unknown", { partitions: [shop.principal.applicationId] });
  table("control-fields-bronze", { columns: business });
  table("control-fields-silver", { schemaName: "silver" });
  table("control-fields-gold", { schemaName: "gold" });
  table("control-fields-last", { columns: [...control, ...business] });
  table("control-fields-types", { columns: [...business, column("dt_ingestion", "string"), ...control.slice(1)] });
  new Table("cluster-by-required/ours", {
    catalog: "shop_local", schema: "bronze", name: "tb_web_y", owner: "x", columns: [...business, ...control],
    clusterBy: [], key: [], properties, rebuildable: false, warehouseId: "w",
  }, { parent: shop });

  const tags = { CreatedBy: "SHOP" };
  new aws.s3.Bucket("bucket-name", { bucket: "my-data", tags });
  new aws.s3.Bucket("bucket-name/random", { tags });
  new aws.s3.Bucket("bucket-name/other-environment", { bucket: "ecs-dataops-shop-prd", tags });
  new databricks.Job("job-name", { name: "nightly", tags });
  new databricks.Job("job-created-by-tag", { name: "etl_raw_bronze_x", tags: { createdby: "SHOP" } });
};`;

describe("on a stack that was never deployed", () => {
  const { failing, run } = cli(
    makeProject({
      "products/shop.yaml": SHOP,
      "Pulumi.local.yaml": `${own("Pulumi.local.yaml")}  medallion:extend: more.js\n`,
      "more.js": HAND_WRITTEN,
    }),
  );
  afterAll(() => run("stop"));

  test("each hand-written resource fails the rule that it breaks, and nothing is deployed", async () => {
    const { findings } = await failing("up");
    const broken = [...HAND_WRITTEN.matchAll(/\("([a-z]+(?:-[a-z]+)+)(\/[a-z-]+)?", \{/g)];
    expect(broken).toHaveLength(17);
    for (const [, rule, variant = ""] of broken) {
      const level = rule === "cluster-by-not-identifier" ? "warning" : "error";
      const message = expect.stringContaining(`\`${rule}${variant}\``);
      expect(findings).toContainEqual(expect.objectContaining({ rule, level, message, file: "Pulumi.local.yaml" }));
    }
    expect(findings.filter(({ message }: any) => message.includes("`fine`"))).toEqual([]);
    expect((await failing("sql", "SELECT 1")).error.message).toMatch(/not deployed/);
  });
});
