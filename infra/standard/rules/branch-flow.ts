import { DEVELOP_BRANCH, MAIN_BRANCH, mayMergeIntoMain } from "../branches";
import type { Rule } from "../rule";

export const branchFlow: Rule = {
  id: "branch-flow",
  level: "error",
  summary:
    "Production deploys from `main` only. `main` takes merges from `develop`, `release/` and `hotfix/` branches; " +
    "other work merges into `develop`.",
  reason: "What reaches production has run in `dev` first, or is an urgent fix that is named as one.",
  fix: "Change the pull request's target to `develop`.",
  check: {
    branchMerge: ({ source, target }) => {
      const allowed =
        target === DEVELOP_BRANCH ||
        (target === MAIN_BRANCH && mayMergeIntoMain(source)) ||
        // A release is cut from `develop`, and mended until it ships.
        (target.startsWith("release/") && (source === DEVELOP_BRANCH || /^(bugfix|hotfix)\//.test(source)));
      return allowed ? [] : [{ message: `\`${source}\` may not be merged into \`${target}\`` }];
    },
    deployment: ({ environment, branch }) => {
      if (environment !== "prd" || branch === MAIN_BRANCH) return [];
      const from = branch === undefined ? "a commit that is on no branch" : `\`${branch}\``;
      return [{ message: `production may not be deployed from ${from}`, fix: "Merge into `main`, and deploy that." }];
    },
  },
};
