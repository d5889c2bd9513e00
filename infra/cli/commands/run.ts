import { z } from "zod";
import { identifyingTags, mainJobName, type ProductPlan } from "../../blueprint";
import { LOCAL_STACK } from "../../config";
import { findJobs, runJob, type TaskEvent, type TaskResult, type Workspace } from "../../databricks";
import { printable } from "../../printable";
import { loadedTableName } from "../../standard";
import { suggest } from "../../suggest";
import { Failure, UsageError } from "../failures";
import { interruptibly } from "../interrupt";
import type { Outcome, StackInvocation } from "../invocation";
import { grid, paint, progress } from "../output/terminal";
import { findProduct, openStack, type OpenStack } from "../project";
import { notDeployed, workspaceOf } from "../workspace";

const notebookReport = z.object({
  table: z.string(),
  read: z.number(),
  written: z.number(),
  quarantined: z.number(),
  seconds: z.number(),
  warnings: z.array(z.string()),
});

type StepReport = z.infer<typeof notebookReport> & Pick<TaskResult, "state" | "error">;

export async function run(invocation: StackInvocation, name: string, table: string | undefined): Promise<Outcome> {
  const stack = await openStack(invocation);
  const product = findProduct(stack.blueprint, name);
  if (product.jobs.length === 0)
    throw new Failure(`\`${name}\` has nothing to run`, "Declare a table or a model, and run `medallion up`.");
  const only = table === undefined ? undefined : tasksOf(product, table);

  const workspace = await workspaceOf(stack);
  const jobId = await findMainJob(workspace, product, stack);
  progress(`Running ${mainJobName(name)}`);
  const onTask = ({ key, state }: TaskEvent): void => {
    if (!only || only.includes(key)) progress(`  ${state.padEnd(9)} ${tableOf(product, key)}`);
  };
  const result = await interruptibly((signal) => runJob(workspace, jobId, { only, signal, onTask, onWait: progress }));

  const steps = result.tasks.filter(({ key }) => !only || only.includes(key)).map((task) => reportOf(task, product));
  // The local workspace has no page to look at.
  const url = result.ok || invocation.stack === LOCAL_STACK ? undefined : result.url;
  const trouble = result.ok ? [] : [`The run failed. ${[result.message, url].filter(Boolean).join(" ")}`.trim()];
  return {
    json: { ok: result.ok, steps, url },
    text: [describeSteps(steps), ...trouble.map(printable)].join("\n"),
    failed: !result.ok,
  };
}

/** `tlc.trips` and `tb_tlc_trips` mean both of that table's steps, and `silver.tb_tlc_trips` one. */
function tasksOf(product: ProductPlan, table: string): string[] {
  const { name, steps, landing } = product;
  const [source = "", rest = ""] = table.split(".");
  const bare = Object.hasOwn(landing, table) ? loadedTableName(source, rest) : table;
  const written = (key: string): string => tableOf(product, key);
  const keys = Object.keys(steps).filter((key) => written(key) === table || written(key).endsWith(`.${bare}`));
  if (keys.length > 0) return keys;
  const names = [...Object.keys(landing), ...Object.keys(steps).map(written)];
  throw new UsageError(`\`${name}\` loads no table \`${table}\``, suggest(table, names, "tables"));
}

async function findMainJob(workspace: Workspace, { name }: ProductPlan, { blueprint }: OpenStack): Promise<number> {
  const tags = Object.entries(identifyingTags(name, blueprint.environment));
  const named = await findJobs(workspace, mainJobName(name));
  const [job, twin] = named.filter((candidate) => tags.every(([key, value]) => candidate.tags[key] === value));
  if (!job) throw notDeployed(`job \`${mainJobName(name)}\``, blueprint.stack);
  if (!twin) return job.id;
  throw new Failure(
    `jobs ${job.id} and ${twin.id} have the same name and tags`,
    "Delete or rename the one that is a copy.",
  );
}

/** By its present name. A step's own `table` is the first one, by which progress is kept. */
function tableOf({ steps }: ProductPlan, key: string): string {
  return steps[key]?.target.replaceAll("`", "").split(".").slice(1).join(".") ?? key;
}

function reportOf({ key, state, output, error }: TaskResult, product: ProductPlan): StepReport {
  const nothing = { read: 0, written: 0, quarantined: 0, seconds: 0, warnings: [] };
  return {
    ...(state === "succeeded" ? parseReport(key, output ?? error) : nothing),
    table: tableOf(product, key),
    state,
    error,
  };
}

function parseReport(key: string, output: string | undefined): z.infer<typeof notebookReport> {
  try {
    return notebookReport.parse(JSON.parse(output ?? ""));
  } catch {
    throw new Failure(
      `task ${key} succeeded, but its counts can't be read: ${output ?? "no output"}`,
      "They are in `control.runs`.",
    );
  }
}

function describeSteps(steps: readonly StepReport[]): string {
  const rows = steps.map(({ table, state, read, written, quarantined, seconds }) =>
    state === "succeeded"
      ? [table, ...[read, written, quarantined].map((rows) => rows.toLocaleString("en-US")), seconds.toFixed(1), ""]
      : [table, "", "", "", "", state],
  );
  const notes = steps.flatMap(({ table, state, warnings, error }) => [
    ...warnings.map((warning) => `${paint("yellow", "warning")}: ${printable(`${table}: ${warning}`)}`),
    ...(state === "failed" ? [`${paint("red", "error")}: ${printable(error ?? `${table} failed`)}`] : []),
  ]);
  return [grid(["Table", "Read", "Written", "Quarantined", "Seconds", ""], rows), ...notes].join("\n");
}
