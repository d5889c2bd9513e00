/** Spark reserves almost no word, so a word is a keyword only as part of a phrase, in a place where it can stand. */
import { keywordOf, type Token } from "../tokens";

export interface Phrase {
  words: string[];
  /** What the grammar library is shown: one spelling for all phrases that give the same names, types and lineage. */
  shown: string;
  /** An `operator` and a `clause` are followed by an operand; a `suffix` is not. */
  role: "operator" | "clause" | "suffix";
}

/** `A|B` is either word, `A?` may be left out, and a final `(` must follow but is no part of the phrase. */
type Patterns = Readonly<Record<string, string>>;

const same = (...phrases: string[]): Patterns => Object.fromEntries(phrases.map((phrase) => [phrase, phrase]));

const AFTER_OPERAND = index({
  clause: {
    ...same("FROM", "WHERE", "GROUP BY", "HAVING", "QUALIFY", "WINDOW", "LIMIT", "OFFSET", "ORDER BY", "SORT BY"),
    ...same("CLUSTER BY", "DISTRIBUTE BY", "PARTITION BY", "CROSS JOIN", "NATURAL JOIN"),
    "UNION|INTERSECT|EXCEPT|MINUS ALL|DISTINCT?": "UNION",
    "INNER? JOIN": "JOIN",
    "LEFT OUTER? JOIN": "LEFT JOIN",
    "RIGHT OUTER? JOIN": "RIGHT JOIN",
    "FULL OUTER? JOIN": "FULL JOIN",
    "LEFT? SEMI|ANTI JOIN": "LEFT SEMI JOIN",
    "NATURAL INNER JOIN": "NATURAL JOIN",
    "NATURAL LEFT OUTER? JOIN": "NATURAL LEFT JOIN",
    "NATURAL RIGHT OUTER? JOIN": "NATURAL RIGHT JOIN",
    "NATURAL FULL OUTER? JOIN": "NATURAL FULL JOIN",
    "LATERAL VIEW OUTER?": "LATERAL VIEW",
  },
  operator: {
    ...same("AND", "OR", "AS", "ON", "WHEN", "THEN", "ELSE", "OVER", "FOR", "DIV", "WITHIN GROUP"),
    ...same("+", "-", "*", "/", "%", "&", "|", "^", "<<", "->"),
    "> > >?": "<<",
    "=|==|!=|<>|<|<=|>|>=|<=>": "=",
    "! <|>": "=",
    "IS NOT? DISTINCT FROM": "=",
    "NOT|!? LIKE|ILIKE|RLIKE|REGEXP": "=",
    ESCAPE: "=",
    "NOT|!? LIKE|ILIKE ANY|SOME|ALL (": "IN",
    "NOT|!? IN (": "IN",
    "NOT|!? BETWEEN": "BETWEEN",
    "USING (": "USING",
    "FILTER (": "FILTER",
    "PIVOT (": "PIVOT",
    "UNPIVOT (": "UNPIVOT",
    "UNPIVOT INCLUDE|EXCLUDE NULLS (": "UNPIVOT",
  },
  suffix: {
    END: "END",
    "IS NOT? NULL|TRUE|FALSE|UNKNOWN": "IS NULL",
    "ASC|DESC": "ASC",
    "NULLS FIRST|LAST": "NULLS FIRST",
    "IGNORE|RESPECT NULLS": "",
    "WITH ROLLUP|CUBE": "",
  },
});

const BEFORE_OPERAND = index({
  clause: {},
  operator: { "NOT|!": "NOT", "-|+": "-", "~": "~", CASE: "CASE", LATERAL: "LATERAL" },
  suffix: {},
});

/** Where an operand should be, these are far more often a slip than a name. */
export const RESERVED = new Set(
  "SELECT FROM WHERE HAVING QUALIFY JOIN ON UNION AND OR AS WHEN THEN ELSE DISTINCT".split(" "),
);

export const KEYWORDS = [
  ...RESERVED,
  "GROUP",
  "ORDER",
  "LIMIT",
  "INNER",
  "LEFT",
  "RIGHT",
  "USING",
  "BETWEEN",
  "PARTITION",
  "OVER",
  "WITH",
  "CASE",
];

export function phraseAfterOperand(tokens: readonly Token[], at: number): Phrase | undefined {
  if (keywordOf(tokens[at]) === "||") return { words: ["||"], shown: "||", role: "operator" };
  return match(AFTER_OPERAND, tokens, at);
}

export function phraseBeforeOperand(tokens: readonly Token[], at: number): Phrase | undefined {
  return match(BEFORE_OPERAND, tokens, at);
}

export function wordsAt(tokens: readonly Token[], at: number, ...words: string[]): boolean {
  return words.every((word, offset) => keywordOf(tokens[at + offset]) === word);
}

/** Whether a query starts here, under any number of opening parentheses. */
export function startsQuery(tokens: readonly Token[], at: number): boolean {
  while (wordsAt(tokens, at, "(")) at++;
  return (
    ["SELECT", "WITH", "FROM", "VALUES", "TABLE"].includes(keywordOf(tokens[at])) &&
    !/^[,.)]$/.test(keywordOf(tokens[at + 1]))
  );
}

type Index = ReadonlyMap<string, readonly (Phrase & { needs: string[] })[]>;

function match(phrases: Index, tokens: readonly Token[], at: number): Phrase | undefined {
  return phrases.get(keywordOf(tokens[at]))?.find((phrase) => wordsAt(tokens, at, ...phrase.needs));
}

function index(byRole: Readonly<Record<Phrase["role"], Patterns>>): Index {
  const phrases = (["clause", "operator", "suffix"] as const).flatMap((role) =>
    Object.entries(byRole[role]).flatMap(([pattern, shown]) =>
      spellings(pattern.split(" ")).map((needs) => ({
        needs,
        words: needs.filter((word) => word !== "("),
        shown,
        role,
      })),
    ),
  );
  const byFirstWord = new Map<string, typeof phrases>();
  for (const phrase of phrases.sort((a, b) => b.needs.length - a.needs.length)) {
    const first = phrase.needs[0] ?? "";
    byFirstWord.set(first, [...(byFirstWord.get(first) ?? []), phrase]);
  }
  return byFirstWord;
}

function spellings([first, ...rest]: string[]): string[][] {
  if (first === undefined) return [[]];
  const tails = spellings(rest);
  const words = first === "|" ? [first] : first.replace(/\?$/, "").split("|");
  return [...words.flatMap((word) => tails.map((tail) => [word, ...tail])), ...(first.endsWith("?") ? tails : [])];
}
