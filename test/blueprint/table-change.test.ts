import fc from "fast-check";
import { planTableChange } from "../../infra/blueprint";
import type { Alteration, ColumnShape } from "../../infra/sql/ddl";

/** `a:int!` is a NOT NULL int. */
function table(columns: string, more = {}) {
  const shaped = columns.split(" ").map((column) => {
    const [name, type] = column.replace("!", "").split(":");
    return { name: name!, type: type!, nullable: !column.endsWith("!") };
  });
  return { columns: shaped, clusterBy: ["a"], key: [], properties: {}, ...more };
}

test.each([
  ["nothing", "a:int b:date", {}, []],
  ["a name's letter case", "A:int b:date", {}, []],
  ["a new column", "a:int c:string b:date", {}, ["add"]],
  ["the order", "b:date a:int", {}, ["move"]],
  ["a wider type", "a:bigint b:date", {}, ["properties", "widen"]],
  ["the clustering", "a:int b:date", { clusterBy: ["b"] }, ["cluster"]],
])("a change of %s takes the least DDL", (_, columns, more, kinds) => {
  const { alterations, refusals } = planTableChange(table("a:int b:date"), table(columns, more), false);
  expect([alterations.map(({ kind }) => kind), refusals]).toEqual([kinds, []]);
});

test.each([
  ["a dropped column", "a:int", {}, /`b` and its values would be dropped/],
  ["a renamed column", "a:int c:date", {}, /`b` and its values would be dropped/],
  ["a narrower type", "a:smallint b:date", {}, /may not fit smallint/],
  ["a newly required column", "a:int b:date!", {}, /can't become `required`/],
  ["another key", "a:int b:date", { key: ["a"] }, /key would change/],
])("%s is refused, and nothing is sent", (_, columns, more, why) => {
  const change = planTableChange(table("a:int b:date"), table(columns, more), false);
  expect(change).toEqual({ alterations: [], refusals: [expect.stringMatching(why)] });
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
  const column = fc.tuple(fc.constantFrom(..."abcde"), fc.constantFrom("int", "bigint", "string"));
  const anyTable = fc
    .uniqueArray(column, { minLength: 1, selector: ([name]) => name })
    .map((columns) => table(columns.map((parts) => parts.join(":")).join(" "), { clusterBy: [] }));
  const holds = fc.property(anyTable, anyTable, fc.boolean(), (current, wanted, rebuildable) => {
    const { alterations, refusals } = planTableChange(current, wanted, rebuildable);
    expect(applied(current.columns, alterations)).toEqual((refusals.length > 0 ? current : wanted).columns);
    expect(rebuildable ? refusals : alterations.filter(({ kind }) => kind === "drop")).toEqual([]);
  });
  fc.assert(holds, { seed: 3, numRuns: 2000 });
});
