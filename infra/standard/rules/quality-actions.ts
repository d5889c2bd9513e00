import type { Rule } from "../rule";

export const qualityActions: Rule = {
  id: "quality-actions",
  level: "error",
  exceptions: "none",
  summary: "A check has one action: keep and count, quarantine, or fail the run. A check that gives NULL has failed.",
  reason: "Failures are counted and quarantined under the check's name, so one name must mean one thing.",
  fix: "Keep the check under one of `expect`, `expectOrWarn` and `expectOrFail`, or rename one of the two.",
  check: {
    expectations: ({ table, checks }) =>
      checks.flatMap((check) => {
        const first = checks.find(({ name }) => name === check.name);
        if (!first || first === check) return [];
        const message = `check \`${check.name}\` of \`${table}\` is under both \`${first.list}\` and \`${check.list}\``;
        return [{ message, part: { key: check.list, item: check.name } }];
      }),
  },
};
