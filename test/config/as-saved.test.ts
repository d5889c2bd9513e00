import { blueprintOf, DAILY, SHOP } from "../support/project";

const CLEAN = `description: Preço – “médio” em €\n${SHOP}${DAILY}`;
const utf16 = (text: string) => Buffer.from(`\uFEFF${text}`, "utf16le");
const windows1252 = (text: string) =>
  Buffer.from(
    text.replace(/[–“”€]/g, (c) => ({ "–": "\x96", "“": "\x93", "”": "\x94", "€": "\x80" })[c]!),
    "latin1",
  );

test.each([
  ["a byte order mark", `\uFEFF${CLEAN}`],
  ["CRLF", CLEAN.replaceAll("\n", "\r\n")],
  ["UTF-16", utf16(CLEAN.replaceAll("\n", "\r\n"))],
  ["UTF-16, big-endian", utf16(CLEAN).swap16()],
  ["Windows-1252", windows1252(CLEAN)],
  ["a leading document marker", `---\n${CLEAN}`],
  [
    "types in other letter cases",
    CLEAN.replace("string required", "STRING Required").replace("decimal(12,2)", "Decimal(12, 2)"),
  ],
  ["anchors", CLEAN.replace("By: dt_order", "By: &day dt_order").replace("clusterBy: dt_order", "clusterBy: *day")],
  ["a merge key", CLEAN.replace("    key: id_order", "    <<: { key: id_order, clusterBy: overridden }")],
])("a file with %s gives the same blueprint", async (_, saved) => {
  expect(await blueprintOf({ "products/shop.yaml": saved })).toEqual(await blueprintOf(CLEAN));
});

test("the file's name and extension change nothing that is deployed", async () => {
  const [moved] = (await blueprintOf({ "products/Other Name.YML": CLEAN, "products/._junk.yaml": "\0" })).products;
  expect({ ...moved, file: "products/shop.yaml" }).toEqual((await blueprintOf(CLEAN)).products[0]);
});

test("what YAML would read as a boolean, a date or a number stays the text that was written", async () => {
  const tags = "tags: { a: no, b: 2024-01-01, c: 1.10, d: true, e: 007 }\n";
  const [product] = (await blueprintOf(SHOP + tags)).products;
  expect(product!.jobs[0]!.tags).toMatchObject({ a: "no", b: "2024-01-01", c: "1.10", d: "true", e: "007" });
});

test("NULL in a list of values is the text NULL", async () => {
  const withNulls = (list: string) => blueprintOf(SHOP.replace("files: csv", `files: csv, nulls: ${list}`));
  expect(await withNulls("[NULL, N/A]")).toEqual(await withNulls('["NULL", "N/A"]'));
});
