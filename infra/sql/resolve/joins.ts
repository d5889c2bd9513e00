import { didYouMean } from "../../suggest";
import { problemAt } from "../problem";
import { sameName, type Join, type Name } from "../syntax";
import { commonType } from "../typing/coercion";
import { newColumn, sideBySide, sourcesOf, visibleColumns, type Column, type Rows } from "./rows";
import { inside, type Resolution, type Scope } from "./scope";
import { checkCondition } from "./clauses";

export function resolveJoin({ side, on, using = [] }: Join, left: Rows, right: Rows, outer: Scope): Rows {
  if (on) checkCondition(on, inside(outer, sideBySide([left, right])), "ON");
  const { resolution } = outer;
  const pairs =
    using === "natural"
      ? commonColumns(left, right)
      : using.map(
          (name) => [keyColumn(name, left, "left", resolution), keyColumn(name, right, "right", resolution)] as const,
        );
  for (const pair of pairs) resolution.touched.push(...pair);
  if (side === "semi") {
    const keys = pairs.map(([key]) => key);
    return { columns: [...keys, ...left.columns.filter((column) => !keys.includes(column))], open: left.open };
  }

  // The two keys hold equal values, so whichever is shown tells of both.
  const keys = pairs.flatMap(([a, b]): Column[] => {
    const sources = sourcesOf([a, b]);
    const hide = (column: Column): Column => ({ ...column, hidden: true });
    if (side === "full") return [newColumn(a.name, commonType([a.type, b.type]), sources), hide(a), hide(b)];
    return side === "right" ? [{ ...b, sources }, hide(a)] : [{ ...a, sources }, hide(b)];
  });
  const paired = new Set(pairs.flat());
  const both = sideBySide([left, right]);
  return { columns: [...keys, ...both.columns.filter((column) => !paired.has(column))], open: both.open };
}

function commonColumns(left: Rows, right: Rows): (readonly [Column, Column])[] {
  const others = visibleColumns(right);
  return visibleColumns(left).flatMap((column) => {
    const other = others.find(({ name }) => sameName(name, column.name));
    return other ? [[column, other] as const] : [];
  });
}

function keyColumn(name: Name, rows: Rows, side: "left" | "right", resolution: Resolution): Column {
  const columns = visibleColumns(rows);
  const column = columns.find((candidate) => sameName(candidate.name, name.text));
  if (column) return column;
  // A key that neither side has is one mistake.
  if (rows.open.length === 0 && !resolution.problems.some((problem) => problem.start === name.start)) {
    const fix =
      didYouMean(
        name.text,
        columns.flatMap((candidate) => candidate.name ?? []),
      ) ?? "USING needs the column on both sides; otherwise join with ON";
    resolution.problems.push(
      problemAt(name, "unknown-column", `the ${side} side of the join has no column \`${name.text}\``, fix),
    );
  }
  return newColumn(name.text, undefined, sourcesOf(rows.open));
}
