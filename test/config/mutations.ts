import fc from "fast-check";
import { isScalar, parseDocument, visit, type Scalar } from "yaml";

type Mutation = (text: string) => string;

const MARKS = [..."\t\n\r :,-#&*!|>'\"%@`{}[]()\\;.$<?=é😀\u2028\u00a0\uFEFF", ": ", "- ", "---\n", "<<: ", "/*", "--"];
const VALUES = [
  ...["", "~", "no", "true", "0", "-1", "1e999", ".nan", "0x1F", "2024-01-01", "[]", "{}", "[[a]]", "[~]", "{ a: b }"],
  ...["''", "' '", "'*'", "'.'", "a.b.c.d", "constructor", "toString", "__proto__", "dt_ingestion", "x".repeat(300)],
  ...[
    "decimal(15,2)",
    "array<",
    "struct<a:int>",
    "void",
    "required",
    "pii",
    "'`'",
    '"\\0"',
    '"\\ud800"',
    "!!binary aGk=",
  ],
  ...[
    "SELECT",
    "SELECT *",
    "SELECT 1; SELECT 2",
    "count(*)",
    "after taxi",
    "every 0 minutes",
    "'* * * * *'",
    "&a x",
    "*a",
  ],
];
const WORDS = [
  "",
  "SELECT",
  "FROM",
  "AS",
  "NULL",
  "*",
  "(",
  ")",
  "OVER ()",
  "DISTINCT",
  "JOIN",
  "CASE",
  "constructor",
  "0",
];

const position = fc.nat(1e6);
const pick = <Item>(items: readonly Item[], at: number) => items[at % items.length];
const splice = (text: string, start: number, end: number, put: string) => text.slice(0, start) + put + text.slice(end);

const characters = fc.tuple(position, fc.nat(3), fc.constantFrom("", ...MARKS)).map(
  ([at, cut, mark]): Mutation =>
    (text) =>
      splice(text, at % (text.length + 1), (at % (text.length + 1)) + cut, mark),
);

const LINE_EDITS: ((line: string, other: string) => string[])[] = [
  () => [],
  (line, other) => [line, other],
  (line) => [`  ${line}`],
  (line) => [line.replace("  ", "")],
];
const lines = fc
  .tuple(position, position, fc.constantFrom(...LINE_EDITS))
  .map(([at, from, edit]): Mutation => (text) => {
    const all = text.split("\n");
    return all.flatMap((line, index) => (index === at % all.length ? edit(line, pick(all, from)!) : line)).join("\n");
  });

/** These two keep the file valid YAML more often than not, and so reach the checks behind the parser. */
const scalars = fc
  .tuple(position, fc.oneof(fc.constantFrom(...VALUES), position))
  .map(([at, value]): Mutation => (text) => {
    const found: Scalar[] = [];
    visit(parseDocument(text), (_, node) => void (isScalar(node) && found.push(node)));
    const [start = 0, end = 0] = pick(found, at)?.range ?? [];
    const put = typeof value === "string" ? value : JSON.stringify(pick(found, value)?.value ?? null);
    return splice(text, start, end, text[end - 1] === "\n" ? `${put}\n` : put);
  });

const words = fc
  .tuple(position, fc.oneof(fc.constantFrom(...WORDS), position))
  .map(([at, word]): Mutation => (text) => {
    const found = [...text.matchAll(/\w+/g)];
    const old = pick(found, at);
    return old
      ? splice(text, old.index, old.index + old[0].length, typeof word === "string" ? word : pick(found, word)![0])
      : text;
  });

/** One to three slips of the kinds that an edit leaves in a YAML file. */
export const mutated = (text: string) =>
  fc
    .array(fc.oneof(characters, lines, { arbitrary: scalars, weight: 3 }, { arbitrary: words, weight: 3 }), {
      minLength: 1,
      maxLength: 3,
    })
    .map((mutations) => mutations.reduce((changed, mutate) => mutate(changed), text));
