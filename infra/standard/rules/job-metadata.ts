import type { Rule, Violation } from "../rule";

export const jobMetadata: Rule = {
  id: "job-metadata",
  level: "error",
  summary:
    "Every job has a description, an owning team and an SLA, two hours unless stated. A failure or an overrun is " +
    "reported to the product's `notify`, or else the stack's.",
  reason: "A job that fails in silence leaves readers with old figures that look current.",
  fix: "Give the product a `description`, an `owner` and an `sla`.",
  check: {
    jobDuties: ({ description, owner, slaSeconds, notify, paused }) => {
      const given = { description: description.trim(), owner: owner?.trim(), SLA: slaSeconds > 0 };
      const violations = Object.entries(given).flatMap(([noun, value]): Violation[] =>
        value ? [] : [{ message: `a job has no ${noun}` }],
      );
      const fix = "Add `notify` to the product, or `medallion:notify` to the stack's file.";
      return notify.length > 0 || paused
        ? violations
        : [...violations, { message: "nobody would hear of a failed job", fix }];
    },
  },
};
