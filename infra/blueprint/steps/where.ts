/** A table's `where`, which leaves a record out only if values that could be read say so. */
import { typeFamily } from "../../sql";
import { conditionParts, type Comparison, type ConditionPart } from "../../sql/conditions";
import { quoteName } from "../../sql/quote";
import { sameName } from "../../sql/syntax";
import { cases, enclosed, trimmed, type Branch } from "./sql-text";

export interface FilterColumn {
  readonly name: string;
  readonly from: readonly string[];
  readonly type: string;
  /** SQL for its text, and for whether that could not be read. */
  readonly text: string;
  readonly unreadable: string;
}

/** The column of that name, or else the only one that has it in `from`. */
export function columnCalled<Column extends Pick<FilterColumn, "name" | "from">>(
  name: string,
  columns: readonly Column[],
): Column | undefined {
  const heirs = columns.filter(({ from }) => from.some((field) => sameName(field, name)));
  return columns.find((column) => sameName(column.name, name)) ?? (heirs.length === 1 ? heirs[0] : undefined);
}

/** Whether it is like `day <> 'Total'`, which can only mean the field's text. */
export function comparesText(type: string, { kind, texts }: Comparison): boolean {
  const isWord = (text: string): boolean =>
    typeFamily(type) === "boolean" ? !/^(true|false)$/i.test(text) : /^[^\p{L}\d]*(\p{L}|$)/u.test(text);
  const isPattern = (text: string): boolean => /\p{L}{2}/u.test(text);
  return kind !== "order" && texts.some(({ value }) => (kind === "pattern" ? isPattern : isWord)(value));
}

/** SQL that gives `false` or `null` for a record that is left out, after what the condition gave, and else `kept`. */
export function verdict(where: string, columns: readonly FilterColumn[]): string {
  const parts = conditionParts(where).map((part) => decidable(where, part, columns));
  // In the order written, so that one part can guard the next.
  const failing = (test: string, result: string): Branch[] =>
    parts.map(({ sql, readable }) => [`CASE WHEN ${readable} THEN ${sql} ${test} END`, result]);
  const unjudged: Branch = ["_problem IS NOT NULL OR _skipped IS NOT NULL", "'kept'"];
  return cases([unjudged, ...failing("IS FALSE", "'false'"), ...failing("IS NULL", "'null'")], "'kept'");
}

function decidable(
  where: string,
  { start, end, mentions }: ConditionPart,
  columns: readonly FilterColumn[],
): { sql: string; readable: string } {
  const needed = new Set<FilterColumn>();
  let [sql, at] = ["", start];
  for (const { name, comparison } of mentions) {
    const column = columnCalled(name.text, columns);
    if (!column && !sameName(name.text, "nm_file_origin")) continue;
    let value = "_file";
    if (column && comparison && comparesText(column.type, comparison)) value = trimmed(column.text);
    else if (column) {
      value = column.type === "string" ? trimmed(column.text) : quoteName(column.name);
      needed.add(column);
    }
    sql += where.slice(at, name.start) + value;
    at = name.end;
  }
  const readable = [...needed].map(({ unreadable }) => `(${unreadable}) IS NOT TRUE`);
  return { sql: enclosed(sql + where.slice(at, end)), readable: readable.join(" AND ") || "true" };
}
