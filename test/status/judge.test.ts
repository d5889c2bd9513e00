import type { Blueprint } from "../../infra/blueprint";
import { isTrouble, judge, type Facts, type Log } from "../../infra/cli/status/judge";
import { describeTables, tableStatus } from "../../infra/cli/status/report";
import { blueprintOf, DAILY, SHOP } from "../support/project";

const REPORT = `product: report
domain: sales
owner: analysts
schedule: after shop
sla: 1h
models:
  gold.vw_days: { sql: SELECT * FROM shop.gold.tb_daily }
  gold.tb_best: { clusterBy: dt_order, sql: "SELECT dt_order, vl_total FROM gold.vw_days" }
`;
const TABLES = { bronze: "shop.bronze.tb_web_orders", silver: "shop.silver.tb_web_orders", gold: "shop.gold.tb_daily" };
const KEYS = {
  bronze: "etl_raw_bronze_tb_web_orders",
  silver: "etl_bronze_silver_tb_web_orders",
  gold: "etl_silver_gold_tb_daily",
};
type Layer = keyof typeof TABLES;
type Task = Facts["tasks"][number];

/** `2 06:10` is ten past six on the 2nd, on the schedules' clock. */
const at = (time: string) => Date.parse(`2024-03-0${time.replace(" ", "T")}:00-03:00`);
const loaded = (time: string): Log => ({ succeeded: at(time), changed: at(time) });
const task = (layer: Layer, phase: Task["phase"], start: string, end?: string, message?: string): Task => ({
  ...{ key: KEYS[layer], phase, message },
  ...{ startTime: at(start), endTime: end ? at(end) : Infinity },
});
const quietRun = (day: number) =>
  (["bronze", "silver", "gold"] as const).map((layer) => task(layer, "succeeded", `${day} 06:00`, `${day} 06:05`));
const FIRST_DAY = { bronze: loaded("1 06:01"), silver: loaded("1 06:02"), gold: loaded("1 06:03") };

interface Known {
  logs?: Partial<Record<Layer, Log>>;
  tasks?: Task[];
  rows?: Partial<Record<Layer, number>>;
}

let daily: Blueprint;
let manual: Blueprint;
beforeAll(async () => {
  const shop = `schedule: daily 06:00\nsla: 2h\n${SHOP}${DAILY}`;
  daily = await blueprintOf({ "products/shop.yaml": shop, "products/report.yaml": REPORT });
  manual = await blueprintOf(SHOP + DAILY);
});

const byId = <T>(values: Partial<Record<Layer, T>>) =>
  new Map(Object.entries(values).map(([layer, value]) => [TABLES[layer as Layer], value]));

function verdicts(now: string, known: Known, { products } = daily) {
  const { logs = FIRST_DAY, tasks = [], rows = { bronze: 5, silver: 5, gold: 1 } } = known;
  const shop = products.find(({ name }) => name === "shop")!;
  return judge(shop, products, { logs: byId(logs), tasks, rows: byId(rows) }, at(now));
}

const EMPTY = { logs: {}, rows: { bronze: 0, silver: 0, gold: 0 } };
const BROKEN = {
  ...FIRST_DAY,
  silver: { ...FIRST_DAY.silver, failed: at("2 06:02"), error: "silver.tb_web_orders: logged" },
};

