/** Finds tables from tokens alone, for a query that the grammar cannot read. */
import type { Name } from "./syntax";
import { keywordOf, namesAt, type Token } from "./tokens";

const ENDS_FROM =
  /^(SELECT|WHERE|GROUP|HAVING|QUALIFY|WINDOW|ORDER|SORT|CLUSTER|DISTRIBUTE|LIMIT|UNION|INTERSECT|EXCEPT|MINUS|VIEW|VALUES|WITH|\|>)$/;
/** Their FROM is followed by a value. */
const TAKES_FROM = /^(EXTRACT|SUBSTRING|SUBSTR|TRIM|OVERLAY)$/;

/** Only names with a dot, since a bare one may be a CTE's. */
export function tablesInTokens(tokens: readonly Token[]): Name[][] {
  const tables: Name[][] = [];
  const enclosing: { inCall: boolean; inFrom: boolean }[] = [];
  const wordAt = (at: number): string => keywordOf(tokens[at]);
  let level = { inCall: false, inFrom: false };
  let expectsTable = false;
  for (let at = 0; at < tokens.length; at++) {
    const parts = namesAt(tokens, at);
    const word = parts.length > 1 ? "" : wordAt(at);
    if (word === "(") {
      enclosing.push(level);
      level = { inCall: TAKES_FROM.test(wordAt(at - 1)), inFrom: expectsTable };
    } else if (word === ")") {
      level = enclosing.pop() ?? level;
      expectsTable = false;
    } else if (word === "JOIN" || (word === "FROM" && !level.inCall && !comparesAt(tokens, at))) {
      expectsTable = level.inFrom = true;
    } else if (ENDS_FROM.test(word)) {
      expectsTable = level.inFrom = false;
    } else if (word === "TABLE") {
      expectsTable = true;
    } else if (word !== "STREAM" && word !== "LATERAL") {
      at += Math.max(0, 2 * parts.length - 2);
      if (expectsTable && parts.length > 1 && wordAt(at + 1) !== "(") tables.push(parts);
      expectsTable = word === "," && level.inFrom;
    }
  }
  return tables;
}

/** The FROM of `IS [NOT] DISTINCT FROM`. */
function comparesAt(tokens: readonly Token[], at: number): boolean {
  return keywordOf(tokens[at - 1]) === "DISTINCT" && /^(IS|NOT)$/.test(keywordOf(tokens[at - 2]));
}
