import { warningAt, type Sql } from "../../config";
import { resolveExpression } from "../../sql";
import { CONTROL_FIELDS, controlFieldOf } from "../../standard";
import type { Review } from "../review";
import type { Expression } from "../steps";
import { judgeCalls } from "./calls";
import type { TypedColumn } from "./resolved";
import { reportProblems } from "./sql-problems";

const INHERITED: readonly TypedColumn[] = (["dt_ingestion", "nm_file_origin"] as const).map((name) => ({
  name,
  type: CONTROL_FIELDS[name].type,
}));

/** Reads an `as`, a `clean` or a condition, each of which sees one row. */
export function readExpression(
  role: "value" | "condition",
  { text, place }: Sql,
  columns: readonly TypedColumn[],
  review: Review,
): Expression {
  const read = resolveExpression(text, [
    ...columns,
    ...INHERITED.filter(({ name }) => !columns.some((c) => c.name === name)),
  ]);
  reportProblems(read.problems, place, review, "move it to a model that declares its `reads` and `columns`");
  judgeCalls({ text, place }, review);
  const whole = place.within(0, text.trimEnd().length);
  if (read.aggregates || read.hasSubquery) {
    const message = "this expression sees one row at a time, so it can't hold an aggregate, a window or a subquery";
    review.error(whole, "sql-invalid", message, "Compute it in a model.");
  } else if (role === "condition" && read.problems.length === 0 && read.type !== undefined && read.type !== "boolean") {
    const fix = "Compare it with something, as in `amount > 0` or `name IS NOT NULL`.";
    review.error(whole, "sql-invalid", `this gives ${read.type}, but a condition must be true or false`, fix);
  }
  for (const { start, end, name, safeName } of read.raisingCasts) {
    const message = `\`${name}\` raises on one bad value, which would stop every run`;
    review.add(warningAt(place.within(start, end), "raising-cast", message, `Use \`${safeName}\`, which gives NULL.`));
  }
  return { sql: text.trim(), uses: read.uses.filter((name) => !controlFieldOf(name)) };
}
