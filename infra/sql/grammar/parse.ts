import { didYouMean, problemAt, type Span, type SqlProblem } from "../problem";
import { spanOf, type Expression, type Name, type QueryNode } from "../syntax";
import { codeTokens, keywordOf, type Token } from "../tokens";
import { malformed, substitutions, tooLong } from "./guards";
import { LeafReader } from "./leaf-reader";
import { parseSketch, type Node } from "./library";
import { outline } from "./outline";
import { KEYWORDS } from "./phrases";
import { QueryReader } from "./queries";
import { Unreadable } from "./sketch";

export interface Parsed<Tree> {
  /** Without comments. */
  tokens: Token[];
  problems: SqlProblem[];
  /** The grammar gave up on text that may be valid. */
  unreadable: boolean;
  read?: { tree: Tree; tables: Name[][]; parameters: (Span & { name: string })[] };
}

export function parseQuery(sql: string): Parsed<QueryNode> {
  return parse(sql, "query", (node, reader) => reader.query(node));
}

export function parseExpression(sql: string): Parsed<Expression> {
  return parse(sql, "expression", (node, reader) => {
    const [only] = "select" in node ? node.select.expressions : [];
    if (!only) throw new Unreadable(undefined);
    return reader.expressions.read(only);
  });
}

function parse<Tree>(
  sql: string,
  as: "query" | "expression",
  convert: (node: Node, reader: QueryReader) => Tree,
): Parsed<Tree> {
  const overLimit = tooLong(sql);
  if (overLimit) return { tokens: [], problems: [overLimit], unreadable: false };
  const tokens = codeTokens(sql);
  while (as === "query" && keywordOf(tokens.at(-1)) === ";") tokens.pop();
  const certain = malformed(tokens, as);
  const problems = certain ? [certain] : sql.includes("${") ? substitutions(tokens) : [];
  if (problems.length > 0) return { tokens, problems, unreadable: false };
  try {
    const sketch = outline(tokens, as, problems);
    const leaves = new LeafReader(sketch);
    const reader = new QueryReader(leaves);
    const tree = convert(parseSketch(sketch), reader);
    leaves.requireAllRead();
    const parameters = sketch.leaves.flatMap((leaf) =>
      leaf.kind === "value" && leaf.expression.kind === "parameter"
        ? [{ name: leaf.expression.name, start: leaf.start, end: leaf.end }]
        : [],
    );
    return { tokens, problems, unreadable: false, read: { tree, tables: reader.tables, parameters } };
  } catch (error) {
    if (!(error instanceof Unreadable)) throw error;
    return { tokens, problems: [syntaxProblem(error, tokens)], unreadable: true };
  }
}

function syntaxProblem({ at, reason }: Unreadable, tokens: readonly Token[]): SqlProblem {
  const index = at ? tokens.findIndex((token) => token.end > at.start) : -1;
  const [previous, token] = [tokens[index - 1], tokens[index]];
  if (!token)
    return problemAt(
      spanOf(tokens.slice(0, 1)),
      "sql-syntax",
      reason ?? "this SQL cannot be read",
      "write it more simply, naming its parts with WITH",
    );
  // A misspelt keyword passes for an alias, so the grammar stops one word later.
  for (const suspect of [previous, token]) {
    const slip =
      suspect?.kind === "word" &&
      !KEYWORDS.includes(keywordOf(suspect)) &&
      suspect.text.length > 3 &&
      didYouMean(suspect.text, KEYWORDS);
    if (suspect && slip) return problemAt(suspect, "sql-syntax", `unexpected \`${suspect.text}\``, slip);
  }
  const shown = token.text.length > 40 ? `${token.text.slice(0, 40)}…` : token.text;
  return problemAt(token, "sql-syntax", reason ?? `unexpected \`${shown}\``, fixFor(previous, token, reason));
}

function fixFor(previous: Token | undefined, token: Token, reason: string | undefined): string {
  if (reason?.startsWith("one expression"))
    return "keep one expression, with no alias or clause; if this is a part of it, add the missing operator";
  if (reason) return "rewrite this part";
  if (/^[‘’“”]$/.test(token.text)) return "use the plain quote ' instead";
  if (token.text === "{") return "write the name or value itself: there are no templates";
  if (keywordOf(previous) === ",") return "remove the comma before it, or add what is missing";
  return "look for a missing comma, operator or keyword before it; a name that is also a keyword needs back-ticks";
}
