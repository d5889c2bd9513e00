import { LOCAL_STACK } from "../../config";
import { consent, requireTerminal } from "../consent";
import type { Changes } from "../engine/journal";
import { scopeOf } from "../engine/scope";
import type { Outcome, StackInvocation } from "../invocation";
import { describePlan, describeSummary } from "../output/changes";
import { findingsText } from "../output/findings";
import { progress } from "../output/terminal";
import { findProduct, openStack } from "../project";
import { workspaceOf } from "../workspace";

export interface UpOptions {
  readonly product?: string;
  readonly yes?: boolean;
  readonly refresh?: boolean;
}

export async function up(
  invocation: StackInvocation,
  { product, yes = false, refresh = false }: UpOptions,
): Promise<Outcome> {
  const stack = await openStack(invocation);
  const products = product === undefined ? stack.blueprint.products : [findProduct(stack.blueprint, product)];
  const isLocal = invocation.stack === LOCAL_STACK;
  await workspaceOf(stack);
  const asks = !isLocal && !yes;
  if (asks) requireTerminal(invocation.stack);

  const [{ withEngine }, { preview, update }] = await Promise.all([
    import("../engine/stack.js"),
    import("../engine/operations.js"),
  ]);
  const done = await withEngine(stack, isLocal, async (engine) => {
    const scope = await scopeOf(engine, stack, product, refresh);
    const planned = await preview(engine, stack, scope);
    if (asks) await confirm(planned, invocation.stack);
    return update(engine, stack, scope);
  });
  for (const { name, undeployed } of products.filter((one) => one.undeployed.length > 0)) {
    progress(`note: ${name}: this version checks but does not deploy ${undeployed.join(", ")}.`);
  }
  const text = [findingsText(invocation.root, done.findings), describeSummary(done, "done")]
    .filter(Boolean)
    .join("\n\n");
  return { json: done, text };
}

async function confirm(planned: Changes, stack: string): Promise<void> {
  if (planned.resources.every(({ op }) => op === "same")) return;
  process.stderr.write(`${describePlan(planned)}\n`);
  await consent(`Deploy this to ${stack}?`);
}
