import type { Stack } from "@pulumi/pulumi/automation";
import path from "node:path";
import { hasErrors, type Finding } from "../../config";
import { packageRoot } from "../../package";
import { Stopped } from "../failures";
import { interruptibly } from "../interrupt";
import { describeStep } from "../output/changes";
import { progress } from "../output/terminal";
import type { OpenStack } from "../project";
import { engineFailure, findingsOf } from "./faults";
import { Journal, type Changes } from "./journal";

export interface Deployment extends Changes {
  /** Warnings. */
  readonly findings: readonly Finding[];
}

export function preview(engine: Stack, stack: OpenStack, refresh: boolean): Promise<Deployment> {
  progress(`Planning stack ${stack.file.name}`);
  const journal = new Journal();
  return conclude(journal, stack, () => engine.preview(optionsFor(journal, refresh)));
}

/** The Automation API's update does not preview, so call `preview` first: it stops a fault before any write. */
export function update(engine: Stack, stack: OpenStack, refresh: boolean): Promise<Deployment> {
  progress(`Deploying stack ${stack.file.name}`);
  const journal = new Journal((step) => describeStep(step).forEach(progress));
  return conclude(journal, stack, () => engine.up({ ...optionsFor(journal, refresh), showSecrets: false }));
}

function optionsFor(journal: Journal, refresh: boolean): Parameters<Stack["preview"]>[0] & Parameters<Stack["up"]>[0] {
  return { policyPacks: [path.join(packageRoot, "policies")], onEvent: journal.record, refresh, color: "never" };
}

async function conclude(journal: Journal, stack: OpenStack, operation: () => Promise<unknown>): Promise<Deployment> {
  // The terminal sends Ctrl-C to the engine too, which needs our program alive to finish its steps.
  const failure = await interruptibly(() =>
    operation().then(
      () => undefined,
      (error: unknown) => ({ error }),
    ),
  );
  const found = findingsOf(journal.complaints, stack);
  if (failure) throw hasErrors(found) ? new Stopped(found) : engineFailure(failure.error, stack);
  // The pack repeats what `check` says of a product, which has the better line.
  const own = found.filter(
    ({ rule, file }) => !stack.warnings.some((known) => known.rule === rule && known.file === file),
  );
  return { ...journal.changes, findings: [...stack.warnings, ...own] };
}
