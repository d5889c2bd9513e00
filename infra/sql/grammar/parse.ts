import { closest } from "../../suggest";
import { MAX_LENGTH, pastLimit } from "../limits";
import { attempt, Refusal, type SqlProblem } from "../problem";
import type { AcrossRows, Expression, Name, Parameter, QueryNode } from "../syntax";
import { codeTokens, keywordOf, type Token } from "../tokens";
import { Cursor } from "./cursor";
import { readExpression } from "./expressions";
import { malformed, substitutions } from "./guards";
import { readQueryNode } from "./queries";

export interface Parsed<Tree> {
  /** Without comments. */
  tokens: Token[];
  /** Empty if, and only if, the text was read. */
  problems: SqlProblem[];
  read?: { tree: Tree; tables: Name[][]; parameters: Parameter[]; acrossRows: AcrossRows[]; hasSubquery: boolean };
}

const KEYWORDS = `SELECT DISTINCT FROM WHERE GROUP ORDER BY HAVING QUALIFY LIMIT UNION JOIN INNER LEFT RIGHT OUTER CROSS
  USING AND NOT NULL LIKE BETWEEN CASE WHEN THEN ELSE END OVER PARTITION DESC INTERVAL LATERAL`.split(/\s+/);

export function parseQuery(sql: string): Parsed<QueryNode> {
  return parse(sql, "query", (cursor) => {
    const query = readQueryNode(cursor);
    return cursor.token() ? cursor.unexpected() : query;
  });
}

export function parseExpression(sql: string): Parsed<Expression> {
  return parse(sql, "expression", (cursor) => {
    const expression = readExpression(cursor);
    const extra = cursor.token();
    if (!extra) return expression;
    const fix = "keep one expression, with no alias or clause; if this is a part of it, add the missing operator";
    return cursor.giveUp(extra, `one expression is expected, but it is followed by \`${extra.text}\``, fix);
  });
}

function parse<Tree>(sql: string, as: "query" | "expression", read: (cursor: Cursor) => Tree): Parsed<Tree> {
  if (sql.length > MAX_LENGTH) {
    const message = `the SQL has ${sql.length} characters; the limit is ${MAX_LENGTH}`;
    return { tokens: [], problems: [pastLimit({ start: 0, end: 1 }, message).problem] };
  }
  const tokens = codeTokens(sql);
  while (as === "query" && keywordOf(tokens.at(-1)) === ";") tokens.pop();
  const certain = malformed(tokens, as);
  const problems = certain ? [certain] : sql.includes("${") ? substitutions(tokens) : [];
  if (problems.length > 0) return { tokens, problems };

  const cursor = new Cursor(tokens);
  const tree = attempt(() => read(cursor));
  if (tree instanceof Refusal) {
    const { problem } = tree;
    const slip = problem.rule === "sql-syntax" ? misspeltKeyword(cursor, read) : undefined;
    return { tokens, problems: [{ ...problem, ...slip }] };
  }
  const { tables, parameters, acrossRows, hasSubquery } = cursor;
  return { tokens, problems, read: { tree, tables, parameters, acrossRows, hasSubquery } };
}

/** A misspelt keyword passes for a name, so the grammar stops a little later. The proof is that mending it helps. */
function misspeltKeyword({ tokens, at: stop }: Cursor, read: (cursor: Cursor) => unknown): Partial<SqlProblem> {
  for (const at of [stop, stop - 1, stop - 2]) {
    const suspect = tokens[at];
    if (suspect?.kind !== "word" || suspect.text.length < 2 || KEYWORDS.includes(keywordOf(suspect))) continue;
    for (const text of KEYWORDS.filter((keyword) => closest(suspect.text, [keyword]))) {
      const mended = new Cursor(tokens.with(at, { ...suspect, text }));
      if (attempt(() => read(mended)) instanceof Refusal && mended.at <= stop + 2) continue;
      const { start, end } = suspect;
      return { start, end, message: `unexpected \`${suspect.text}\``, fix: `Did you mean \`${text}\`?` };
    }
  }
  return {};
}
