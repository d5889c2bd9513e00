import { UnknownValueError, type ResourceValidationPolicy } from "@pulumi/policy";
import { applyRule, type Rule, type RuleSettings } from "../infra/standard";
import { kindsOf, RESOURCE_KINDS, subjectOf } from "./subjects";

/** Nothing, if the rule judges only what product files say. */
export function policyFor(rule: Rule, settings: RuleSettings): ResourceValidationPolicy | undefined {
  if (!RESOURCE_KINDS.some((kind) => kind in rule.check)) return undefined;
  return {
    name: rule.id,
    description: rule.summary,
    enforcementLevel: rule.level === "error" ? "mandatory" : "advisory",
    validateResource: ({ type, props }, report) => {
      const kind = kindsOf(type).find((candidate) => candidate in rule.check);
      if (kind === undefined) return;
      try {
        const subject = subjectOf(type, kind, props);
        for (const { message, fix } of subject ? applyRule(rule, kind, subject, settings) : []) {
          report(`${message}\nhelp: ${fix ?? rule.fix}`);
        }
      } catch (error) {
        // Left alone, the engine would let the resource pass.
        if (!(error instanceof Error && error instanceof UnknownValueError)) throw error;
        report(
          `the rule can't be evaluated: ${error.message}\nhelp: Give that input as a plain value, not as an output.`,
        );
      }
    },
  };
}
