import type { Rule } from "../rule";

export const policyAlwaysRuns: Rule = {
  id: "policy-always-runs",
  level: "error",
  summary: "Every preview and deployment in CI loads the policy pack. A rule that can't be evaluated has not passed.",
  reason: "Pulumi runs no policy unless it is asked to, and lets a rule pass that reads a value unknown at preview.",
  fix: "Add `--policy-pack policies`, or run `medallion plan` or `medallion up`, which always load it.",
  note:
    "`check` reads `.github/workflows/*.yml` and `.gitlab-ci.yml`, but not the scripts that they call. An unknown " +
    "value fails the rule that needs it, under that rule's id. The one exception is the id of a service principal " +
    "that is not created yet, which is judged during `up`.",
  check: {
    pulumiRun: ({ command, inAction, loadsPack }) => {
      if (loadsPack) return [];
      const message = `CI runs \`pulumi ${command}\` without the policy pack`;
      return [inAction ? { message, fix: "Add `policyPacks: policies` under `with`." } : { message }];
    },
  },
};
