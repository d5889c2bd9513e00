import { isWorkingBranch, TICKET } from "../branches";
import type { Rule } from "../rule";

const FORM = new RegExp(`^((feature|bugfix|hotfix)/${TICKET}-[A-Za-z0-9][\\w.-]*|release/v\\d+\\.\\d+\\.\\d+)$`);

export const branchName: Rule = {
  id: "branch-name",
  level: "error",
  summary:
    "A working branch is `{type}/{JIRA-ID}-{short-description}`, with type `feature`, `bugfix` or `hotfix`, " +
    "or is `release/v{X.Y.Z}`.",
  reason: "The name ties each change to its ticket, and tells where the branch may be merged.",
  fix: "Rename it, as in `git branch -m feature/DATA-123-load-orders`. A release is named like `release/v1.4.0`.",
  check: {
    branch: ({ name }) =>
      isWorkingBranch(name) && !FORM.test(name)
        ? [{ message: `branch \`${name}\` is not named \`{feature|bugfix|hotfix}/{JIRA-ID}-{short-description}\`` }]
        : [],
  },
};
