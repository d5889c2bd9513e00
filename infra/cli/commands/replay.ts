import { z } from "zod";
import { mainJobName, REPLAY_PARAMETER, storedTables, type JobPlan, type ProductPlan } from "../../blueprint";
import { LOCAL_STACK } from "../../config";
import { suggest } from "../../suggest";
import { consent, requireTerminal } from "../consent";
import { UsageError } from "../failures";
import type { Outcome, StackInvocation } from "../invocation";
import { tableOf } from "../jobs/reports";
import { outcomeOf, startJob } from "../jobs/start";
import { findProduct, openStack } from "../project";
import { workspaceOf } from "../workspace";

export interface ReplayRequest {
  readonly product: string;
  readonly table: string;
  readonly from?: string;
  readonly to?: string;
  readonly keepMissing?: boolean;
  readonly replaceOverwritten?: boolean;
  readonly yes?: boolean;
}

export async function replay(invocation: StackInvocation, request: ReplayRequest): Promise<Outcome> {
  const { table, from, to, keepMissing, replaceOverwritten } = request;
  checkDays(request);
  const stack = await openStack(invocation);
  const product = findProduct(stack.blueprint, request.product);
  const { loader, task, followers } = planReplay(product, table);
  if (invocation.stack !== LOCAL_STACK && !request.yes) {
    requireTerminal(invocation.stack);
    const loss = replaceOverwritten ? ", and drop what overwritten files held before" : "";
    await consent(`Rewrite \`${table}\` on stack \`${invocation.stack}\` from its raw files${loss}?`);
  }

  const site = { workspace: await workspaceOf(stack), stack, product };
  const parameters = { [REPLAY_PARAMETER]: JSON.stringify({ from, to, keepMissing, replaceOverwritten }) };
  const bronze = await startJob(site, loader, { only: [task], parameters });
  if (!bronze.ok) return outcomeOf(bronze);
  // These need no word of the replay: they find it in the run log, as the next scheduled run would.
  const rest = await startJob(site, mainJobName(product.name), { only: followers });
  return outcomeOf({ ...rest, steps: [...bronze.steps, ...rest.steps] });
}

function checkDays({ from, to }: ReplayRequest): void {
  for (const day of [from, to]) {
    if (day === undefined || z.iso.date().safeParse(day).success) continue;
    throw new UsageError(`\`${day}\` is no day`, "Write it as in 2030-06-30.");
  }
  if (from && to && from > to) throw new UsageError(`--from ${from} is after --to ${to}`, "Swap them.");
}

/** The job and task that load the table into bronze, and the tasks of the main job that follow from that one. */
function planReplay(product: ProductPlan, table: string): { loader: string; task: string; followers: string[] } {
  const [bronze] = Object.hasOwn(product.landing, table) ? storedTables(table) : [];
  const task = Object.keys(product.steps).find((key) => tableOf(product, key) === bronze);
  const runsIt = ({ tasks }: JobPlan): boolean => tasks.some((one) => one.key === task && "notebook" in one);
  const main = product.jobs.find(({ name }) => name === mainJobName(product.name));
  const loader = main && [main, ...product.jobs].find(runsIt);
  if (task === undefined || !main || !loader) {
    const fix = suggest(table, Object.keys(product.landing), "tables");
    throw new UsageError(`\`${product.name}\` loads no table \`${table}\` from raw`, fix);
  }
  const reached = new Set([task]);
  for (const key of reached) for (const next of main.tasks) if (next.dependsOn.includes(key)) reached.add(next.key);
  return { loader: loader.name, task, followers: [...reached].slice(1) };
}
