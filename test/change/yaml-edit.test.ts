import fc from "fast-check";
import { parse, stringify } from "yaml";
import { removeKey, setKey } from "../../infra/config";

const TEXT = `# Orders.
tables:
  a:
    columns: { x: int,   y: "decimal(5,2)" }
    sql: |
      SELECT 1

  # The other one.
  b:
    key: [k]  # unique
owner: me`;

test("an edit leaves comments, spacing and quotes as they were", () => {
  expect(removeKey(TEXT, ["tables", "a", "columns", "x"])).toBe(TEXT.replace("x: int,   ", ""));
  expect(removeKey(TEXT, ["tables", "a"])).toBe(TEXT.replace(/ {2}a:[^]*SELECT 1\n/, ""));
  expect(removeKey(TEXT, ["tables", "c"])).toBe(TEXT);
  expect(setKey(TEXT, ["retired", "tables", "a"], "2026-01-02")).toBe(
    `${TEXT}\nretired:\n  tables:\n    a: 2026-01-02\n`,
  );
});

test("in block or flow style, an edit changes that key and no other", () => {
  const key = fc.constantFrom("a", "b", "c.d");
  const leaf = fc.constantFrom<unknown>("x", "two\nlines\n", ["y", "z"]);
  const map = (value: fc.Arbitrary<unknown>) => fc.dictionary(key, value, { minKeys: 1, noNullPrototype: true });
  const document = map(fc.oneof(leaf, map(leaf))).map((inner) => ({ first: 1, ...inner }) as any);
  const holds = fc.property(
    document,
    key,
    key,
    fc.constantFrom("block", "flow" as const),
    (data, outer, inner, collectionStyle) => {
      const text = stringify(data, { collectionStyle, aliasDuplicateObjects: false });
      const { [outer]: held, ...others } = data;
      const isMap = typeof held === "object" && !Array.isArray(held);
      expect(parse(setKey(text, [outer, inner], "new"))).toEqual({
        ...others,
        [outer]: { ...(isMap && held), [inner]: "new" },
      });
      const left = Object.entries(isMap ? held : {}).filter(([name]) => name !== inner);
      const expected = !isMap ? data : left.length > 0 ? { ...others, [outer]: Object.fromEntries(left) } : others;
      expect(parse(removeKey(text, [outer, inner]))).toEqual(expected);
    },
  );
  fc.assert(holds, { seed: 11, numRuns: 1000 });
});
