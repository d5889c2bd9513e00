/** Finds tables from tokens alone, for a query that the grammar cannot read. */
import { readNames, closingBracket } from "./grammar/leaves";
import { startsQuery, wordsAt } from "./grammar/phrases";
import { dotted, type Name } from "./syntax";
import { isName, keywordOf, unquote, type Token } from "./tokens";

const ENDS_FROM =
  /^(SELECT|WHERE|GROUP|HAVING|QUALIFY|WINDOW|ORDER|SORT|CLUSTER|DISTRIBUTE|LIMIT|UNION|INTERSECT|EXCEPT|MINUS|VIEW|VALUES|\|>)$/;

export function tablesInTokens(tokens: readonly Token[]): Name[][] {
  const ctes = new Set(tokens.filter((_, at) => definesCte(tokens, at)).map((token) => unquote(token).toLowerCase()));
  const tables: Name[][] = [];
  const enclosing: { isQuery: boolean; inFrom: boolean }[] = [];
  let level = { isQuery: true, inFrom: false };
  let expectsTable = false;
  for (let at = 0; at < tokens.length; at++) {
    const keyword = keywordOf(tokens[at]);
    if (keyword === "(") {
      enclosing.push(level);
      level = { isQuery: expectsTable || startsQuery(tokens, at + 1), inFrom: expectsTable };
    } else if (keyword === ")") {
      level = enclosing.pop() ?? level;
      expectsTable = false;
    } else if (
      level.isQuery &&
      (keyword === "JOIN" ||
        (keyword === "FROM" &&
          !wordsAt(tokens, at - 2, "IS", "DISTINCT") &&
          !wordsAt(tokens, at - 2, "NOT", "DISTINCT")))
    ) {
      expectsTable = level.inFrom = true;
    } else if (keyword === "TABLE" || (expectsTable && (keyword === "STREAM" || keyword === "LATERAL"))) {
      expectsTable ||= !level.inFrom && (at === 0 || /^([()]|UNION|ALL)$/.test(keywordOf(tokens[at - 1])));
    } else if (ENDS_FROM.test(keyword) || keyword === "WITH") {
      expectsTable = level.inFrom = false;
    } else {
      const { value: parts, next } = readNames(tokens, at);
      if (expectsTable && parts.length > 0 && !wordsAt(tokens, next, "(") && !ctes.has(dotted(parts).toLowerCase()))
        tables.push(parts);
      expectsTable = keyword === "," && level.inFrom;
      at = Math.max(at, next - 1);
    }
  }
  return tables;
}

function definesCte(tokens: readonly Token[], at: number): boolean {
  if (!isName(tokens[at]) || !/^(WITH|RECURSIVE|,)$/.test(keywordOf(tokens[at - 1]))) return false;
  const next = wordsAt(tokens, at + 1, "(") ? closingBracket(tokens, at + 2) + 1 : at + 1;
  const body = wordsAt(tokens, next, "AS") ? next + 1 : next;
  return wordsAt(tokens, body, "(") && startsQuery(tokens, body);
}
