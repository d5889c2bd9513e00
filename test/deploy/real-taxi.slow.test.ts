/** New York's own files, in four layouts, against figures computed from them without Spark. */
import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { packageRoot } from "../../infra/package";
import { cli } from "../support/cli";
import { makeProject } from "../support/project";

const SHARED = path.join(packageRoot, "..", "shared");
const FILES = [
  "yellow_2016-03_sample.csv",
  "yellow_2015-01_head.csv",
  "yellow_2013-01_head.csv",
  "yellow_2009-01_head.csv",
];
const GOLD = [
  { heading: "Daily", table: "tb_daily_metrics", order: "total_revenue DESC, pickup_date" },
  { heading: "Zones", table: "tb_zone_metrics", order: "total_trips DESC, zone_lat, zone_lon" },
  { heading: "Hourly", table: "tb_hourly_metrics", order: "total_trips DESC, pickup_hour, pickup_day_of_week" },
];

const hasData = existsSync(path.join(SHARED, "data/taxi"));
if (!hasData) console.warn(`SKIPPED: the test on real taxi files needs the public data in ${SHARED}.`);

(hasData || process.env.CI ? describe : describe.skip)("the taxi product on real files", () => {
  let command: ReturnType<typeof cli>;
  let expected: string;
  beforeAll(async () => {
    const sections = readFileSync(path.join(SHARED, "data/expected.md"), "utf8").split(/^## /m);
    expected = sections.find((section) => section.startsWith("Taxi"))!;
    command = cli(makeProject({ "products/taxi.yaml": readFileSync(path.join(SHARED, "products/taxi.yaml")) }));
    await command.json("up");
  });
  afterAll(() => command.run("stop"));

  const cells = (line: string) =>
    line
      .split("|")
      .slice(1, -1)
      .map((cell) => cell.trim());
  const figure = (label: string, file: string) =>
    Number(cells(expected.split("\n").find((line) => line.startsWith(`| ${label}`))!)[FILES.indexOf(file) + 1]);
  const load = async (files: string[]) => {
    await command.json("land", "taxi", "tlc.trips", ...files.map((file) => path.join(SHARED, "data/taxi", file)));
    expect((await command.json("run", "taxi")).ok).toBe(true);
  };

  async function expectFiguresOf(file: string) {
    const ofFile = (table: string) => `FROM ${table} WHERE endswith(nm_file_origin, '${file}')`;
    const sums = [...expected.matchAll(/^\| silver: (sum\(\w+\))/gm)].map(([, sum]) => sum!);
    const wanted = {
      [`count(*) ${ofFile("bronze.tb_tlc_trips")}`]: figure("rows read", file),
      [`count_if(fare_amount < 0) ${ofFile("bronze.tb_tlc_trips")}`]: figure("raw: fare_amount < 0", file),
      [`round(sum(total_amount), 2) ${ofFile("bronze.tb_tlc_trips")}`]: figure("raw: sum(total_amount)", file),
      [`count(*) ${ofFile("silver.tb_tlc_trips")}`]: figure("6.", file),
      [`count(*) ${ofFile("control.quarantine")}`]: figure("rows read", file) - figure("6.", file),
      ...Object.fromEntries(
        sums.map((sum) => [`round(${sum}, 2) ${ofFile("silver.tb_tlc_trips")}`, figure(`silver: ${sum}`, file)]),
      ),
    };
    expect(sums).toHaveLength(8);
    const select = Object.keys(wanted).map((query) => `(SELECT ${query}) AS \`${query}\``);
    expect(await command.json("sql", `SELECT ${select.join(", ")}`)).toEqual([wanted]);
  }

  test("the 2016 sample gives every expected figure in silver, quarantine and gold", async () => {
    const file = FILES[0]!;
    await load([file]);
    await expectFiguresOf(file);
    const section = expected.split(`### ${file}`)[1]!;
    for (const { heading, table, order } of GOLD) {
      const [names, , ...top] = section.split(`${heading}, top 5`)[1]!.split("\n\n")[1]!.split("\n").map(cells);
      const rows = await command.json("sql", `SELECT ${names!.join(", ")} FROM gold.${table} ORDER BY ${order}`);
      expect(rows).toHaveLength(figure(`gold \`${table.replace("tb_", "taxi_")}\``, file));
      expect(rows.slice(0, 5).map(Object.values)).toEqual(
        top.map((row) => row.map((cell) => (isNaN(Number(cell)) ? cell : Number(cell)))),
      );
    }
    const [, weekend, weekday] = /weekends \(day 1 or 7\): (\d+); on weekdays: (\d+)/.exec(section)!;
    const periods = await command.json("sql", "weekend");
    expect(Object.fromEntries(periods.map((row: any) => [row.period, String(row.total_trips)]))).toEqual({
      Weekend: weekend,
      Weekday: weekday,
    });
  });

  test("the three older layouts then load into the same table", async () => {
    await load(FILES.slice(1));
    for (const file of FILES) await expectFiguresOf(file);
    const trips = FILES.reduce((sum, file) => sum + figure("6.", file), 0);
    expect(await command.json("sql", "SELECT sum(total_trips) AS trips FROM gold.tb_daily_metrics")).toEqual([
      { trips },
    ]);
  });
});
