// SQL as users meet it: inside a product, through `check`.
import { blueprintOf, errorsOf, SHOP, soleError } from "../support/project";

const ORDERS = "silver.tb_web_orders";
const PIPED = `FROM ${ORDERS} |> AGGREGATE count(*) AS n GROUP BY dt_order`;
const DECLARED = `reads: ${ORDERS}\n    columns: { dt_order: date, n: bigint }`;

const model = (name: string, sql: string, more = "") =>
  `  ${name}:\n    ${name.includes("vw_") ? "" : "clusterBy: dt_order"}\n    ${more}\n    sql: |\n      ${sql.replaceAll("\n", "\n      ")}\n`;
const shop = (...models: string[]) => `${SHOP}models:\n${models.join("")}`;
const gold = (sql: string, more = "") => shop(model("gold.tb_x", sql, more));
const expecting = (sql: string) => `${SHOP}    expect:\n      sound: ${sql}\n`;

async function goldTable(product: string) {
  const table = (await blueprintOf(product)).products[0]!.tables.find(({ name }) => name === "tb_x")!;
  return { ...table, types: Object.fromEntries(table.columns.map(({ name, type }) => [name, type])) };
}

test.each([
  [
    "unknown-column",
    "Did you mean `vl_total`?",
    gold(`SELECT dt_order, -- ação\n  'é' AS e, ▶vl_totl\nFROM ${ORDERS}`),
  ],
  ["unknown-table", `Did you mean \`${ORDERS}\`?`, gold("SELECT dt_order, nothing\nFROM ▶silver.tb_web_order")],
  ["ambiguous-column", "`a.dt_order` or `b.dt_order`", gold(`SELECT ▶dt_order FROM ${ORDERS} a, ${ORDERS} b`)],
  ["sql-syntax", "Did you mean `FROM`?", gold(`SELECT dt_order\n▶FORM ${ORDERS}`)],
  ["sql-invalid", "second statement", gold(`SELECT dt_order FROM ${ORDERS};\n▶DROP TABLE ${ORDERS}`)],
  ["sql-invalid", "`:day`", gold(`SELECT dt_order, ▶:day AS day FROM ${ORDERS}`)],
  ["invalid-name", "`AS`", gold(`SELECT dt_order, ▶count(*) FROM ${ORDERS} GROUP BY ALL`)],
  ["sql-invalid", "true or false", expecting("▶vl_total + 1")],
  ["sql-invalid", "one row at a time", expecting("▶sum(vl_total) > 0")],
  ["unknown-column", "Did you mean `vl_total`?", expecting(`"id_order != 'é' AND ▶vl_totl > 0"`)],
  ["sql-syntax", "move it to a model", expecting("vl_total > ▶> 0")],
])("%s, with %s (%#)", async (rule, words, product) => {
  expect(await soleError(product, rule)).toContain(words);
});

test("a fault in a .sql file is placed in that file", async () => {
  const files = {
    "products/shop.yaml": `${SHOP}models:\n  gold.tb_x: { clusterBy: dt_order, file: x.sql }\n`,
    "products/x.sql": `-- preço\r\nSELECT dt_order,\r\n\t▶vl_totl\r\nFROM ${ORDERS};\r\n`,
  };
  expect(await soleError(files, "unknown-column")).toContain("vl_total");
});

test("nothing follows from a fault in a view or a table upstream", async () => {
  for (const name of ["silver.vw_a", "silver.tb_a"]) {
    const upstream = model(name, `SELECT dt_order, ▶vl_totl AS v FROM ${ORDERS}`);
    await soleError(shop(upstream, model("gold.tb_x", `SELECT dt_order, v FROM ${name}`)), "unknown-column");
  }
});

describe("a type that can't be inferred", () => {
  const scored = (mark: string) => `SELECT dt_order, ${mark}main.udf.score(vl_total) AS score FROM ${ORDERS}`;

  test("is asked for, and can be declared", async () => {
    expect(await soleError(gold(scored("▶")), "unknown-type")).toContain("`columns: { score: <type> }`");
    expect(await goldTable(gold(scored(""), "columns: { score: double }"))).toMatchObject({
      types: { score: "double" },
      lineage: { score: [`shop.${ORDERS}.vl_total`] },
    });
  });

  test("may stay open in a view, until a table stores it", async () => {
    const view = model("silver.vw_a", scored(""));
    expect(await errorsOf(shop(view, model("gold.tb_x", "SELECT dt_order FROM silver.vw_a")))).toEqual([]);
    await soleError(shop(view, model("gold.tb_x", "SELECT dt_order, ▶score FROM silver.vw_a")), "unknown-type");
  });

  test("such as a bare NULL's takes any declared type", async () => {
    const table = await goldTable(gold(`SELECT dt_order, NULL AS note FROM ${ORDERS}`, "columns: { note: string }"));
    expect(table.types.note).toBe("string");
  });
});

test.each([
  ["vl_total", "int"],
  ["dt_order - dt_order", "bigint"],
])("a declared type that %s does not fit is refused", async (value, type) => {
  const product = gold(`SELECT dt_order, ${value} AS v FROM ${ORDERS}`, `columns: { ▶v: ${type} }`);
  expect(await soleError(product, "type-mismatch")).toContain(`CAST it to ${type}`);
});

describe("SQL that Medallion can't read", () => {
  test.each([
    ["sql-syntax", PIPED.replace("|>", "▶|>")],
    ["sql-invalid", `SELECT dt_order, vl_total::▶newtype::bigint AS n FROM ${ORDERS}`],
    ["sql-invalid", `SELECT dt_order, ▶counts(*) AS n FROM ${ORDERS} GROUP BY ALL`],
  ])("is told the way out, which works (%#)", async (rule, marked) => {
    expect(await soleError(gold(marked), rule)).toMatch(/`reads`.*`columns`/);
    expect(await goldTable(gold(marked.replace("▶", ""), DECLARED))).toMatchObject({
      types: { dt_order: "date", n: "bigint" },
      reads: [`shop.${ORDERS}`],
      lineage: { n: [`shop.${ORDERS}.*`] },
    });
  });

  test("still gets this environment's names", async () => {
    const blueprint = JSON.stringify(await blueprintOf(gold(PIPED, DECLARED)));
    expect(blueprint).toContain("FROM `shop_local`.`silver`.`tb_web_orders` |> AGGREGATE");
  });

  test("depends on a table that `reads` leaves out", async () => {
    const { reads } = await goldTable(
      gold(`${PIPED} |> JOIN bronze.tb_web_orders USING (dt_order)`, DECLARED).replace("gold.", "silver."),
    );
    expect(reads).toEqual(["shop.bronze.tb_web_orders", `shop.${ORDERS}`]);
  });

  test.each([
    ["sql-invalid", gold(`${PIPED}; ▶DROP TABLE ${ORDERS}`, DECLARED)],
    ["sql-invalid", gold(`▶DELETE FROM ${ORDERS}`, DECLARED)],
    ["unknown-table", gold(PIPED, DECLARED.replace("silver.tb", "▶silver.vw"))],
    ["missing-key", gold(PIPED, `▶reads: ${ORDERS}`)],
  ])("is not trusted with everything (%#)", async (rule, product) => {
    await soleError(product, rule);
  });
});
