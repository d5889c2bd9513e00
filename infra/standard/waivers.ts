import type { Rule, Violation } from "./rule";
import type { Waiver } from "./rulebook";
import { waiverLimits } from "./rules/waiver-limits";
import { waiverValid } from "./rules/waiver-valid";
import type { WrittenWaiver } from "./subjects";

const ANY_STACK = { environment: undefined, bucketPrefix: "", groups: { users: "", deployers: "" } };

/** The waiver, unless a rule on waivers objects to it. One that is at fault excuses nothing. */
export function soundWaiver(written: WrittenWaiver, rules: readonly Rule[]): Waiver | undefined {
  const faults = [waiverValid, waiverLimits].flatMap(
    ({ check }): Violation[] => check.waiver?.({ ...written, rules }, ANY_STACK) ?? [],
  );
  const { rule, object, reason, until } = written;
  if (faults.length > 0 || !rule || !object || !reason || !until) return undefined;
  return { rule, names: [object.trim()], reason: reason.trim().replace(/\s+/g, " "), until };
}
