/** Reads what holds no expression inside it: literals, dotted names, stars and JSON paths. */
import { spanOf, type Literal, type Name, type Star } from "../syntax";
import { isName, keywordOf, unquote, type Token } from "../tokens";
import { BINARY, BOOLEAN, DATE, STRING, TIMESTAMP, VOID, type Inferred } from "../typing/data-type";
import { intervalType, numberType } from "../typing/literals";
import { startsQuery, wordsAt } from "./phrases";

export interface Read<T> {
  value: T;
  next: number;
}

const TYPED_STRINGS = new Map<string, Inferred>([
  ["DATE", DATE],
  ["TIMESTAMP", TIMESTAMP],
  ["TIMESTAMP_LTZ", TIMESTAMP],
  ["TIMESTAMP_NTZ", { kind: "timestamp_ntz" }],
  ["TIME", undefined],
  ["X", BINARY],
]);
const UNIT = /^(YEAR|MONTH|WEEK|DAY|HOUR|MINUTE|SECOND|MILLISECOND|MICROSECOND)S?$/;

export function nameOf(token: Token): Name {
  return { text: unquote(token), start: token.start, end: token.end };
}

export function readLiteral(tokens: readonly Token[], at: number): Read<Literal> | undefined {
  const token = tokens[at];
  const keyword = keywordOf(token);
  const upTo = (next: number, type: Inferred, value?: string): Read<Literal> => ({
    value: { kind: "literal", type, value, ...spanOf(tokens.slice(at, next)) },
    next,
  });
  if (token?.kind === "number") return upTo(at + 1, numberType(token.text), token.text);
  const following = tokens[at + 1];
  // The sign belongs to the number: -2147483648 is an int, though 2147483648 is not.
  if (keyword === "-" && following?.kind === "number")
    return upTo(at + 2, numberType(`-${following.text}`), `-${following.text}`);
  if (token?.kind === "string") {
    let next = at;
    while (tokens[next]?.kind === "string") next++;
    return upTo(next, STRING, tokens.slice(at, next).map(unquote).join(""));
  }
  if (keyword === "NULL") return upTo(at + 1, VOID);
  if (keyword === "TRUE" || keyword === "FALSE") return upTo(at + 1, BOOLEAN, keyword.toLowerCase());
  if (TYPED_STRINGS.has(keyword) && following?.kind === "string") return upTo(at + 2, TYPED_STRINGS.get(keyword));
  if (keyword !== "INTERVAL") return undefined;
  const units = readIntervalUnits(tokens, at + 1);
  if (units.value.length > 0) return upTo(units.next, intervalType(units.value));
  if (following?.kind !== "string") return undefined;
  const words = unquote(following).toUpperCase().split(/\s+/);
  return upTo(at + 2, intervalType(words.flatMap((word) => UNIT.exec(word)?.[1] ?? [])));
}

function readIntervalUnits(tokens: readonly Token[], next: number): Read<string[]> {
  const units: string[] = [];
  for (;;) {
    const amount = wordsAt(tokens, next, "-") || wordsAt(tokens, next, "+") ? next + 1 : next;
    const kind = tokens[amount]?.kind;
    const leads = kind === "number" || kind === "string" || (units.length > 0 && wordsAt(tokens, amount, "TO"));
    const unit = leads ? UNIT.exec(keywordOf(tokens[amount + 1]))?.[1] : undefined;
    if (unit === undefined) return { value: units, next };
    units.push(unit);
    next = amount + 2;
  }
}

/** `a`, `a.b.c`; no parts where there is no name. */
export function readNames(tokens: readonly Token[], at: number): Read<Name[]> {
  const parts: Name[] = [];
  for (let token = tokens[at]; isName(token); token = wordsAt(tokens, at + 1, ".") ? tokens[(at += 2)] : undefined) {
    parts.push(nameOf(token));
    if (!wordsAt(tokens, at + 1, ".") || !isName(tokens[at + 2])) return { value: parts, next: at + 1 };
  }
  return { value: parts, next: at };
}

