/** Limits, all well above real use. They keep any text from exhausting the stack, the memory or the user's patience. */
import { problemAt, Refusal, type Span } from "./problem";

export const MAX_LENGTH = 200_000;
/** Brackets, CASE and the like inside each other. */
export const MAX_NESTING = 100;
/** Operators, joins and unions that each apply to the result of the one before. AND and OR don't count. */
export const MAX_CHAIN = 1000;
/** In comparisons of a name with a column. A few dozen CTEs that each double the columns would never end. */
export const MAX_EFFORT = 50_000_000;
/** What making a column costs, in the same unit. */
export const COLUMN_EFFORT = 250;
/** Fields and elements, at any depth, of a type that is inferred. */
export const MAX_TYPE_PARTS = 1000;

export function pastLimit(at: Span, message: string): Refusal {
  const fix = "split it into several models, and load long lists of values as a table";
  return new Refusal(problemAt(at, "sql-invalid", message, fix));
}
