import { codeFindings, CONTROL, expectFindings, PROPERTIES, TABLE } from "./support";

const check = (code: string, ...rules: string[]) => expectFindings("notebooks/job.sql", code, ...rules);
const table = (from: string, to: string) => TABLE.replace(from, to);
const named = (ddl: string) => ddl.replace("shop_prd", "▶shop_prd");
const selecting = (list: string) =>
  `CREATE TABLE c.gold.tb_x CLUSTER BY (dt_sale) ${PROPERTIES} AS SELECT ${list} FROM t`;

test.each([
  ["SELECT 1; /* then */ ▶optimize c.s.t zorder by (a)", "no-manual-optimize"],
  ["BEGIN\n  IF x THEN ▶OPTIMIZE c.s.t; END IF;\nEND", "no-manual-optimize"],
  ["EXECUTE IMMEDIATE '▶OPTIMIZE c.s.t'", "no-manual-optimize"],
  ["MERGE ▶WITH SCHEMA EVOLUTION INTO t USING s ON a = b WHEN MATCHED THEN DELETE", "no-merge-schema"],
  [
    "COPY INTO t FROM '/a' FILEFORMAT = CSV COPY_OPTIONS ('force' = 'true', ▶'mergeSchema' = 'true')",
    "no-merge-schema",
  ],
  ["SELECT ▶INPUT_FILE_NAME () FROM t", "file-origin-from-metadata"],
  ["SELECT * FROM ▶delta.`s3://bucket/t`", "three-part-names"],
  ["INSERT INTO ▶DELTA.`${path}` SELECT 1", "three-part-names"],
  ["DESCRIBE HISTORY ▶'/mnt/t'", "three-part-names"],
  [table("CLUSTER BY", "▶PARTITIONED BY"), "no-partitioned-by"],
  [table("(dt_sale)", "(dt_sale, ▶`DT_Ingestion`)"), "cluster-by-business-fields"],
  [table("(dt_sale)", "(▶dt_sael)"), "cluster-by-required"],
  [table("(dt_sale)", "▶AUTO"), "cluster-by-required"],
  [table("(dt_sale)", "(▶tags)"), "cluster-by-usable"],
  [named(table("CLUSTER BY (dt_sale)", "")), "cluster-by-required"],
  [named(table(`${CONTROL},`, "")), "control-fields-silver"],
  [`USE SCHEMA silver;\n${table("shop_prd.silver.", "▶").replace(`${CONTROL},`, "")}`, "control-fields-silver"],
  [selecting("dt_sale, sum(a) AS total").replace("c.gold", "▶c.gold"), "control-fields-gold"],
  ["ALTER TABLE c.silver.tb_web_x CLUSTER BY (▶dt_ingestion)", "cluster-by-business-fields"],
  ["CREATE TEMPORARY STREAMING LIVE TABLE x ▶PARTITIONED BY (a) AS SELECT 1", "no-partitioned-by"],
  [selecting("*").replace("c.gold", "▶c.gold"), "code-not-checked"],
  ["CREATE TABLE ▶c.silver.tb_web_y DEEP CLONE c.silver.tb_web_x", "code-not-checked"],
  ["SELECT ▶'open; OPTIMIZE t", "code-not-checked"],
])("%j breaks %s", async (sql, rule) => void (await check(sql, rule)));

test.each([
  TABLE,
  table("shop_prd.silver.tb_web_items", "${catalog}.`Silver`.TB_WEB_ITEMS"),
  selecting("dt_sale, now() AS dt_processing, 'SILVER' source_processing, t.source_table"),
  "CREATE TABLE c.sandbox.trial (a INT)",
  "ALTER TABLE c.silver.tb_web_x ADD COLUMNS (a INT AFTER b)",
  "-- OPTIMIZE t\n/* ZORDER BY */ SELECT 'input_file_name()', CASE WHEN a THEN optimize END, t.`km/h` FROM t",
  "SET spark.databricks.delta.schema.autoMerge.enabled = false",
  "COPY INTO t FROM '/a' FILEFORMAT = CSV FORMAT_OPTIONS ('mergeSchema' = 'true')",
  "CREATE VIEW c.gold.vw_x WITH SCHEMA EVOLUTION AS SELECT * FROM read_files('/Volumes/a')",
])("no finding in %j", async (sql) => void (await check(sql)));

test("a bare table is told of both its clustering and its control fields", async () => {
  const findings = await codeFindings({ "products/ddl/x.sql": "CREATE TABLE c.bronze.tb_web_x (a INT)" });
  expect(findings.map(({ rule }) => rule)).toEqual(
    expect.arrayContaining(["cluster-by-required", "control-fields-bronze"]),
  );
});
