import { differenceOf } from "../diff/versions";
import { blueprintOf, findingsOf, HEAD, soleError } from "../support/project";

const TABLES = `${HEAD}tables:
  web.ticks:
    columns: { symbol: string, at: timestamp, seen: timestamp, price: int }
    key: [symbol, at]
    clusterBy: at
  web.names:
    columns: { symbol: string, name: string, at: timestamp }
    clusterBy: name
models:
  gold.vw_ticks: { sql: SELECT * FROM silver.tb_web_ticks }
  gold.vw_today: { sql: "SELECT current_date() AS today" }
`;
const SINCE = "key: [symbol, day], since: silver.tb_web_ticks.at";
const model = (sql: string, options = SINCE, name = "gold.tb_days") =>
  `${TABLES}  ${name}: { clusterBy: symbol, ${options}, sql: "${sql}" }\n`;

const TICKS = "silver.tb_web_ticks";
const SELECT = "SELECT symbol, to_date(at) AS day";
const RECENT = "WHERE at >= to_date(:since)";
const DAYS = `${SELECT}, sum(price) AS total FROM ${TICKS} ${RECENT} GROUP BY ALL`;

const stepOf = async (files: Parameters<typeof blueprintOf>[0]): Promise<any> =>
  Object.values((await blueprintOf(files)).products[0]!.steps).find(({ table }) => table === "gold.tb_days");
const warningsOf = async (yaml: string) => (await findingsOf(yaml)).filter(({ rule }) => rule === "since-not-cut");

