import { refusedLosses } from "../../infra/blueprint";
import { cli } from "../support/cli";
import { blueprintOf, makeProject, SHOP, soleError } from "../support/project";

const withSource = (keys: string, more = "") => SHOP.replace("{ files: csv }", `{ files: csv, ${keys} }${more}`);
const planOf = async (yaml: string) => (await blueprintOf(yaml)).products[0]!;

test.each([
  ["bucket: old", "s3://old/web"],
  ["bucket: old, path: exports/web/", "s3://old/exports/web"],
  ["bucket: old, path: /", "s3://old"],
  ["path: s3://old/exports/dt=1", "s3://old/exports/dt=1"],
])("%s adds a location and a volume over %s, and the right to read it", async (keys, url) => {
  const { storage, catalog } = await planOf(withSource(keys));
  expect(storage.references).toEqual([{ source: "web", name: "shop_local_source_web", url }]);
  expect(catalog.volumes).toMatchObject([{ name: "web", url }]);
  const onOld = JSON.parse(storage.role.policy).Statement.filter((one: any) => `${one.Resource}`.includes(":::old"));
  expect(onOld).toMatchObject([
    { Action: ["s3:GetBucketLocation", "s3:ListBucket"], Resource: ["arn:aws:s3:::old"] },
    { Action: "s3:GetObject", Resource: [`${url.replace("s3://", "arn:aws:s3:::")}/*`] },
  ]);
});

test.each([
  [
    "a folder in another source's",
    "bucket: old, path: a",
    "\n  zap: { files: csv, path: ▶s3://old/a/b }",
    "names-unique",
  ],
  ["a folder around another source's", "bucket: old", "\n  zap: { files: csv, path: ▶s3://old }", "names-unique"],
  ["a product's own bucket", "bucket: ▶ecs-dataops-shop-managed-local", "", "names-unique"],
  ["a folder of no bucket", "path: ▶exports", "", "invalid-value"],
  ["two buckets", "bucket: old, path: ▶s3://new/a", "", "invalid-value"],
  ["an address for a name", "bucket: ▶s3://old", "", "invalid-value"],
  ["a pattern, which IAM would widen", "bucket: old, path: ▶a/b*", "", "invalid-value"],
  ["a way up", "bucket: old, path: ▶a/../b", "", "invalid-value"],
])("%s is refused", async (_, keys, more, rule) => {
  await soleError(withSource(keys, more), rule);
});

test("folders that only start alike do not overlap", async () => {
  const { storage } = await planOf(withSource("bucket: old", "\n  web_two: { files: csv, bucket: old }"));
  expect(storage.references).toHaveLength(2);
});

test("one trigger can't watch two buckets", async () => {
  const second = "  pos.sales: { columns: { dt_sale: date }, clusterBy: dt_sale }\nschedule: ▶on arrival\n";
  await soleError(withSource("bucket: old", "\n  pos: { files: csv }") + second, "job-schedule");
});

test.each([
  [SHOP, withSource("bucket: old"), 1],
  [withSource("bucket: old"), SHOP, 1],
  [withSource("bucket: old"), withSource("bucket: old, path: new"), 1],
  [withSource("bucket: old"), withSource("path: s3://old/web/"), 0],
])("a deployed source may be respelt, and not moved (%#)", async (before, after, refusals) => {
  expect(refusedLosses((await planOf(before)).holdings, (await planOf(after)).holdings)).toHaveLength(refusals);
});

test("land is refused, and tells where the files go", async () => {
  const root = makeProject({ "products/shop.yaml": withSource("bucket: old"), "a.csv": "id_order\n1\n" });
  expect((await cli(root).failing("land", "shop", "web.orders", "a.csv")).error).toEqual({
    message: expect.stringContaining("s3://old/web, which Medallion only reads"),
    fix: expect.stringContaining(".medallion/local/buckets/old/web/orders/"),
  });
});
