import { isDay } from "../exceptions";
import type { Rule, Violation } from "../rule";

const KEYS = ["rule", "object", "reason", "until"] as const;

export const waiverValid: Rule = {
  id: "waiver-valid",
  level: "error",
  exceptions: "none",
  summary:
    "A waiver names one rule, one object, a reason and its last day. Until then the finding is a warning. " +
    "A waiver that matches nothing is a warning too.",
  reason: "An exception that nobody can explain, or that never ends, becomes the rule.",
  fix: "Write `{ rule: <id>, object: <as the finding names it>, reason: <why>, until: <YYYY-MM-DD> }`.",
  check: {
    waiver: (waiver): Violation[] => {
      const missing = KEYS.filter((key) => !waiver[key]?.trim()).map((key) => `\`${key}\``);
      if (missing.length > 0) return [{ message: `the waiver has no ${missing.join(" and no ")}` }];
      if (isDay(waiver.until ?? "")) return [];
      return [
        { message: `\`${waiver.until}\` is no date`, fix: "Write a day as `2030-06-30`.", part: { key: "until" } },
      ];
    },
    idleWaiver: ({ rule, object }) => [
      {
        message: `no finding of \`${rule}\` is about \`${object}\``,
        fix: "Remove the waiver, or give it the `object` that the finding names.",
        level: "warning",
      },
    ],
  },
};
