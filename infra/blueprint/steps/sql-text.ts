/** Small pieces of Spark SQL that the steps share. */
import { quoteText } from "../../sql/quote";

export type Branch = readonly [condition: string, result: string];

export function cases(branches: readonly Branch[], otherwise?: string): string {
  if (branches.length === 0) return otherwise ?? "NULL";
  const whens = branches.map(([condition, result]) => `WHEN ${condition} THEN ${result}`).join(" ");
  return `CASE ${whens}${otherwise === undefined ? "" : ` ELSE ${otherwise}`} END`;
}

export function when(condition: string, result: string): string {
  return cases([[condition, result]]);
}

/** True if all of `text` matches. */
export function matches(text: string, pattern: string): string {
  return `${text} RLIKE ${quoteText(`^(?:${pattern})\\z`)}`;
}

export function isOneOf(text: string, words: readonly string[]): string {
  return `${text} IN (${words.map(quoteText).join(", ")})`;
}

/** Text without its padding, which spreadsheets also make of tabs and no-break spaces; null if nothing is left. */
export function trimmed(text: string): string {
  return `nullif(btrim(${text}, ' \\t\\r\\n\\u00A0\\uFEFF'), '')`;
}

/** Evaluates `value` once, for a body that mentions it many times. */
export function bind(value: string, name: string, body: string): string {
  return `transform(array(${value}), ${name} -> ${body})[0]`;
}

/** The line break ends a `--` comment. */
export function enclosed(usersSql: string): string {
  return `(${usersSql}\n)`;
}

/** The reasons that are not null, as an array. */
export function reasonList(reasons: readonly string[]): string {
  return `array_compact(array(${reasons.join(", ")}))`;
}
