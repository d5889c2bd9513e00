// corpus.yaml holds the place of most problems. Here are their words, and those that Spark would not refuse.
import { resolveExpression } from "../../infra/sql";
import { tables } from "./corpus";
import { mark, understand } from "./reading";

test.each([
  ["SELECT totl FROM orders", "there is no column `totl`: Did you mean `total`?"],
  ["SELECT o.name FROM orders o, customers c", "`o` has no column `name`: Did you mean `c.name`?"],
  ["SELECT address.ctiy FROM customers", "the struct has no field `ctiy`: Did you mean `city`?"],
  ["SELECT r.id FROM orders o", "no table, alias or column here is called `r`: the tables here are called `o`"],
  ["SELECT id FROM orders o, refunds r", "`id` could be any of 2 columns: write `o.id` or `r.id`"],
  ["SELECT id FORM orders", "unexpected `FORM`: Did you mean `FROM`?"],
  ["SELECT 1 FROM a orders x", "unexpected `x`: look for a missing comma, operator or keyword before it"],
  ["SELECT summ(id) FROM orders", "unknown function `summ`: Did you mean `sum`?"],
  ["SELECT id::datetime FROM orders", "`datetime` is not a supported type: write `timestamp`"],
])("%s", (sql, expected) => {
  expect(understand(sql).problems.map(({ message, fix }) => `${message}: ${fix}`)).toEqual([expected]);
});

test.each([
  "«DROP» TABLE orders",
  "-- a note\n«INSERT» INTO orders SELECT * FROM orders",
  "WITH a AS (SELECT 1) «DELETE» FROM orders",
  "FROM refunds «INSERT» INTO orders SELECT *",
  "SELECT ';' FROM orders;; «DROP» TABLE orders",
  "FROM orders |> SELECT id; «DROP» TABLE orders",
  "SELECT '«${env}»' FROM orders",
  "«» -- nothing",
])("refused for certain: %j", (marked) => {
  const sql = marked.replace(/[«»]/g, "");
  const { problems, unreadable } = understand(sql);
  expect(problems.map((problem) => mark(sql, problem))).toEqual([marked]);
  expect(unreadable).toBe(false);
});

test("independent faults come at once, in the order of the text", () => {
  const sql = "SELECT a, sum(b) + 1 AS c, c * 2 AS d FROM orders WHERE e > 1 GROUP BY ALL ORDER BY d";
  expect(understand(sql).problems.map(({ start, end }) => sql.slice(start, end))).toEqual(["a", "b", "e"]);
});

describe("an expression over one row", () => {
  const read = (sql: string) => resolveExpression(sql, tables.orders);

  test("gives its type, and the columns that it uses as they were declared", () => {
    expect(read("exists(TAGS, day -> day = status) AND ID > 0 -- total")).toMatchObject({
      type: "boolean",
      uses: ["id", "status", "tags"],
      problems: [],
      aggregates: false,
      hasSubquery: false,
    });
  });

  test.each([
    ["sum(total) > 0", { aggregates: true }],
    ["lag(id) OVER (ORDER BY id)", { aggregates: true }],
    ["explode(tags)", { aggregates: true }],
    ["id IN (VALUES (1))", { hasSubquery: true, aggregates: false }],
  ])("tells when it reaches past the row: %s", (sql, expected) => expect(read(sql)).toMatchObject(expected));

  test.each(["id «AS» x", "id«,» total", "id > 0 «total» > 0", "id«;»", "id > «:least»", "1«)» OR (1", "id «FROM» t"])(
    "must be one expression: %s",
    (marked) => {
      const sql = marked.replace(/[«»]/g, "");
      expect(read(sql).problems.map((problem) => mark(sql, problem))).toEqual([marked]);
    },
  );

  test.each([
    ["cast(status AS INT) + status::int", ["try_cast", "try_cast"]],
    ["to_date(trim(status))", ["try_to_date"]],
    ["try_cast(status AS INT) + cast(id AS INT) + cast('1' AS INT) + length(cast(status AS STRING))", []],
  ])("notes casts of text that can raise: %s", (sql, expected) => {
    expect(read(sql).raisingCasts.map(({ safeName }) => safeName)).toEqual(expected);
  });
});
