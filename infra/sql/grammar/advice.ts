import { keywordOf, type Token } from "../tokens";

const CLAUSE = /^(FROM|WHERE|GROUP|HAVING|QUALIFY|UNION|ORDER|LIMIT)$/;

/** The likeliest way to mend SQL whose reading stopped at `token`. */
export function adviceAt(token: Token, previous: Token | undefined, isMidway: boolean): string {
  const word = keywordOf(token);
  if (/^[‘’“”]$/.test(word)) return "use the plain quote ' instead";
  if (word === "{" || word === "$") return "write the name or value itself: there are no templates or variables";
  if (word === "|>") return "write the query without pipe syntax";
  if (keywordOf(previous) === ",") return "remove the comma before it, or add what is missing";
  if (isMidway) return "add what is missing; a name that is also a keyword needs back-ticks";
  if (CLAUSE.test(word))
    return "put the clauses in order: FROM, WHERE, GROUP BY, HAVING, QUALIFY, UNION, ORDER BY, LIMIT";
  return "look for a missing comma, operator or keyword before it";
}
