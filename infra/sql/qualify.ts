import type { Span } from "./problem";
import type { Query } from "./query";
import { dotted, spanOf } from "./syntax";
import { spellOutTimeTravel } from "./time-travel";
import { codeTokens, keywordOf, namesAt, type Token } from "./tokens";

/**
 * The query with each table that `rename` knows replaced by the text it returns, whose last part must be the table's
 * own name. It ends on its last word, without semicolon or comment, so that it can be pasted into another statement.
 */
export function qualifyTables(sql: string, query: Query, rename: (parts: string[]) => string | undefined): string {
  const tokens = codeTokens(sql);
  while (keywordOf(tokens.at(-1)) === ";") tokens.pop();
  const mentions = [...query.tables, ...fullQualifiers(tokens, query)].sort((a, b) => a.start - b.start);
  let result = "";
  let copied = 0;
  for (const { parts, start, end } of mentions) {
    const text = start < copied ? undefined : rename(parts);
    if (text === undefined) continue;
    result += sql.slice(copied, start) + text;
    copied = end;
  }
  return spellOutTimeTravel(result + sql.slice(copied, tokens.at(-1)?.end ?? 0));
}

/** The table in `taxi.silver.tb_x.id`. A shorter qualifier still fits once the catalog has changed. */
function fullQualifiers(tokens: readonly Token[], { tables }: Query): (Span & { parts: string[] })[] {
  const known = new Set(
    tables.filter(({ parts }) => parts.length === 3).map(({ parts }) => parts.join(".").toLowerCase()),
  );
  if (known.size === 0) return [];
  return tokens.flatMap((_, at) => {
    if (keywordOf(tokens[at - 1]) === "." || keywordOf(tokens[at + 5]) !== ".") return [];
    const names = namesAt(tokens, at).slice(0, 3);
    return known.has(dotted(names).toLowerCase()) ? [{ parts: names.map(({ text }) => text), ...spanOf(names) }] : [];
  });
}
