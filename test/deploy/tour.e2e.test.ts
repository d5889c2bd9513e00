import path from "node:path";
import { packageRoot } from "../../infra/package";
import { FAULTY_EVERY, SAMPLE_TRIPS, taxiSample } from "../../infra/tour/taxi-sample";
import { cli, execute, NO_CHANGE } from "../support/cli";
import { makeProject, own, write } from "../support/project";

const TAXI = own("products/taxi.yaml");
const FAULTY = SAMPLE_TRIPS / FAULTY_EVERY;
const GOOD = SAMPLE_TRIPS - FAULTY;
const TABLES = ["bronze.tb_tlc_trips", "silver.tb_tlc_trips", "gold.tb_daily_metrics", "control.quarantine"];

describe("one project, from the tour on", () => {
  const root = makeProject({ "products/taxi.yaml": TAXI });
  const { json, failing, run } = cli(root);
  const edit = (yaml: string) => write(root, { "products/taxi.yaml": yaml });
  const contents = () =>
    json(
      "sql",
      TABLES.map((table) => `SELECT count(*) AS n, bit_xor(xxhash64(*)) AS h FROM taxi.${table}`).join(" UNION ALL "),
    );
  afterAll(() => run("stop"));

  test("the tour deploys, lands, runs and prints gold", async () => {
    const tour = await execute(process.execPath, [path.join(packageRoot, "dist/infra/tour/main.js")], root);
    expect(tour).toMatchObject({ code: 0, stdout: expect.stringMatching(/2016-01-10[^]*\(7 rows\)[^]*Try next/) });
    expect((await contents()).map(({ n }: any) => n)).toEqual([SAMPLE_TRIPS - FAULTY / 4, GOOD, 7, FAULTY]);
  });

  test("gold equals what the sample's good lines add up to", async () => {
    const good = taxiSample()
      .trim()
      .split("\n")
      .slice(1)
      .filter((_, index) => (index + 1) % FAULTY_EVERY !== 0);
    const revenue = good.reduce((sum, line) => sum + Number(line.split(",")[11]), 0);
    const days = await json("sql", "best_days");
    expect(days.reduce((sum: number, day: any) => sum + day.total_revenue, 0)).toBe(revenue);
  });

  test("a second plan shows no change, even against the live resources", async () => {
    const { summary, resources } = await json("plan", "--refresh");
    expect(summary).toMatchObject(NO_CHANGE);
    // What a team's notebook needs to import the classes.
    const runtime = JSON.stringify(resources.filter(({ name }: any) => name.startsWith("runtime")));
    for (const file of ["medallion.py", "templates.json"]) expect(runtime).toContain(`/stacks/local/runtime/${file}"`);
    expect(runtime).toContain('{"groupName":"users","permissionLevel":"CAN_READ"}');
  });

  test("landing the file again and a second run change no row", async () => {
    const before = await contents();
    const { files } = await json("land", "taxi", "tlc.trips", ".medallion/samples/yellow_tripdata_sample.csv");
    expect(files).toMatchObject([{ status: "unchanged" }]);
    const { ok, steps } = await json("run", "taxi");
    expect([ok, steps.map(({ written }: any) => written)]).toEqual([true, [0, 0, 0, 0, 0]]);
    expect(await contents()).toEqual(before);
  });

  test("status counts the rows and the quarantine, and knows of the run that had nothing to do", async () => {
    const { ok, products } = await json("status");
    const [{ logged }] = await json("sql", "SELECT unix_millis(max(dt_end)) AS logged FROM control.runs");
    const [bronze, silver] = products[0].tables;
    expect([ok, bronze, silver, Date.parse(bronze.lastRun.at) > logged]).toMatchObject([
      true,
      { table: TABLES[0], state: "ok", rows: SAMPLE_TRIPS - FAULTY / 4, reasons: [{ rows: FAULTY / 4 }] },
      { table: TABLES[1], state: "ok", rows: GOOD, quarantined: FAULTY - FAULTY / 4 },
      true,
    ]);
  });

  test.each([
    ["a dropped column", TAXI.replace("      mta_tax: double\n", ""), "schema-change-explicit", /`mta_tax`/],
    ["another team, which names the bucket", `${TAXI}team: cabs\n`, "data-protected", /bucket ecs-dataops-taxi-local/],
    ["a removed table", "product: taxi\ndomain: mobility\nowner: cabs\n", "data-protected", /source `tlc`/],
  ])("%s is refused before anything is changed", async (_, yaml, rule, cause) => {
    edit(yaml);
    const { stdout, stderr, code } = await run("up", "--json");
    expect([code, stderr.includes("Deploying")]).toEqual([1, false]);
    expect(JSON.parse(stdout).findings).toContainEqual(
      expect.objectContaining({ rule, file: "products/taxi.yaml", message: expect.stringMatching(cause) }),
    );
  });

  test("a new column and a view are deployed in place, and a namesake file lands beside the first", async () => {
    const view =
      "models:\n  gold.vw_flags:\n    sql: SELECT flag, count(*) AS n FROM silver.tb_tlc_trips GROUP BY ALL\n";
    edit(TAXI.replace("      mta_tax: double\n", "$&      flag: string\n").replace("models:\n", view));
    expect((await json("up")).summary).toMatchObject({ create: 1, replace: 0, delete: 0 });

    const [header, first] = taxiSample().split("\n");
    write(root, { "yellow_tripdata_sample.csv": `${header},flag\n${first},Y\n` });
    const { files } = await json("land", "taxi", "tlc.trips", "yellow_tripdata_sample.csv");
    expect(files).toMatchObject([{ status: "landed", path: expect.stringMatching(/sample-[0-9a-f]{12}\.csv$/) }]);
    expect((await json("run", "taxi", "tlc.trips")).steps).toMatchObject([
      { table: "bronze.tb_tlc_trips", read: 1, written: 1, quarantined: 0 },
      { table: "silver.tb_tlc_trips", read: 1, written: 1, quarantined: 0 },
    ]);
    expect(await json("sql", "SELECT * FROM gold.vw_flags ORDER BY n")).toEqual([
      { flag: "Y", n: 1 },
      { flag: null, n: GOOD },
    ]);
  });

  test("a statement that fails gives its cause, and no trace", async () => {
    const { error } = await failing("sql", "SELECT nope FROM gold.tb_daily_metrics");
    expect(error.message).toMatch(/`nope`/);
    expect(error.message).not.toMatch(/\bat (org|scala)\./);
  });
});