describe("since", () => {
  test.each([
    [DAYS, "to_date(`at`)"],
    [`${SELECT} FROM ${TICKS} WHERE price > 0 AND (date_trunc('MONTH', :since) <= (at))`, "to_date(`at`)"],
    [`SELECT symbol, at AS day FROM ${TICKS} WHERE at >= :since`, "`at`"],
    [
      `WITH h AS (SELECT *, date_trunc('HOUR', at) AS hour FROM ${TICKS}) SELECT DISTINCT symbol, hour::date AS day FROM h WHERE hour >= date(:since)`,
      "(date_trunc('HOUR', `at`))::date",
    ],
    [
      "SELECT t.symbol, date(t.at) AS day FROM silver.tb_web_names n RIGHT JOIN shop.silver.tb_web_ticks t USING (symbol) WHERE t.at >= date(:since)",
      "date(`at`)",
    ],
  ])("%s is accepted", async (sql, period) => {
    const { since, sql: qualified } = await stepOf(model(sql));
    expect(since).toMatchObject({ isCut: true, periods: [{ name: "day", sql: period }] });
    expect(since.around.join(":since")).toBe(qualified);
    expect(await warningsOf(model(sql))).toEqual([]);
  });

  test.each([
    DAYS.replace("to_date(:since)", ":since"),
    DAYS.replace("to_date(:since)", "date_trunc('HOUR', :since)"),
    `SELECT symbol, date_trunc('WEEK', at) AS day FROM ${TICKS} WHERE at >= trunc(:since, 'MM')`,
  ])("%s is not cut to its key", async (sql) => {
    expect(await warningsOf(model(sql))).toMatchObject([{ level: "warning", message: expect.stringMatching(/`day`/) }]);
    expect((await stepOf(model(sql))).since.isCut).toBe(false);
  });

  test.each([
    [`${SELECT}, ▶lag(price) OVER (ORDER BY at) AS before FROM ${TICKS} ${RECENT}`, /window function/],
    [`${DAYS} ▶LIMIT 5`, /LIMIT/],
    [`${SELECT} FROM ${TICKS} ${RECENT} GROUP BY ▶ROLLUP (symbol, to_date(at))`, /subtotal/],
    [`${SELECT} FROM ${TICKS} ▶VERSION AS OF 1 ${RECENT}`, /time travel/],
    [`${SELECT} FROM ${TICKS} ${RECENT} AND price > (SELECT avg(price) FROM ▶${TICKS})`, /only once/],
    [`WITH t AS (FROM ▶${TICKS}) ${SELECT} FROM t ${RECENT} AND price > (SELECT avg(price) FROM t)`, /more than once/],
    [`${SELECT} FROM ▶${TICKS} ${RECENT} UNION SELECT 'a', DATE'2024-01-01'`, /UNION/],
    [`${SELECT} FROM (SELECT 'a' AS symbol) s LEFT JOIN ▶${TICKS} USING (symbol) ${RECENT}`, /optional side/],
    [`${SELECT} FROM silver.tb_web_names ${RECENT} AND symbol IN (SELECT symbol FROM ▶${TICKS})`, /subquery/],
    [`${SELECT} FROM ▶${TICKS}`, /does not use `:since`/],
    [`${SELECT} FROM ${TICKS} WHERE at > ▶:since`, /could leave out/],
    [`${SELECT} FROM ${TICKS} WHERE seen >= ▶:since`, /could leave out/],
    [`${SELECT} FROM ${TICKS} WHERE to_date(at) >= ▶:since`, /could leave out/],
    [`${SELECT} FROM ${TICKS} WHERE at >= ▶:since OR price > 0`, /could leave out/],
    [`${SELECT}, at = ▶:since AS first FROM ${TICKS} ${RECENT}`, /could leave out/],
  ])("%s is refused", async (sql, message) => {
    expect(await soleError(model(sql), "sql-invalid")).toMatch(message);
  });

  test.each([
    [DAYS, `key: symbol, since: ▶${TICKS}.seen`, /an update can move `seen`/],
    [DAYS, `key: symbol, since: ▶${TICKS}.symbol`, /is string/],
    [DAYS, "key: symbol, since: ▶gold.vw_ticks.at", /not a silver table/],
    [DAYS, `since: ▶${TICKS}.at`, /needs a `key`/],
    [DAYS, `▶key: symbol, since: ${TICKS}.at`, /no column of the key/],
    [DAYS.replace("to_date(at)", "max(at)"), `▶${SINCE}`, /no column of the key/],
    [DAYS.replace("to_date(at)", "date_add(at, price)"), `▶${SINCE}`, /no column of the key/],
    [
      `SELECT symbol, n.at AS day FROM ${TICKS} t JOIN silver.tb_web_names n USING (symbol) WHERE t.at >= :since`,
      `▶${SINCE}`,
      /no column of the key/,
    ],
    [`${SELECT} FROM ${TICKS} ${RECENT} AND at < now()`, SINCE.replace("silver", "▶silver"), /the query calls/],
    [`${SELECT} FROM ${TICKS}, gold.vw_today ${RECENT}`, SINCE.replace("silver", "▶silver"), /`vw_today` calls/],
    [
      `${SELECT} FROM ${TICKS} ${RECENT} AND price > (SELECT avg(price) FROM gold.vw_ticks)`,
      SINCE.replace("silver", "▶silver"),
      /`vw_ticks` reads/,
    ],
  ])("%s is refused with %s", async (sql, options, message) => {
    expect(await soleError(model(sql, options), "invalid-value")).toMatch(message);
  });

  test("`:since` without `since` says what is missing", async () => {
    expect(await soleError(model(DAYS.replace(":since", "▶:since"), "key: day"), "sql-invalid")).toMatch(/`since: /);
  });
});

const PLAIN = `SELECT symbol, map(1, 2) AS pairs FROM ${TICKS}`;

test.each([
  [model(PLAIN, "key: ▶symbl"), "unknown-column", /`symbol`/],
  [model(PLAIN, "key: ▶pairs"), "invalid-value", /can't be compared/],
  [model(PLAIN, "▶export: [csv]", "silver.tb_days"), "invalid-value", /only a gold table/],
  [`${TABLES}  gold.vw_x: { ▶export: [csv], sql: SELECT 1 AS n }\n`, "invalid-value", /a view has no runs/],
])("a faulty key or export is refused (%#)", async (yaml, rule, message) => {
  expect(await soleError(yaml, rule)).toMatch(message);
});

test("only a product that exports has the volume, which the readers of gold may read", async () => {
  const gold = async (options: string) => {
    const { catalog, jobs } = (await blueprintOf(model(PLAIN, options))).products[0]!;
    const [users] = catalog.schemas.find(({ name }) => name === "gold")!.grants;
    const packages = jobs.flatMap((job) => job.packages ?? []).join();
    return [catalog.managedVolumes.length, users!.privileges.includes("READ_VOLUME"), packages.includes("openpyxl")];
  };
  expect(await gold("key: symbol")).toEqual([1, false, false]);
  expect(await gold("export: [csv]")).toEqual([2, true, false]);
  expect(await gold("export: [xlsx]")).toEqual([2, true, true]);
});

describe("a notebook", () => {
  const BUILD = "def build(spark, read):\n    return read('silver.tb_web_names')\n";
  const project = (code: string, file = "../lib/days.py", more = ", columns: { symbol: string }") => ({
    "products/shop.yaml": `${TABLES}  gold.tb_days: { clusterBy: symbol, reads: gold.vw_ticks, notebook: ${file}${more} }\n`,
    "lib/days.py": code,
  });

  test("travels with its step, which waits for the tables under what it reads", async () => {
    expect(await stepOf(project(BUILD))).toMatchObject({
      notebook: { file: "lib/days.py", code: BUILD, reads: { "gold.vw_ticks": "`shop_local`.`gold`.`vw_ticks`" } },
      inputs: ["`shop_local`.`silver`.`tb_web_ticks`"],
      deterministic: false,
    });
  });

  test.each([
    [project(BUILD, "▶absent.py"), "unreadable-file", /does not exist/],
    [project(BUILD, "▶days.ipynb"), "invalid-value", /Python source/],
    [project(`"""\n${BUILD}"""\n`, "▶../lib/days.py"), "invalid-value", /no function `build`/],
    [project(`${BUILD}# COMMAND ----------\n\n# MAGIC ▶%pip install x\n`), "invalid-value", /`%pip` cell/],
    [project(`${BUILD}spark.range(1).write.▶partitionBy("id")\n`), "no-partitioned-by", /partitionBy/],
    [project(BUILD, undefined, ", columns: { ▶symbol: {} }"), "missing-key", /with `notebook` must list/],
  ])("is checked wherever it lies (%#)", async (files, rule, message) => {
    expect(await soleError(files, rule)).toMatch(message);
  });

  test("shows its edits in a diff, as do the key and the exports", async () => {
    const after = project(`${BUILD}# More\n`, undefined, ", columns: { symbol: string }, key: symbol, export: [csv]");
    const { changes } = await differenceOf(project(BUILD), after);
    expect(changes.filter(({ object }) => object.startsWith("gold.")).map(({ message }) => message)).toEqual([
      "model `gold.tb_days` has new code in `lib/days.py`, and its next run refills it",
      "model `gold.tb_days` changes: `export` from none to `csv`; `key` from none to `symbol`",
      "volume `gold.exports` is added",
    ]);
  });
});
