import type { Sql } from "../../config";
import { typeFamily } from "../../sql";
import { conditionParts, type Comparison } from "../../sql/conditions";
import { sameName } from "../../sql/syntax";
import type { Review } from "../review";
import { columnCalled, comparesText } from "../steps/where";
import { readExpression } from "./expressions";
import type { ResolvedColumn } from "./resolved";

const ISO_START = /^\d{4}(-\d\d?(-\d\d?([ T].*)?)?)?$/;
const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const LITERALS: Readonly<Record<string, readonly [shape: RegExp, example: string]>> = {
  date: [ISO_START, "'2024-01-31'"],
  timestamp: [ISO_START, "'2024-01-31 23:59:59'"],
  integer: [/^[+-]?\d+$/, "1234"],
  decimal: [NUMBER, "1234.5"],
  float: [NUMBER, "1234.5"],
};

/** Checks a table's `where`, which sees a record before bronze has it. */
export function readWhere(where: Sql, columns: readonly ResolvedColumn[], review: Review): string {
  const mentions = conditionParts(where.text).flatMap((part) => part.mentions);
  const visible = columns.map(({ name, type }) => ({ name, type }));
  for (const { name, comparison } of mentions) {
    const column = columnCalled(name.text, columns);
    if (column?.as || sameName(name.text, "dt_ingestion")) {
      const message = `\`where\` reads the source's fields, and \`${name.text}\` is made later`;
      const fix = "Test the fields themselves, or move the condition to `expect`.";
      review.error(where.place.within(name.start, name.end), "unknown-column", message, fix);
    }
    if (column && !visible.some((known) => sameName(known.name, name.text))) {
      visible.push({ name: name.text, type: column.type });
    }
    if (column?.type && comparison) checkTexts(comparison, column.type, where, review);
  }
  return readExpression("condition", where, visible, review).sql;
}

/** Spark would raise on such a text in every run. */
function checkTexts(comparison: Comparison, type: string, { place }: Sql, review: Review): void {
  const [shape, example] = LITERALS[typeFamily(type)] ?? [];
  if (!shape || comparison.kind === "pattern" || comparesText(type, comparison)) return;
  for (const { start, end, value } of comparison.texts.filter((text) => !shape.test(text.value.trim()))) {
    const fix = `Write it like \`${example}\`, however the files write it.`;
    review.error(place.within(start, end), "sql-invalid", `\`${value}\` is not how SQL writes ${type}`, fix);
  }
}
