import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { checkProject, drawBlueprint } from "../../infra/blueprint";
import { readProject } from "../../infra/config";
import { packageRoot } from "../../infra/package";

export type Files = Record<string, string | Buffer>;

export const own = (file: string) => readFileSync(path.join(packageRoot, file), "utf8");

export const HEAD = `product: shop
domain: sales
owner: sales-team
sources:
  web: { files: csv }
`;

export const SHOP = `${HEAD}tables:
  web.orders:
    columns:
      id_order: string required
      dt_order: date
      vl_total: decimal(12,2)
    key: id_order
    clusterBy: dt_order
`;

export const DAILY = `models:
  gold.tb_daily:
    clusterBy: dt_order
    sql: SELECT dt_order, sum(vl_total) AS vl_total FROM silver.tb_web_orders GROUP BY ALL
`;

/** The project's own stack file, filled in as a user would. */
export function cloudStack(name: "dev" | "prod", host = `https://${name}.example.invalid`) {
  return own(`Pulumi.${name}.yaml`)
    .replace("<AWS account id>", name === "dev" ? "111111111111" : "222222222222")
    .replace(/https:\/\/<workspace>\S*/, host)
    .replace("<Databricks account id>", "5f0c1a2b-3d4e-4f60-8a9b-0c1d2e3f4a5b")
    .replace("<address for failed jobs>", "platform@example.com");
}

const folders: string[] = [];
// Jest runs these hooks in the order of their declaration, so files that must tidy up first do it inside a `describe`.
afterAll(() => folders.forEach((folder) => rmSync(folder, { recursive: true, force: true, maxRetries: 3 })));

export function emptyFolder() {
  const folder = realpathSync(mkdtempSync(path.join(tmpdir(), "medallion test ")));
  folders.push(folder);
  return folder;
}

export function write(root: string, files: Files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
    writeFileSync(path.join(root, name), content);
  }
  return root;
}

export function makeProject(files: Files) {
  const root = emptyFolder();
  mkdirSync(path.join(root, "products"));
  return write(root, { "Pulumi.yaml": own("Pulumi.yaml"), "Pulumi.local.yaml": own("Pulumi.local.yaml"), ...files });
}

const asFiles = (files: Files | string): Files => (typeof files === "string" ? { "products/shop.yaml": files } : files);

export async function findingsOf(files: Files | string) {
  return (await checkProject(readProject(makeProject(asFiles(files))))).findings;
}

export async function errorsOf(files: Files | string) {
  return (await findingsOf(files)).filter(({ level }) => level === "error");
}

export async function blueprintOf(files: Files | string, stack = "local") {
  const project = readProject(makeProject(asFiles(files)));
  const { blueprint, findings } = await drawBlueprint(
    project,
    project.stacks.find(({ name }) => name === stack)!,
  );
  if (!blueprint) throw new Error(JSON.stringify(findings, null, 2));
  return blueprint;
}

/** The files must give exactly one error, of this rule, where `▶` stands. Returns its message and fix. */
export async function soleError(marked: Files | string, rule: string) {
  const files = Object.entries(asFiles(marked));
  const [file, text] = files.find(([, content]) => String(content).includes("▶"))!;
  const before = String(text).split("▶")[0]!.split("\n");
  const errors = await errorsOf({ ...Object.fromEntries(files), [file]: String(text).replace("▶", "") });
  expect(errors).toMatchObject([{ rule, file, line: before.length, column: before.at(-1)!.length + 1 }]);
  return `${errors[0]!.message} ${errors[0]!.fix}`;
}
