import { blueprintOf, DAILY, HEAD, SHOP, soleError } from "../support/project";

const TABLES = SHOP.replace(HEAD, "");

test("a product over several files is the product of one", async () => {
  const files = {
    "products/shop.yaml": `${HEAD}include: [shop/**/*.yaml, shop.models.yml]\n`,
    "products/shop/deep/orders.yaml": TABLES,
    "products/shop.models.yml": DAILY,
  };
  expect(await blueprintOf(files)).toEqual(await blueprintOf(SHOP + DAILY));
});

test("a model's `file` is relative to the file that names it", async () => {
  const files = {
    "products/shop.yaml": `${SHOP}include: shop/*.yaml\n`,
    "products/shop/daily.yaml": DAILY.replace(/sql: .*/, "file: daily.sql"),
    "products/shop/daily.sql": /sql: (.*)/.exec(DAILY)![1]!,
  };
  expect(await blueprintOf(files)).toEqual(await blueprintOf(SHOP + DAILY));
});

test.each([
  ["a pattern that matches nothing", "▶shpo/*.yaml", DAILY, "unreadable-file"],
  ["a pattern that leaves the folder", "▶../*.yaml", DAILY, "unreadable-file"],
  ["a table declared twice", "shop/*.yaml", TABLES.replace("web.", "▶web."), "names-unique"],
  ["a key that can't be included", "shop/*.yaml", "▶owner: me\n", "invalid-value"],
  ["a fault in an included file", "shop/*.yaml", DAILY.replace("sum(", "sum(▶x"), "unknown-column"],
])("%s is one error at its place", async (_, pattern, part, rule) => {
  await soleError({ "products/shop.yaml": `${SHOP}include: ${pattern}\n`, "products/shop/part.yaml": part }, rule);
});
