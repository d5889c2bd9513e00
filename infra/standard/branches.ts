export const MAIN_BRANCH = "main";
export const DEVELOP_BRANCH = "develop";

/** A Jira issue, such as `DATA-123`, as part of a pattern. */
export const TICKET = "[A-Z][A-Z0-9_]+-\\d+";

export function isWorkingBranch(name: string): boolean {
  return name !== MAIN_BRANCH && name !== DEVELOP_BRANCH;
}

export function mayMergeIntoMain(name: string): boolean {
  return name === DEVELOP_BRANCH || /^(release|hotfix)\//.test(name);
}
