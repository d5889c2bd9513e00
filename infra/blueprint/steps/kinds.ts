import type { BronzeStep } from "./bronze";
import type { ModelStep } from "./model";
import type { SilverStep } from "./silver";

export type Step = BronzeStep | SilverStep | ModelStep;

const ENTRY_NOTEBOOKS: Record<Step["kind"], string> = {
  bronze: "raw_to_bronze",
  silver: "bronze_to_silver",
  model: "build_model",
};

export function entryNotebook(step: Step): string {
  return ENTRY_NOTEBOOKS[step.kind];
}
