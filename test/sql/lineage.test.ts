import { readQuery } from "../../infra/sql";
import { understand } from "./reading";

function lineageOf(sql: string) {
  const { columns, problems } = understand(sql);
  expect(problems).toEqual([]);
  const names = (sources: { table: string; column: string }[]) => sources.map((s) => `${s.table}.${s.column}`).sort();
  return Object.fromEntries(columns.map(({ name, sources }) => [name, names(sources).join(" ")]));
}

test.each<[string, string, Record<string, string>]>([
  [
    "a filter, a constant and count(*) derive from nothing",
    "SELECT status, 1 AS one, count(*) AS n, sum(total * quantity) AS t FROM orders WHERE id > 0 GROUP BY ALL",
    { status: "orders.status", one: "", n: "", t: "orders.quantity orders.total" },
  ],
  [
    "CTEs and subqueries",
    "WITH a(x) AS (SELECT lower(email) FROM customers), b AS (SELECT * FROM a) SELECT y FROM (SELECT x AS y FROM b)",
    { y: "customers.email" },
  ],
  [
    "a CTE that hides a table",
    "WITH orders AS (SELECT email AS status FROM customers) SELECT status FROM orders",
    { status: "customers.email" },
  ],
  [
    "a recursive CTE that moves a value one column each round",
    "WITH RECURSIVE r(a, b, c) AS (SELECT email, '', '' FROM customers UNION ALL SELECT a, a, b FROM r) SELECT c FROM r",
    { c: "customers.email" },
  ],
  [
    "a key of USING tells of both sides",
    "SELECT id, r.amount FROM orders LEFT JOIN refunds r USING (id)",
    { id: "orders.id refunds.id", amount: "refunds.amount" },
  ],
  [
    "a star without its exceptions",
    "SELECT r.* EXCEPT (customer_id), address.* EXCEPT (geo) FROM refunds r, customers",
    { id: "refunds.id", amount: "refunds.amount", city: "customers.address" },
  ],
  [
    "a star inside a function",
    "SELECT to_json(struct(*)) AS a, hash(c.* EXCEPT (email)) AS b FROM (SELECT name, email FROM customers) c",
    { a: "customers.email customers.name", b: "customers.name" },
  ],
  [
    "a lambda's parameter hides a column",
    "SELECT transform(tags, status -> concat(status, day)) AS x FROM orders",
    { x: "orders.day orders.tags" },
  ],
  [
    "a lateral alias, which a column of that name beats",
    "SELECT email AS e, upper(e) AS u, email AS name, upper(name) AS n FROM customers",
    { e: "customers.email", u: "customers.email", name: "customers.email", n: "customers.name" },
  ],
  [
    "conditions inside a value",
    "SELECT CASE WHEN id > 1 THEN 1 END AS c, count(*) FILTER (WHERE day > '2024') AS n FROM orders GROUP BY ALL",
    { c: "orders.id", n: "orders.day" },
  ],
  [
    "windows, named or not",
    "SELECT rank() OVER (PARTITION BY status ORDER BY day) AS r, sum(total) OVER w AS t FROM orders WINDOW w AS (ORDER BY id)",
    { r: "orders.day orders.status", t: "orders.id orders.total" },
  ],
  [
    "set operations go by position",
    "SELECT id AS a, status AS b FROM orders UNION ALL SELECT customer_id, email FROM customers",
    { a: "customers.customer_id orders.id", b: "customers.email orders.status" },
  ],
  [
    "subqueries as values",
    "SELECT (SELECT max(email) FROM customers) AS m, EXISTS (SELECT 1 FROM refunds r WHERE r.id = o.id) AS e FROM orders o",
    { m: "customers.email", e: "orders.id refunds.id" },
  ],
  [
    "generators",
    "SELECT line.sku, explode(tags) AS tag FROM orders LATERAL VIEW explode(lines) l AS line",
    { sku: "orders.lines", tag: "orders.tags" },
  ],
  [
    "a pivot",
    "SELECT * FROM refunds PIVOT (sum(amount) FOR id IN (1 AS one))",
    { customer_id: "refunds.customer_id", one: "refunds.amount refunds.id" },
  ],
  [
    "an unpivot",
    "SELECT k, v FROM customers UNPIVOT (v FOR k IN (name, email))",
    { k: "", v: "customers.email customers.name" },
  ],
  [
    "functions that are not known",
    "SELECT main.udf.score(email).band AS band, x FROM customers, LATERAL main.udf.parts(name)",
    { band: "customers.email", x: "customers.name" },
  ],
])("lineage: %s", (_, sql, expected) => expect(lineageOf(sql)).toEqual(expected));

test.each([
  ["SELECT * FROM a.x JOIN `b`.`y z` ON true, p.c.z", "a.x, b.y z, p.c.z"],
  ["SELECT (SELECT 1 FROM a.x) FROM b.y WHERE id IN (TABLE c.z) ORDER BY (FROM d.w SELECT 1)", "a.x, b.y, c.z, d.w"],
  ["WITH x AS (SELECT * FROM x), unused AS (SELECT * FROM a.x) SELECT * FROM X", "x, a.x"],
  ["SELECT * FROM (WITH x AS (SELECT 1) SELECT * FROM x), x", "x"],
  ["SELECT extract(YEAR FROM t.day), 'FROM a.b', a IS DISTINCT FROM t.b FROM range(3) t -- JOIN c.d", ""],
  ["SELECT * FROM a.x VERSION AS OF 3 t JOIN b.y TIMESTAMP AS OF current_date() - INTERVAL 1 DAY", "a.x, b.y"],
  ["FROM a.x, b.y |> JOIN c.z ON p IS DISTINCT FROM q.r |> SELECT t.a, t.b, trim('x' FROM t.c)", "a.x, b.y, c.z"],
  ["SELECT * FROM ai_forecast(TABLE(gold.tb_x), horizon => '2030-01-01')", "gold.tb_x"],
])("the tables of %s", (sql, expected) => {
  const names = readQuery(sql).tables.map(({ parts }) => parts.join("."));
  expect(names.join(", ")).toBe(expected);
});

test("a table that is not known has any column, and nothing follows from it", () => {
  expect(understand("SELECT x.a, b, o.id FROM missing x JOIN orders o USING (id) GROUP BY d")).toMatchObject({
    problems: [],
    complete: true,
    columns: [{ type: undefined }, { type: undefined }, { type: "bigint" }],
  });
  expect(understand("SELECT * FROM missing").complete).toBe(false);
});

test.each([
  ["SELECT unix_timestamp(placed_at), o.current_date, 'now()' AS current_user FROM orders o", true],
  ["SELECT current_date", false],
  ["SELECT unix_timestamp()", false],
  ["SELECT * FROM orders ORDER BY RAND()", false],
  ["SELECT * FROM orders TABLESAMPLE (1 PERCENT)", false],
])("whether the same input gives the same rows: %s", (sql, expected) => {
  expect(readQuery(sql).deterministic).toBe(expected);
});
