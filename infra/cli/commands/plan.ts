import { LOCAL_STACK } from "../../config";
import { scopeOf } from "../engine/scope";
import type { Outcome, StackInvocation } from "../invocation";
import { describePlan } from "../output/changes";
import { findingsText } from "../output/findings";
import { findProduct, openStack } from "../project";
import { workspaceOf } from "../workspace";

export interface PlanOptions {
  readonly product?: string;
  /** Previews a cloud stack as if it were new, on the stand-ins. */
  readonly offline?: boolean;
  readonly refresh?: boolean;
}

export async function plan(
  invocation: StackInvocation,
  { product, offline = false, refresh = false }: PlanOptions,
): Promise<Outcome> {
  const stack = await openStack(invocation);
  if (product !== undefined) findProduct(stack.blueprint, product);
  const onStandIns = offline || invocation.stack === LOCAL_STACK;
  if (!onStandIns) await workspaceOf(stack);
  const [{ withEngine }, { preview }] = await Promise.all([
    import("../engine/stack.js"),
    import("../engine/operations.js"),
  ]);
  const planned = await withEngine(stack, onStandIns, async (engine) =>
    preview(engine, stack, await scopeOf(engine, stack, product, refresh)),
  );
  const text = [findingsText(invocation.root, planned.findings), describePlan(planned)].filter(Boolean).join("\n\n");
  return { json: planned, text };
}
