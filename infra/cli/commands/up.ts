import { createInterface } from "node:readline/promises";
import { LOCAL_STACK } from "../../config";
import type { Changes } from "../engine/journal";
import { Failure, UsageError } from "../failures";
import type { Outcome, StackInvocation } from "../invocation";
import { describePlan, describeSummary } from "../output/changes";
import { findingsText } from "../output/findings";
import { progress } from "../output/terminal";
import { openStack } from "../project";
import { workspaceOf } from "../workspace";

export interface UpOptions {
  readonly yes?: boolean;
  readonly refresh?: boolean;
}

export async function up(invocation: StackInvocation, { yes = false, refresh = false }: UpOptions): Promise<Outcome> {
  const stack = await openStack(invocation);
  const isLocal = invocation.stack === LOCAL_STACK;
  if (!isLocal) await workspaceOf(stack);
  const asks = !isLocal && !yes;
  if (asks && !process.stdin.isTTY) {
    throw new UsageError(
      `stack \`${invocation.stack}\` asks before it changes, and there is no terminal`,
      "Add `--yes`.",
    );
  }

  const [{ withEngine }, { preview, update }] = await Promise.all([
    import("../engine/stack.js"),
    import("../engine/operations.js"),
  ]);
  const done = await withEngine(stack, isLocal, async (engine) => {
    const planned = await preview(engine, stack, refresh);
    if (asks) await confirm(planned, invocation.stack);
    return update(engine, stack, refresh);
  });
  for (const { name, undeployed } of stack.blueprint.products.filter((product) => product.undeployed.length > 0)) {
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
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  const answer = await terminal.question(`Deploy this to ${stack}? [y/N] `).catch(() => "");
  terminal.close();
  if (!/^y(es)?$/i.test(answer.trim())) throw new Failure("nothing was deployed", "Answer `y`, or add `--yes`.");
}
