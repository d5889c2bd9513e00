/** The truncations of a time that are known by sight, such as `date_trunc('MINUTE', x)`. */
import type { Expression } from "../syntax";

/** `exact` is the value itself. */
export type Grain = (typeof NESTED)[number] | "week";

/** Each is made of whole periods of the one before. */
const NESTED = ["exact", "second", "minute", "hour", "day", "month", "quarter", "year"] as const;
const SPELLINGS: Readonly<Record<string, string>> = { dd: "day", mm: "month", mon: "month", yy: "year", yyyy: "year" };

/** Whether every period of `coarse` starts where one of `fine` does. */
export function covers(coarse: Grain, fine: Grain): boolean {
  if (fine === "week") return coarse === "week";
  return NESTED.indexOf(coarse === "week" ? "day" : coarse) >= NESTED.indexOf(fine);
}

/** To what `expression` cuts a value. `grainOfLeaf` tells that of a column or a parameter. */
export function grainOf(
  expression: Expression,
  grainOfLeaf: (leaf: Expression) => Grain | undefined,
): Grain | undefined {
  const cut = cutOf(expression);
  if (!cut) return grainOfLeaf(expression);
  const inner = grainOf(cut.of, grainOfLeaf);
  if (!inner) return undefined;
  return covers(cut.to, inner) ? cut.to : covers(inner, cut.to) ? inner : undefined;
}

function cutOf(expression: Expression): { of: Expression; to: Grain } | undefined {
  if (expression.kind === "cast")
    return expression.to?.kind === "date" ? { of: expression.operand, to: "day" } : undefined;
  if (expression.kind !== "call" || expression.named) return undefined;
  const {
    name,
    arguments: [first, second],
  } = expression;
  if (!first) return undefined;
  if (!second) return name === "to_date" || name === "date" ? { of: first, to: "day" } : undefined;
  if (name !== "date_trunc" && name !== "trunc") return undefined;
  const [unit, of] = name === "trunc" ? [second, first] : [first, second];
  const written = unit.kind === "literal" ? (unit.value ?? "").toLowerCase() : "";
  const to = ([...NESTED.slice(1), "week"] as const).find((grain) => grain === (SPELLINGS[written] ?? written));
  // `trunc` gives null for a day or less.
  return to && !(name === "trunc" && covers("day", to)) ? { of, to } : undefined;
}
