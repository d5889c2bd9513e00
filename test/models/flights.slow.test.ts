/** The flights product as it is written, against figures computed from its files without Spark. */
import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { packageRoot } from "../../infra/package";
import { cli } from "../support/cli";
import { findingsOf, makeProject, write } from "../support/project";

const SHARED = path.join(packageRoot, "..", "shared");
const shared = (name: string) => readFileSync(path.join(SHARED, name), "utf8");

const hasData = existsSync(path.join(SHARED, "data/flights"));
if (!hasData) console.warn(`SKIPPED: the test on real flights needs the public data in ${SHARED}.`);
const withData = hasData || process.env.CI ? describe : describe.skip;

withData("the flights product on real files", () => {
  const product = () => shared("products/flights.yaml");
  let root: string;
  let command: ReturnType<typeof cli>;
  let tables: string[][][];
  beforeAll(async () => {
    const section = shared("data/expected.md")
      .split(/^## /m)
      .find((text) => text.startsWith("Flights"))!;
    const cells = (line: string) =>
      line
        .split("|")
        .slice(1, -1)
        .map((cell) => cell.trim());
    tables = section.match(/(^\|.*\n)+/gm)!.map((table) => table.trim().split("\n").slice(2).map(cells));
    root = makeProject({ "products/flights.yaml": product() });
    command = cli(root);
    await command.json("up");
    await command.json(
      "land",
      "flights",
      "bts.departures",
      path.join(SHARED, "data/flights/departuredelays_sea_sfo.csv"),
    );
    await command.json("land", "flights", "bts.airports", path.join(SHARED, "data/flights/airport-codes-na.txt"));
    expect((await command.json("run", "flights")).ok).toBe(true);
  });
  afterAll(() => command.run("stop"));

  const rowsOf = async (sql: string) =>
    (await command.json("sql", sql)).map((row: object) => Object.values(row).map(String));
  const rounded = (value: string | undefined, places = 6) => Number(value).toFixed(places);
  const exported = (format: string) =>
    path.join(root, `.medallion/local/Volumes/flights_local/gold/exports/tb_airport_performance.${format}`);

  test("silver has the expected rows", async () => {
    const [figures, categories] = tables;
    const figure = Object.fromEntries(figures!);
    const [found] = await rowsOf(
      `SELECT (SELECT count(*) FROM bronze.tb_bts_departures) AS a, count(*) AS b, sum(delay) AS c,
         concat(min(wall), ' / ', max(wall)) AS d,
         concat((SELECT count(*) FROM bronze.tb_bts_airports), ' / ', (SELECT count(*) FROM silver.tb_bts_airports)) AS e
       FROM (SELECT *, from_utc_timestamp(departed_at, '-03:00') AS wall FROM silver.tb_bts_departures)`,
    );
    const labels = [
      "bronze rows",
      "silver rows",
      "silver: sum(delay)",
      "silver: first / last date",
      "airport rows / distinct IATA",
    ];
    expect(found).toEqual(labels.map((label) => figure[label]));
    expect(
      await rowsOf("SELECT delay_category, count(*) FROM silver.tb_bts_departures GROUP BY 1 ORDER BY min(delay)"),
    ).toEqual(categories!.map(([name, , count]) => [name, count]));
  });

  test("the named queries and the exports give the expected figures", async () => {
    const [, , airports, states] = tables;
    const worst = await rowsOf("worst_airports");
    expect(worst).toEqual(airports!.map(([origin, city, , , mean, most]) => [origin, city, rounded(mean, 1), most]));
    expect((await rowsOf("on_time_by_state")).map(([state, rate]: string[]) => [state, rounded(rate)])).toEqual(states);

    const [header, ...lines] = readFileSync(exported("csv"), "utf8").trimEnd().split("\r\n");
    expect(header).toBe("\ufefforigin,city,state,total_flights,avg_delay,max_delay,delayed_flights");
    const rows = lines.map((line) => line.split(",")).map((row) => row.with(4, rounded(row[4])));
    expect(rows).toEqual(airports!.toSorted());
    const parquet = "parquet.`/Volumes/flights_local/gold/exports/tb_airport_performance.parquet`";
    expect(await rowsOf(`SELECT * FROM ${parquet}`)).toEqual(lines.map((line) => line.split(",")));
    expect(readFileSync(exported("xlsx")).includes("xl/worksheets/sheet1.xml")).toBe(true);
  });

  test("`sql` travels in time", async () => {
    const table = "gold.tb_airport_performance";
    const history = await command.json("sql", `DESCRIBE HISTORY ${table}`);
    const [built, created] = history;
    const counts = [
      `${table} VERSION AS OF ${created.version}`,
      `${table} TIMESTAMP AS OF '${created.timestamp}'`,
      `${table}@v${created.version}`,
      `flights.${table}@v${built.version}`,
    ].map((from, at) => `(SELECT count(*) FROM ${from}) AS c${at}`);
    expect(await rowsOf(`SELECT ${counts.join(", ")}`)).toEqual([["0", "0", "0", "2"]]);
  });

  test("the last `export` can be removed, and takes its files along", async () => {
    write(root, { "products/flights.yaml": product().replace(/.*export: .*\n/, "") });
    await command.json("up");
    expect(existsSync(exported("csv"))).toBe(false);
  });
});

withData("the crypto product", () => {
  test("has models that pass `check` as they are written", async () => {
    const fromFiles = shared("products/crypto.yaml").replace(/websocket:\n.*\n.*\n/, "files: json\n");
    expect(
      (await findingsOf(fromFiles)).filter(({ level, rule }) => level === "error" || rule === "since-not-cut"),
    ).toEqual([]);
  });
});
