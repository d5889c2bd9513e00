import fc from "fast-check";
import { planTableChange, type TableDefinition } from "../../infra/blueprint";
import type { Alteration, ColumnShape } from "../../infra/sql/ddl";

/** `a:int!` is a NOT NULL int, and `b<a:int` a column that was called `a`. */
function table(columns: string, more: Partial<TableDefinition> = {}): TableDefinition {
  const shaped = columns.split(" ").map((column) => {
    const [names, type] = column.replace("!", "").split(":");
    const [name, ...renamedFrom] = names!.split("<");
    return {
      name: name!,
      type: type!,
      nullable: !column.endsWith("!"),
      ...(renamedFrom.length > 0 && { renamedFrom }),
    };
  });
  const address = { catalog: "shop_prd", schema: "silver", name: "tb_x", owner: "o", declaredAs: "web.x" };
  return {
    ...address,
    columns: shaped,
    clusterBy: ["a"],
    key: [],
    properties: {},
    rebuildable: false,
    lifecycle: "kept",
    ...more,
  };
}

const STORED = table("a:int b:date c:string");

test.each([
  ["nothing", table("a:int b:date c:string"), []],
  ["a name's letter case", table("A:int b:date c:string"), []],
  ["a new column", table("a:int d:string b:date c:string"), ["add"]],
  ["the first column to the end", table("b:date c:string a:int"), ["move"]],
  ["a wider type", table("a:bigint b:date c:string"), ["properties", "widen"]],
  ["the clustering", table("a:int b:date c:string", { clusterBy: ["b"] }), ["cluster"]],
  ["a clustering column's name", table("z<a:int b:date c:string", { clusterBy: ["z"] }), ["rename"]],
  ["a name that a stack missed", table("a:int z<b<y:date c:string"), ["rename"]],
  ["a retired column", table("a:int c:string", { retiredColumns: ["B"] }), ["drop"]],
])("a change of %s takes the least DDL", (_, wanted, kinds) => {
  const { alterations, refusals } = planTableChange(STORED, wanted);
  expect([alterations.map(({ kind }) => kind), refusals]).toEqual([kinds, []]);
});

test.each([
  ["a dropped column", table("a:int c:string"), /would be dropped.*`medallion retire shop web.x.b`/],
  ["an undeclared rename", table("a:int z:date c:string"), /`z`, give that column `renamedFrom: b`/],
  ["a narrower type", table("a:smallint b:date c:string"), /may not fit smallint/],
  ["a rename to a narrower type", table("z<a:smallint b:date c:string"), /may not fit smallint/],
  ["another key", table("a:int b:date c:string", { key: ["a"] }), /key of `web.x` would change from none to \(a\)/],
  ["another name", table("a:int b:date c:string", { name: "tb_y" }), /renamedFrom/],
  ["a model in its place", table("a:int b:date c:string", { rebuildable: true }), /overwritten/],
  ["a dropped column, as the stack turns disposable", table("a:int c:string", { lifecycle: "disposable" }), /dropped/],
])("%s is refused, and nothing is sent", (_, wanted, why) => {
  const { statements, refusals } = planTableChange(STORED, wanted);
  expect([statements, refusals.map(({ message, fix }) => `${message}. ${fix}`)]).toEqual([
    [],
    [expect.stringMatching(why)],
  ]);
});

test("a new `required` depends on the stored rows, unless a default fills them", () => {
  const conditions = (wanted: TableDefinition) =>
    planTableChange(STORED, wanted).rowChecks.map(({ condition }) => condition);
  expect(conditions(table("a:int z<b:date! c:string d:int!"))).toEqual(["`b` IS NULL", "true"]);

  const filled = { ...STORED, columns: [...STORED.columns, { name: "d", type: "int", nullable: false, default: "0" }] };
  expect(conditions(filled)).toEqual([]);
  expect(planTableChange(STORED, filled).alterations.map(({ kind }) => kind)).toEqual([
    "add",
    "default",
    "fill",
    "require",
  ]);
});

test("a retired table is dropped under the name that it has, once", () => {
  const dropped = table("a:int", { name: "tb_first", lifecycle: "dropped" });
  expect(planTableChange(STORED, dropped).statements).toEqual(["DROP TABLE IF EXISTS `shop_prd`.`silver`.`tb_x`"]);
  expect(planTableChange(dropped, dropped).statements).toEqual([]);
  expect(planTableChange(dropped, STORED).action).toBe("create");
});

test("a model that was found, not made, loses no column", () => {
  const found = { ...STORED, rebuildable: true, lifecycle: undefined };
  expect(planTableChange(found, table("a:int b:date", { rebuildable: true })).refusals).toHaveLength(1);
});

function applied(columns: readonly ColumnShape[], alterations: readonly Alteration[]) {
  return alterations.reduce((now, change) => {
    const without = (name: string) => now.filter((column) => column.name !== name);
    const placed = (rest: readonly ColumnShape[], column: ColumnShape, after?: string) =>
      rest.toSpliced(rest.findIndex(({ name }) => name === after) + 1, 0, column);
    if (change.kind === "add") return placed(now, change.column, change.after);
    if (change.kind === "drop") return without(change.column);
    if (change.kind === "move")
      return placed(
        without(change.column),
        now.find(({ name }) => name === change.column)!,
        change.after,
      );
    if (change.kind !== "widen") return now;
    return now.map((column) => (column.name === change.column ? { ...column, type: change.type } : column));
  }, columns);
}

test("any change arrives at the wanted columns or is refused, and only a model ever loses one", () => {
  const column = fc.tuple(fc.constantFrom(..."abcdefg"), fc.constantFrom("int", "bigint", "string"));
  const anyColumns = fc
    .uniqueArray(column, { minLength: 1, selector: ([name]) => name })
    .map((columns) => columns.map((parts) => parts.join(":")).join(" "));
  const holds = fc.property(anyColumns, anyColumns, fc.boolean(), (before, after, rebuildable) => {
    const [current, wanted] = [before, after].map((columns) => table(columns, { clusterBy: [], rebuildable }));
    const { alterations, refusals } = planTableChange(current!, wanted!);
    expect(applied(current!.columns, alterations)).toEqual((refusals.length > 0 ? current : wanted)!.columns);
    expect(rebuildable ? refusals : alterations.filter(({ kind }) => kind === "drop")).toEqual([]);
  });
  fc.assert(holds, { seed: 3, numRuns: 3000 });
});
