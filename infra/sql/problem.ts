import { distance } from "fastest-levenshtein";

/** UTF-16 offsets into the text that was given; `end` is past the last character. */
export interface Span {
  start: number;
  end: number;
}

export interface SqlProblem extends Span {
  rule: "sql-syntax" | "unknown-table" | "unknown-column" | "ambiguous-column" | "sql-invalid";
  message: string;
  fix: string;
}

export function problemAt(at: Span, rule: SqlProblem["rule"], message: string, fix: string): SqlProblem {
  return { rule, message, fix, start: at.start, end: at.end };
}

/** In the order of the text, and once each: a named window or an alias is resolved wherever it is used. */
export function inTextOrder(problems: readonly SqlProblem[]): SqlProblem[] {
  const byPlace = new Map(problems.map((problem) => [`${problem.start} ${problem.message}`, problem]));
  return [...byPlace.values()].sort((a, b) => a.start - b.start);
}

/** A suggestion, only when a name is close enough to be a slip of the hand. */
export function didYouMean(name: string, known: Iterable<string>): string | undefined {
  const written = name.toLowerCase();
  let best: string | undefined;
  let bestDistance = Math.min(Math.floor(written.length / 3), 4) + 1;
  for (const candidate of known) {
    const other = candidate.toLowerCase();
    const edits = isSwapOf(written, other) ? 1 : distance(written, other);
    if (edits < bestDistance) [best, bestDistance] = [candidate, edits];
  }
  return best === undefined ? undefined : `did you mean \`${best}\`?`;
}

function isSwapOf(a: string, b: string): boolean {
  let at = 0;
  while (at < a.length && a[at] === b[at]) at++;
  return at + 1 < a.length && a.slice(0, at) + a[at + 1] + a[at] + a.slice(at + 2) === b;
}

export function listNames(names: readonly string[]): string {
  const shown = names.slice(0, 8).map((name) => `\`${name}\``);
  return shown.join(", ") + (names.length > shown.length ? ` and ${names.length - shown.length} more` : "");
}

export function countOf(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}