test.each<[string, string, Known, string, boolean]>([
  ["just deployed", "5 12:00", EMPTY, "never run, never run, never run", false],
  ["run before any file landed", "1 07:00", { ...EMPTY, tasks: quietRun(1) }, "waiting, waiting, waiting", false],
  ["a due run is within its SLA", "2 07:59", {}, "ok, ok, ok", false],
  ["a due run is past its SLA", "2 08:00", {}, "late, late, late", true],
  ["a run with nothing new is a run", "2 09:00", { tasks: quietRun(2) }, "ok, ok, ok", false],
  [
    "a failure holds up all that follows",
    "2 09:00",
    { logs: BROKEN, tasks: [quietRun(2)[0]!] },
    "ok, failed, waiting",
    true,
  ],
  ["a later success, unlogged, ends a failure", "3 07:00", { logs: BROKEN, tasks: quietRun(3) }, "ok, ok, ok", false],
  [
    "a killed task",
    "2 07:00",
    { tasks: [task("bronze", "failed", "2 06:00", "2 06:01")] },
    "failed, waiting, waiting",
    true,
  ],
  [
    "a retry under way",
    "2 06:30",
    { logs: BROKEN, tasks: [task("silver", "running", "2 06:20")] },
    "ok, running, ok",
    false,
  ],
  ["a run that overruns", "1 15:00", { tasks: [task("gold", "running", "1 12:00")] }, "ok, ok, late", true],
  ["only bronze was run", "1 23:00", { logs: { ...FIRST_DAY, bronze: loaded("1 12:00") } }, "ok, behind, ok", false],
  ["a table was declared since", "1 12:00", { rows: { bronze: 5, silver: 5 } }, "ok, ok, not deployed", true],
])("%s", (_, now, known, states, trouble) => {
  const found = verdicts(now, known);
  expect([found.map(({ state }) => state).join(", "), found.some(isTrouble)]).toEqual([states, trouble]);
});

test("a manual product is never late, nor a paused one", () => {
  const paused = structuredClone(daily);
  for (const job of paused.products.flatMap(({ jobs }) => jobs)) Object.assign(job, { paused: true });
  for (const blueprint of [manual, paused]) {
    expect(verdicts("9 12:00", {}, blueprint).map(({ state }) => state)).toEqual(["ok", "ok", "ok"]);
  }
});

test("the error is the log's if the failed task wrote one, and else the job's", () => {
  const error = (start: string) =>
    verdicts("2 07:00", { logs: BROKEN, tasks: [task("silver", "failed", start, "2 06:30", "timed out")] })[1]!.why;
  expect([error("2 06:01"), error("2 06:10")]).toEqual(["logged", "timed out"]);
});

test("a history table follows its silver table, and shares its runs", async () => {
  const { products } = await blueprintOf(`${SHOP}    history: true\n${DAILY}`);
  const rows = new Map(products[0]!.tables.map(({ id }) => [id, 1]));
  const found = judge(products[0]!, products, { logs: byId(BROKEN), tasks: [], rows }, at("2 07:00"));
  expect(found.slice(1).map(({ table, state, why }) => `${table.name} ${state} ${why}`)).toEqual([
    "tb_web_orders failed logged",
    "tb_web_orders_history failed with silver.tb_web_orders",
    "tb_daily waiting for silver.tb_web_orders",
  ]);
});

test("`after` a product is behind once that changes, seen through a view, and late an SLA later", () => {
  const logs = new Map([...byId({ gold: loaded("2 06:00") }), ["report.gold.tb_best", loaded("1 07:00")]]);
  const report = daily.products.find(({ name }) => name === "report")!;
  const facts = { logs, tasks: [], rows: new Map([["report.gold.tb_best", 1]]) };
  expect(["2 06:59", "2 07:30"].flatMap((now) => judge(report, daily.products, facts, at(now)))).toMatchObject([
    { state: "behind", why: "shop.gold.tb_daily changed since its last run" },
    { state: "late", why: "a run has been due for 1h 30m, and its SLA is 1h" },
  ]);
});

test("text from the control tables can neither move the cursor nor add a line", () => {
  const text = "a\u001b[2J\nlate: b";
  const logs = { ...FIRST_DAY, gold: { failed: at("1 07:00"), error: text } };
  const gold = tableStatus(verdicts("1 08:30", { logs })[2]!, 1200, { rows: 2, reasons: [{ reason: text, rows: 2 }] });
  expect(describeTables([gold], at("1 08:30")).split("\n")).toEqual([
    "Table          State   Last run     Rows  Quarantined",
    "gold.tb_daily  failed  1h 30m ago  1,200            2",
    "failed: gold.tb_daily: a\uFFFD[2J late: b",
    "quarantine: gold.tb_daily: 2 rows: a\uFFFD[2J late: b",
  ]);
});
