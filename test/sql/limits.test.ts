// Without its limit, each of these would overflow the stack or never end.
import { understand } from "./reading";

const times = (count: number, piece: (at: number) => string, separator: string) =>
  Array.from({ length: count }, (_, at) => piece(at)).join(separator);
const nest = (depth: number, open: string, inner: string, close = "") =>
  open.repeat(depth) + inner + close.repeat(depth);

const NESTED: Record<string, (depth: number) => string> = {
  brackets: (depth) => `SELECT ${nest(depth, "(", "1", ")")}`,
  calls: (depth) => `SELECT ${nest(depth, "abs(", "1", ")")}`,
  subqueries: (depth) => nest(depth, "SELECT * FROM (", "SELECT 1", ")"),
  "bracketed joins": (depth) => `SELECT 1 FROM ${nest(depth, "(", "orders", ")")}`,
  subscripts: (depth) => `SELECT ${nest(depth, "ints[", "0", "]")} FROM kinds`,
  CASE: (depth) => `SELECT ${nest(depth, "CASE WHEN true THEN ", "1", " END")}`,
  NOT: (depth) => `SELECT ${nest(depth, "NOT ", "true")}`,
  signs: (depth) => `SELECT ${nest(depth, "- ", "1")}`,
};
const CHAINED: Record<string, (length: number) => string> = {
  operators: (length) => `SELECT 1${" + 1".repeat(length)}`,
  casts: (length) => `SELECT 1${"::int".repeat(length)}`,
  unions: (length) => `SELECT 1${" UNION ALL SELECT 1".repeat(length)}`,
  joins: (length) => `SELECT 1 FROM refunds${" JOIN refunds".repeat(length)}`,
};

const messagesOf = (sql: string) => understand(sql).problems.map(({ message }) => message);

test.each(Object.entries(NESTED))("%s nest 100 deep, and no deeper", (_, make) => {
  expect(messagesOf(make(100))).toEqual([]);
  expect(messagesOf(make(5000))).toEqual(["the SQL is nested more than 100 deep"]);
});

test.each(Object.entries(CHAINED))("%s chain 1,000 long, and no longer", (_, make) => {
  expect(messagesOf(make(1000))).toEqual([]);
  expect(messagesOf(make(1001))).toEqual(["more than 1000 operators, joins or unions are chained"]);
});

test("chains inside chains add up, and chains side by side don't", () => {
  const sum = " + 1".repeat(400);
  expect(messagesOf(`SELECT ${nest(90, "(", "1", `${sum})`)}`)).toEqual([expect.stringContaining("chained")]);
  expect(messagesOf(`SELECT ${times(10, () => `1${sum}`, ", ")}`)).toEqual([]);
});

test("long lists are fine", () => {
  expect(messagesOf(`SELECT 1 FROM orders WHERE ${times(10_000, (at) => `id = ${at}`, " OR ")}`)).toEqual([]);
  expect(messagesOf(`SELECT 1 FROM orders WHERE id IN (${times(30_000, String, ",")})`)).toEqual([]);
});

test("text past 200,000 characters is refused, and `reads` is no way round", () => {
  const sql = "SELECT 1".padEnd(200_000);
  expect(messagesOf(sql)).toEqual([]);
  expect(understand(`${sql} `)).toMatchObject({
    unreadable: false,
    problems: [{ message: "the SQL has 200001 characters; the limit is 200000" }],
  });
});

test.each([
  `WITH t0 AS (SELECT 1), ${times(60, (at) => `t${at + 1} AS (SELECT * FROM t${at}, t${at})`, ", ")} SELECT 1`,
  nest(60, "SELECT *, * FROM (", "SELECT * FROM missing", ")"),
  nest(45, "WITH RECURSIVE r AS (SELECT * FROM (", "SELECT 1", ") UNION ALL SELECT * FROM r) SELECT * FROM r"),
])("work that doubles at each step is cut short (%#)", (sql) => {
  expect(messagesOf(sql)).toEqual(["the query has too many columns in all to be checked"]);
});

test("a type that doubles at each step is left open", () => {
  const { columns } = understand(`SELECT 1 a0, ${times(60, (at) => `struct(a${at} x, a${at} y) a${at + 1}`, ", ")}`);
  expect(columns[1]!.type).toBe("struct<x:int,y:int>");
  expect(columns.at(-1)!.type).toBeUndefined();
});
