import type { ProductPlan } from "../../blueprint";
import { getTable, listFiles, runStatement, type Workspace } from "../../databricks";
import { quoteName, quoteTable } from "../../sql";
import type { OpenStack } from "../project";
import { warehouseOf, workspaceOf } from "../workspace";
import type { Retirement } from "./retirement";

export interface Loss {
  readonly object: string;
  readonly amount: number;
  readonly unit: "row" | "value" | "file";
}

const DAY_MS = 86_400_000;

/** What the stack holds now of all that would go. */
export async function countLosses(retirement: Retirement, product: ProductPlan, stack: OpenStack): Promise<Loss[]> {
  const workspace = await workspaceOf(stack);
  const { column, filesAfterDays } = retirement;
  const losses: Loss[] = [];
  for (const [schema = "", name = ""] of retirement.tables.map((table) => table.split("."))) {
    const object = `${product.catalog.name}.${schema}.${name}`;
    const live = await getTable(workspace, object);
    if (!live || (column !== undefined && !live.columns.some((one) => one.name.toLowerCase() === column.toLowerCase())))
      continue;
    const statement = `SELECT count(${column === undefined ? "*" : quoteName(column)}) FROM ${quoteTable({ catalog: product.catalog.name, schema, name })}`;
    const { rows } = await runStatement(workspace, { warehouseId: await warehouseOf(workspace, stack), statement });
    const amount = Number(rows[0]?.[0]);
    losses.push(
      column === undefined ? { object, amount, unit: "row" } : { object: `${object}.${column}`, amount, unit: "value" },
    );
  }
  if (filesAfterDays === undefined) return losses;
  for (const { name } of product.catalog.volumes.filter(({ byReference }) => !byReference)) {
    const object = `/Volumes/${product.catalog.name}/raw/${name}`;
    losses.push({
      object,
      amount: await countFiles(workspace, object, Date.now() - filesAfterDays * DAY_MS),
      unit: "file",
    });
  }
  return losses;
}

async function countFiles(workspace: Workspace, folder: string, before: number): Promise<number> {
  let amount = 0;
  for await (const { modified } of listFiles(workspace, folder)) if (modified <= before) amount++;
  return amount;
}
