import { rowsAsJson } from "../../infra/cli/output/rows";

test.each([
  ["int", "7", 7],
  ["bigint", "9007199254740993", "9007199254740993"],
  ["double", "1.0E10", 1e10],
  ["double", "NaN", "NaN"],
  ["decimal(4,2)", "1.10", "1.10"],
  ["boolean", "false", false],
  ["string", "007", "007"],
  ["array<string>", '["a"]', ["a"]],
  ["int", null, null],
])("a %s written %s is %j in JSON", (type, text, value) => {
  expect(rowsAsJson({ columns: [{ name: "a", type }], rows: [[text]] })).toEqual([{ a: value }]);
});

test("no value is lost to a repeated column name", () => {
  const columns = ["a", "a", "a_2"].map((name) => ({ name, type: "int" }));
  expect(rowsAsJson({ columns, rows: [["1", "2", "3"]] })).toEqual([{ a: 1, a_3: 2, a_2: 3 }]);
});