/** `*` or `t.*`, with its EXCEPT list. */
export function readStar(tokens: readonly Token[], at: number): Read<Star> | undefined {
  const qualifier = readNames(tokens, at);
  const marks = qualifier.value.length > 0 ? [".", "*"] : ["*"];
  if (!wordsAt(tokens, qualifier.next, ...marks)) return undefined;
  const afterStar = qualifier.next + marks.length;
  const { value: except, next } = readExcept(tokens, afterStar) ?? { value: [], next: afterStar };
  return { value: { kind: "star", qualifier: qualifier.value, except, ...spanOf(tokens.slice(at, next)) }, next };
}

function readExcept(tokens: readonly Token[], at: number): Read<Name[][]> | undefined {
  if (!wordsAt(tokens, at, "EXCEPT", "(") || startsQuery(tokens, at + 2)) return undefined;
  const columns: Name[][] = [];
  let next = at + 1;
  do {
    const names = readNames(tokens, next + 1);
    if (names.value.length === 0) return undefined;
    columns.push(names.value);
    next = names.next;
  } while (wordsAt(tokens, next, ","));
  return wordsAt(tokens, next, ")") ? { value: columns, next: next + 1 } : undefined;
}

/** Where the path that follows the colon of `raw:items[0].price` ends. */
export function jsonPathEnd(tokens: readonly Token[], at: number): number {
  let next = isName(tokens[at]) ? at + 1 : at;
  for (;;) {
    if (wordsAt(tokens, next, ".") && isName(tokens[next + 1])) next += 2;
    else if (wordsAt(tokens, next, "[") && wordsAt(tokens, next + 2, "]") && !isName(tokens[next + 1])) next += 3;
    else return next;
  }
}

/** The index of the bracket that closes the one we are inside, or of the end. */
export function closingBracket(tokens: readonly Token[], at: number): number {
  for (let depth = 0; at < tokens.length; at++) {
    if (wordsAt(tokens, at, "(")) depth++;
    else if (wordsAt(tokens, at, ")") && depth-- === 0) break;
  }
  return at;
}

const BOUND = String.raw`(UNBOUNDED|0|INTERVAL( \S+)+?|\(( \S+)+? \)) (PRECEDING|FOLLOWING)|CURRENT ROW`;
const FRAME = new RegExp(`^(ROWS|RANGE) (BETWEEN (${BOUND}) AND (${BOUND})|${BOUND})$`);

/** Where a window's frame, such as `ROWS 2 PRECEDING`, ends. It holds constants only, so nothing is kept of it. */
export function windowFrameEnd(tokens: readonly Token[], at: number): number | undefined {
  if (!wordsAt(tokens, at, "ROWS") && !wordsAt(tokens, at, "RANGE")) return undefined;
  const end = closingBracket(tokens, at);
  const words = tokens.slice(at, end).map((token) => keywordOf(token) || "0");
  return words.length < 40 && FRAME.test(words.join(" ").replaceAll("- 0", "0")) ? end : undefined;
}

/** Where `VERSION AS OF 3` or `TABLESAMPLE (5 PERCENT)` ends: both choose rows, not columns. */
export function tableOptionEnd(tokens: readonly Token[], at: number): number | undefined {
  if (wordsAt(tokens, at, "TABLESAMPLE", "(") || wordsAt(tokens, at, "REPEATABLE", "("))
    return closingBracket(tokens, at + 2) + 1;
  const start = wordsAt(tokens, at, "FOR") ? at + 1 : at;
  if (!/^(VERSION|TIMESTAMP|SYSTEM_VERSION|SYSTEM_TIME)$/.test(keywordOf(tokens[start]))) return undefined;
  return wordsAt(tokens, start + 1, "AS", "OF") ? readLiteral(tokens, start + 3)?.next : undefined;
}
