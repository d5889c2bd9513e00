import { drawBlueprint } from "../../infra/blueprint";
import { compareVersions, outlineOf } from "../../infra/blueprint/diff";
import { readProject } from "../../infra/config";
import { HEAD, makeProject, type Files } from "../support/project";

export const SHOP = `${HEAD}tables:
  web.orders:
    columns:
      id_order: string required
      dt_order: date
      vl_total: decimal(12,2)
      qt_items: int
      ds_note: string
      ds_channel: string
    key: id_order
    clusterBy: dt_order
  web.clicks:
    columns: { dt_click: date, ds_page: string }
    clusterBy: dt_click
models:
  gold.tb_daily:
    clusterBy: dt_order
    sql: SELECT dt_order, sum(vl_total) AS vl_total, max(qt_items) AS qt_most FROM silver.tb_web_orders WHERE ds_channel = 'web' GROUP BY ALL
  gold.vw_all:
    sql: SELECT * FROM gold.tb_daily
queries:
  best_days: { question: "Best days?", sql: "SELECT dt_order, vl_total FROM gold.tb_daily" }
  baskets: { sql: "SELECT dt_order, qt_most FROM gold.vw_all" }
dashboards:
  overview:
    charts:
      - { line: vl_total, over: dt_order, from: best_days, title: Revenue }
      - { counter: max(qt_most), from: gold.tb_daily, title: Basket }
alerts:
  low: { sql: "SELECT min(vl_total) AS vl_least FROM gold.tb_daily", when: vl_least < 10 }
genie: { title: Shop }
`;

export const BOARD = `product: board
domain: finance
owner: finance-team
models:
  gold.tb_revenue:
    clusterBy: dt_order
    sql: SELECT dt_order, sum(vl_total) AS vl_revenue FROM shop.silver.tb_web_orders GROUP BY ALL
`;

export const FILES = { "products/shop.yaml": SHOP, "products/board.yaml": BOARD };

export async function versionOf(files: Files) {
  const project = readProject(makeProject(files));
  const { blueprint, estate, findings } = await drawBlueprint(project, project.stacks[0]!);
  if (!blueprint) throw new Error(JSON.stringify(findings, null, 2));
  return { blueprint, outline: outlineOf(estate!) };
}

export async function differenceOf(before: Files, after: Files) {
  return compareVersions(await versionOf(before), await versionOf(after));
}

/** The shop's file with each `[from, to]` replaced. */
export function shopWith(...edits: (readonly [string | RegExp, string])[]) {
  return edits.reduce((text, [from, to]) => {
    expect(text).toMatch(from);
    return text.replace(from, to);
  }, SHOP);
}

export const edited = (...edits: Parameters<typeof shopWith>) =>
  differenceOf(FILES, { ...FILES, "products/shop.yaml": shopWith(...edits) });
