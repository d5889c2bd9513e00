import { exceptionFault, isDay } from "../exceptions";
import type { Rule, Violation } from "../rule";

const WILDCARD = /[*?%]/;

export const waiverLimits: Rule = {
  id: "waiver-limits",
  level: "error",
  exceptions: "none",
  summary:
    "A waiver has no wildcard. A waiver or a stack's level names a known rule, and none that guards " +
    "restricted access, personal data or stored rows.",
  reason: "A reviewer must see all that an exception lets through, and some harm can't be undone when it ends.",
  fix: "Write one waiver for each rule and object.",
  check: {
    waiver: (waiver) => {
      const wild = (["rule", "object"] as const).find((key) => WILDCARD.test(waiver[key] ?? ""));
      if (wild) return [{ message: `\`${waiver[wild]}\` holds a wildcard`, part: { key: wild } }];
      const fault = waiver.rule?.trim() ? exceptionFault(waiver.rule, waiver.rules, "waived") : undefined;
      return fault ? [{ ...fault, part: { key: "rule" } }] : [];
    },
    level: ({ rule, level, errorFrom, rules }): Violation[] => {
      if (errorFrom !== undefined && !isDay(errorFrom)) {
        return [
          { message: `\`${errorFrom}\` is no date`, fix: "Write a day as `2030-06-30`.", part: { key: "errorFrom" } },
        ];
      }
      const changesNothing = level === "error" && errorFrom === undefined && rules.some(({ id }) => id === rule);
      const fault = changesNothing ? undefined : exceptionFault(rule, rules, "given a level");
      return fault ? [fault] : [];
    },
  },
};
