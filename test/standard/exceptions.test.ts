import { checkProject, drawBlueprint } from "../../infra/blueprint";
import { describeFindings, readProject } from "../../infra/config";
import { cloudStack, errorsOf, findingsOf, makeProject, own, SHOP, type Files } from "../support/project";

const RULE = "cluster-by-business-fields";
const BREAKING = SHOP.replace("By: dt_order", "By: dt_ingestion");
const waiver = (rule: string, object: string, until = "2999-12-31") =>
  `waive:\n  - { rule: ${rule}, object: ${object}, reason: Being migrated, until: ${until} }\n`;
const levels = (rule: string, setting: string, stack = own("Pulumi.local.yaml")) =>
  `${stack}  medallion:rules:\n    ${rule}: { ${setting} }\n`;

async function at(instant: string, files: Files) {
  const project = readProject(makeProject(files), new Date(instant));
  const { findings } = await checkProject(project);
  const drawn = await drawBlueprint(project, project.stacks[0]!);
  expect(drawn.findings).toEqual(findings);
  expect(drawn.blueprint === undefined).toBe(findings.some(({ level }) => level === "error"));
  return findings.map(({ level, message }) => `${level}: ${message}`);
}

describe("a waiver", () => {
  test("names the object that the finding gives", async () => {
    const root = makeProject({ "products/shop.yaml": BREAKING });
    const { findings } = await checkProject(readProject(root));
    expect(findings).toMatchObject([{ object: "web.orders" }]);
    expect(describeFindings(root, findings)).toContain("a waiver would name `object: web.orders`");
  });

  test("holds through the end of its last day at -03:00, and then the error returns", async () => {
    const files = { "products/shop.yaml": BREAKING + waiver(RULE, "web.orders", "2030-06-30") };
    expect(await at("2030-07-01T02:59:59Z", files)).toEqual([
      expect.stringMatching(/^warning.*until 2030-06-30: Being migrated/),
    ]);
    expect(await at("2030-07-01T03:00:00Z", files)).toEqual([expect.stringMatching(/^error.*expired on 2030-06-30/)]);
  });

  test("of one layer's table leaves the other's error", async () => {
    const errors = await errorsOf(BREAKING + waiver(RULE, "silver.tb_web_orders"));
    expect(errors).toMatchObject([{ rule: RULE, message: expect.stringContaining("bronze.tb_web_orders") }]);
  });

  test("covers nothing of another product, and is a warning where it matches nothing", async () => {
    const other = SHOP.replace("product: shop", "product: till") + waiver(RULE, "web.orders");
    expect(await findingsOf({ "products/shop.yaml": BREAKING, "products/till.yaml": other })).toMatchObject([
      { rule: RULE, level: "error", file: "products/shop.yaml" },
      { rule: "waiver-valid", level: "warning", file: "products/till.yaml", line: 15 },
    ]);
  });

  test("that is at fault excuses nothing", async () => {
    const errors = await errorsOf(BREAKING + waiver(RULE, "web.orders", "forever"));
    expect(errors.map(({ rule }) => rule)).toEqual([RULE, "waiver-valid"]);
  });

  test("is not idle if one stack needs it", async () => {
    const override = "environments:\n  prd: { tables: { web.orders: { clusterBy: dt_ingestion } } }\n";
    const files = {
      "products/shop.yaml": SHOP + waiver(RULE, "web.orders") + override,
      "Pulumi.prod.yaml": cloudStack("prod"),
    };
    expect(await findingsOf(files)).toMatchObject([{ rule: RULE, level: "warning" }]);
  });

  test("of a notebook names its file", async () => {
    const files = {
      "products/shop.yaml": SHOP + waiver("no-manual-optimize", "notebooks/a.sql"),
      "notebooks/a.sql": "OPTIMIZE c.s.t",
    };
    expect(await findingsOf(files)).toMatchObject([{ rule: "no-manual-optimize", level: "warning" }]);
  });
});

describe("a stack's level", () => {
  test("makes a rule a warning until the day `errorFrom`", async () => {
    const files = {
      "products/shop.yaml": BREAKING,
      "Pulumi.local.yaml": levels(RULE, "level: warning, errorFrom: 2030-07-01"),
    };
    expect(await at("2030-07-01T02:59:59Z", files)).toEqual([
      expect.stringMatching(/^warning.*an error from 2030-07-01/),
    ]);
    expect(await at("2030-07-01T03:00:00Z", files)).toEqual([expect.stringMatching(/^error/)]);
  });

  test("is still read once Pulumi has saved the file, and made an instant of the day", async () => {
    const files = {
      "products/shop.yaml": BREAKING,
      "Pulumi.local.yaml": levels(RULE, "errorFrom: 2030-07-01 00:00:00 +0000 UTC"),
    };
    expect(await at("2030-01-01", files)).toEqual([expect.stringMatching(/^warning.*an error from 2030-07-01\)/)]);
  });

  test("can raise a warning", async () => {
    const files = {
      "products/shop.yaml": SHOP.replace("By: dt_order", "By: id_order"),
      "Pulumi.local.yaml": levels("cluster-by-not-identifier", "level: error"),
    };
    expect(await at("2030-01-01", files)).toEqual([expect.stringMatching(/^error/)]);
  });

  test("is that stack's alone, though stacks share their reading of the SQL", async () => {
    const skipping = `${SHOP}models:\n  gold.vw_x: { sql: SELECT * FROM bronze.tb_web_orders }\n`;
    const files = {
      "products/shop.yaml": skipping,
      "Pulumi.local.yaml": levels("layer-flow", "level: warning"),
      "Pulumi.prod.yaml": cloudStack("prod"),
    };
    expect(await findingsOf(files)).toMatchObject([
      { level: "error", message: expect.stringContaining("on stack prod") },
    ]);
  });
});

test.each([
  [
    "a clustering column that does not exist",
    "cluster-by-required",
    "web.orders",
    SHOP.replace("By: dt_order", "By: nope"),
  ],
  ["a control field that bronze lacks", RULE, "web.orders", SHOP.replace("By: dt_order", "By: dt_processing")],
  ["partitions", "no-partitioned-by", "web.orders", SHOP.replace("clusterBy", "partitionBy")],
  ["a cycle", "layer-flow", "gold.vw_x", `${SHOP}models:\n  gold.vw_x: { sql: SELECT * FROM gold.vw_x }\n`],
  ["a path", "three-part-names", "shop", `${SHOP}models:\n  gold.vw_x: { sql: SELECT * FROM delta.\`/x\` }\n`],
  ["a duplicate name", "names-unique", "shop", SHOP.replace("    key", "      VL_TOTAL: int\n    key")],
  ["an invalid schedule", "job-schedule", "shop", `${SHOP}schedule: sometimes\n`],
  ["a bucket name past S3's limit", "bucket-name", "shop.raw", `${SHOP}team: ${"a".repeat(60)}\n`],
  ["a Genie table that does not exist", "genie-curated-sources", "gold.tb_x", `${SHOP}genie: { tables: gold.tb_x }\n`],
])("%s stays an error under a waiver and under a lower level", async (_, rule, object, yaml) => {
  const lowered = { "products/shop.yaml": yaml, "Pulumi.local.yaml": levels(rule, "level: warning") };
  for (const files of [yaml + waiver(rule, object), lowered]) {
    const errors = await errorsOf(files);
    expect(errors.map((error) => error.rule)).toContain(rule);
    expect(errors.map(({ message }) => message).join()).toMatch(/can't be (deployed|waived|given a level)/);
  }
});
