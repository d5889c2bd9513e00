import { readNames, tableOptionEnd } from "./grammar/leaves";
import { phraseAfterOperand, wordsAt } from "./grammar/phrases";
import type { Span } from "./problem";
import type { Query, TableReference } from "./query";
import { quoteName } from "./quote";
import { sameName, spanOf, type Name } from "./syntax";
import { codeTokens, isName, keywordOf, unquote, type Token } from "./tokens";

type Edit = Span & { text: string };

/**
 * The query with each table that `rename` knows replaced by the text it returns. It ends on its last word,
 * without semicolon or comment, so that it can be pasted into another statement.
 */
export function qualifyTables(sql: string, query: Query, rename: (parts: string[]) => string | undefined): string {
  const tokens = codeTokens(sql);
  while (keywordOf(tokens.at(-1)) === ";") tokens.pop();
  const qualifiers = columnQualifiers(tokens, query.tables);
  const edits = new Map<number, Edit>();
  for (const table of query.tables) {
    const text = rename(table.parts);
    if (text === undefined) continue;
    for (const edit of editsFor(table, text, tokens, qualifiers)) edits.set(edit.start, edit);
  }
  let result = "";
  let copied = 0;
  for (const { start, end, text } of [...edits.values()].sort((a, b) => a.start - b.start)) {
    result += sql.slice(copied, start) + text;
    copied = end;
  }
  return result + sql.slice(copied, tokens.at(-1)?.end ?? 0);
}

function editsFor(
  table: TableReference,
  text: string,
  tokens: readonly Token[],
  qualifiers: readonly Name[][],
): Edit[] {
  const renamed = { start: table.start, end: table.end, text };
  let after = tokens.findIndex((token) => token.end === table.end) + 1;
  for (let end = tableOptionEnd(tokens, after); end !== undefined; end = tableOptionEnd(tokens, after)) after = end;
  if (hasAlias(tokens, after)) return [renamed];

  const uses = qualifiers.flatMap((qualifier) => {
    const length = table.parts
      .map((_, skipped) => table.parts.slice(skipped))
      .find((tail) => tail.every((part, at) => sameName(part, qualifier[at]?.text)))?.length;
    return length === undefined ? [] : [qualifier.slice(0, length)];
  });
  const longUses = uses.filter((use) => use.length > 1).map(spanOf);
  const [oldName = "", newName] = [table.parts.at(-1), codeTokens(text).at(-1)];
  if (uses.length === 0 || (isName(newName) && sameName(unquote(newName), oldName))) {
    return [renamed, ...longUses.map((use) => ({ ...use, text }))];
  }
  // The table's own name changes, so it keeps the old one as an alias.
  const end = tokens[after - 1]?.end ?? table.end;
  return [
    renamed,
    { start: end, end, text: ` AS ${quoteName(oldName)}` },
    ...longUses.map((use) => ({ ...use, text: quoteName(oldName) })),
  ];
}

function hasAlias(tokens: readonly Token[], at: number): boolean {
  return (
    wordsAt(tokens, at, "AS") ||
    (isName(tokens[at]) && !wordsAt(tokens, at, "SELECT") && !phraseAfterOperand(tokens, at))
  );
}

/** For `a.b.c` and `a.b.*`, the names `a.b`. */
function columnQualifiers(tokens: readonly Token[], tables: readonly TableReference[]): Name[][] {
  const tableStarts = new Set(tables.map((table) => table.start));
  const qualifiers: Name[][] = [];
  for (let at = 0; at < tokens.length; at++) {
    const { value: parts, next } = readNames(tokens, at);
    const qualifier = wordsAt(tokens, next, ".", "*") ? parts : parts.slice(0, -1);
    const isColumn =
      !tableStarts.has(parts[0]?.start ?? -1) && !wordsAt(tokens, at - 1, ".") && !wordsAt(tokens, next, "(");
    if (isColumn && qualifier.length > 0) qualifiers.push(qualifier);
    at = Math.max(at, next - 1);
  }
  return qualifiers;
}
