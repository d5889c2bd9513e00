import { COLUMN_EFFORT } from "../limits";
import type { Expression, Select } from "../syntax";
import { checkCondition, checkOrder } from "./clauses";
import { checkGrouping, withTimeWindows } from "./grouping";
import { resolveItem } from "./items";
import { resolveRelation } from "./relations";
import { NO_ROWS, sideBySide, type Column, type Rows } from "./rows";
import { inside, type Scope } from "./scope";

export function resolveSelect(select: Select, order: readonly Expression[], outer: Scope): Rows {
  const input = select.from ? resolveRelation(select.from, outer) : NO_ROWS;
  const from: Scope = { ...inside(outer, input), windows: select.windows };
  if (select.where) checkCondition(select.where, from, "WHERE");

  const grouped = withTimeWindows(select, from);
  // An entry may use the aliases before it, but a column of the same name comes first.
  const earlier: Column[] = [];
  const listScope: Scope = { ...grouped, outer: inside(outer, { columns: earlier, open: [] }) };
  const outputs = select.items.map((item) => {
    const output = resolveItem(item, listScope);
    outer.resolution.spend(COLUMN_EFFORT * (2 + output.rows.columns.length + output.rows.open.length), item);
    if (item.aliases.length > 0) for (const column of output.rows.columns) earlier.push(column);
    return output;
  });
  const rows = sideBySide(outputs.map((output) => output.rows));

  const either: Scope = { ...grouped, yields: true, outer: inside(outer, rows) };
  checkGrouping(select, outputs, either);
  if (select.having) checkCondition(select.having, either, "HAVING");
  if (select.qualify) checkCondition(select.qualify, either, "QUALIFY");
  checkOrder(order, rows, either);
  return rows;
}
