/** Spark reserves almost no word, so what a word is depends on those that follow it. */
import { isName } from "../tokens";
import type { Cursor } from "./cursor";

const wordSet = (words: string): ReadonlySet<string> => new Set(words.split(" "));

/** Spark would take these as names too, but they are far more often a slip. */
const RESERVED = wordSet("SELECT FROM WHERE HAVING QUALIFY JOIN ON UNION AND OR AS WHEN THEN ELSE DISTINCT FOR");
const OPERATORS = wordSet("AND OR IS IN NOT BETWEEN LIKE ILIKE RLIKE REGEXP DIV AS");
const BEFORE_BY = wordSet("GROUP ORDER SORT CLUSTER DISTRIBUTE");
const NO_TABLE_ALIAS = wordSet("ANTI CROSS FULL INNER LATERAL LEFT NATURAL RIGHT SEMI USING");
const CLAUSES = wordSet("LIMIT UNION INTERSECT EXCEPT MINUS");

/** Whether a name stands here that can start an expression or be a table's. */
export function seesName(cursor: Cursor, ahead = 0): boolean {
  if (!isName(cursor.token(ahead))) return false;
  const [word, next] = [cursor.word(ahead), cursor.word(ahead + 1)];
  return next === "." || !(RESERVED.has(word) || (next === "BY" && BEFORE_BY.has(word)));
}

/** Whether a column's alias stands here without AS. */
export function seesAlias(cursor: Cursor): boolean {
  return seesName(cursor) && !seesClause(cursor, 0);
}

export function seesTableAlias(cursor: Cursor): boolean {
  const isPivot = /^(UN)?PIVOT$/.test(cursor.word()) && /^(\(|INCLUDE|EXCLUDE)$/.test(cursor.word(1));
  return seesAlias(cursor) && !NO_TABLE_ALIAS.has(cursor.word()) && !isPivot;
}

/** Whether a query starts here, and not an expression or a join that merely starts with a subquery. */
export function seesQuery(cursor: Cursor, ahead = 0): boolean {
  for (; cursor.word(ahead) === "("; ahead++) {
    const after = cursor.pastBrackets(ahead);
    if (cursor.word(after) !== ")" && !seesClause(cursor, after)) return false;
  }
  const word = cursor.word(ahead);
  if (word === "SELECT" || word === "FROM") return cursor.word(ahead + 1) !== ".";
  return (word === "WITH" || word === "VALUES" || word === "TABLE") && seesOperand(cursor, ahead + 1);
}

/** Whether what stands here can only be an operand, so that the word before it is no name. */
export function seesOperand(cursor: Cursor, ahead: number): boolean {
  const token = cursor.token(ahead);
  if (token?.kind === "symbol") return token.text === "(";
  return token !== undefined && !OPERATORS.has(cursor.word(ahead)) && !RESERVED.has(cursor.word(ahead));
}

function seesClause(cursor: Cursor, ahead: number): boolean {
  const word = cursor.word(ahead);
  if (word === "WINDOW") return isName(cursor.token(ahead + 1)) && cursor.word(ahead + 2) === "AS";
  if (word === "OFFSET") return seesOperand(cursor, ahead + 1);
  if (word === "LATERAL") return cursor.word(ahead + 1) === "VIEW";
  return CLAUSES.has(word) || (BEFORE_BY.has(word) && cursor.word(ahead + 1) === "BY");
}
