/** Faults that are certain from the tokens alone, whatever the grammar knows. */
import { didYouMean } from "../../suggest";
import { problemAt, type SqlProblem } from "../problem";
import { spanOf } from "../syntax";
import { keywordOf, type Token } from "../tokens";

const CLOSERS: Readonly<Record<string, string>> = { "(": ")", "[": "]" };
const WRITES = /^(INSERT|UPDATE|DELETE|MERGE)$/;

/** Spark replaces `${x}` before it parses, so even a string is not safe from it. */
export function substitutions(tokens: readonly Token[]): SqlProblem[] {
  return tokens.flatMap((token) => {
    const found = /\$\{\S{1,200}?\}/.exec(token.text);
    if (!found) return [];
    const start = token.start + found.index;
    const fix =
      token.kind === "string"
        ? "write `$\\{` for the characters themselves"
        : "write the name or value itself: there are no templates or variables";
    return [
      problemAt(
        { start, end: start + found[0].length },
        "sql-invalid",
        `Spark would replace \`${found[0]}\` with nothing`,
        fix,
      ),
    ];
  });
}

export function malformed(tokens: readonly Token[], as: "query" | "expression"): SqlProblem | undefined {
  if (tokens.length === 0)
    return problemAt(
      { start: 0, end: 0 },
      "sql-syntax",
      `the ${as} is empty`,
      as === "query" ? "write a SELECT" : "write an expression, or remove the key",
    );
  return (
    unclosed(tokens) ?? unbalanced(tokens) ?? semicolon(tokens, as) ?? (as === "query" ? notQuery(tokens) : undefined)
  );
}

function unclosed(tokens: readonly Token[]): SqlProblem | undefined {
  const last = tokens.at(-1);
  if (last?.kind !== "unclosed") return undefined;
  const opening = /^(\/\*|r?.)/i.exec(last.text)?.[0] ?? "";
  const [what, fix] =
    opening === "/*"
      ? ["comment", "end it with `*/`"]
      : opening === "`"
        ? ["name", "end it with a back-tick"]
        : ["string", "end it with its quote; a quote or backslash inside it needs a backslash"];
  return problemAt(
    { start: last.start, end: last.start + opening.length },
    "sql-syntax",
    `this ${what} is never closed`,
    fix,
  );
}

function unbalanced(tokens: readonly Token[]): SqlProblem | undefined {
  const open: Token[] = [];
  for (const token of tokens) {
    if (token.kind !== "symbol") continue;
    if (CLOSERS[token.text]) open.push(token);
    if (token.text !== ")" && token.text !== "]") continue;
    const opener = open.pop();
    if (!opener)
      return problemAt(
        token,
        "sql-syntax",
        `this \`${token.text}\` closes nothing`,
        "remove it, or add the opening one",
      );
    if (CLOSERS[opener.text] !== token.text) return neverClosed(opener);
  }
  const last = open.pop();
  return last && neverClosed(last);
}

function neverClosed(opener: Token): SqlProblem {
  return problemAt(
    opener,
    "sql-syntax",
    `this \`${opener.text}\` is never closed`,
    `add its \`${CLOSERS[opener.text]}\``,
  );
}

function semicolon(tokens: readonly Token[], as: "query" | "expression"): SqlProblem | undefined {
  const at = tokens.findIndex((token) => keywordOf(token) === ";");
  if (at < 0) return undefined;
  if (as === "expression")
    return problemAt(spanOf(tokens.slice(at, at + 1)), "sql-syntax", "an expression cannot hold `;`", "remove it");
  const second = tokens.slice(at).find((token) => keywordOf(token) !== ";");
  return (
    second &&
    problemAt(second, "sql-invalid", "a second statement starts here", "keep one query; name earlier steps with WITH")
  );
}

function notQuery(tokens: readonly Token[]): SqlProblem | undefined {
  const first = tokens.find((token) => keywordOf(token) !== "(");
  if (first && !/^(SELECT|WITH|FROM|VALUES|TABLE)$/.test(keywordOf(first))) {
    const slip = didYouMean(first.text, ["SELECT", "WITH"]);
    return problemAt(
      first,
      slip ? "sql-syntax" : "sql-invalid",
      `a query is expected, but this starts with \`${first.text}\``,
      slip ?? "write only the SELECT",
    );
  }
  const write = writingVerb(tokens);
  return (
    write &&
    problemAt(
      write,
      "sql-invalid",
      `a query is expected, but \`${write.text}\` changes a table`,
      "write only the SELECT",
    )
  );
}

/** `WITH x AS (…) DELETE FROM …` and `FROM t INSERT INTO …` start as queries do. */
function writingVerb(tokens: readonly Token[]): Token | undefined {
  let depth = 0;
  let hasSelected = false;
  for (const [at, token] of tokens.entries()) {
    const keyword = keywordOf(token);
    depth += Number(keyword === "(") - Number(keyword === ")");
    if (depth > 0) continue;
    hasSelected ||= keyword === "SELECT";
    if (keyword === "INSERT" && /^(INTO|OVERWRITE)$/.test(keywordOf(tokens[at + 1]))) return token;
    if (!hasSelected && WRITES.test(keyword) && keywordOf(tokens[at - 1]) === ")") return token;
  }
  return undefined;
}
