import { readFileSync } from "node:fs";

/** What a CI service says of the change under test. Its checkout is detached, so git can't tell. */
export interface CiChange {
  /** Absent for a tag or a merge queue. */
  readonly branch: string | undefined;
  readonly target: string | undefined;
  /** The commit that the change starts from. */
  readonly base: string | undefined;
}

export function ciChange(env: NodeJS.ProcessEnv): CiChange | undefined {
  // Both services set a variable that does not apply to empty text.
  const first = (...names: string[]): string | undefined => names.map((name) => env[name]).find(Boolean);
  if (first("GITHUB_HEAD_REF", "GITHUB_REF", "GITHUB_REF_NAME")) {
    const isTag = env.GITHUB_REF_TYPE === "tag";
    const pushed = env.GITHUB_REF ? /^refs\/heads\/(.+)/.exec(env.GITHUB_REF)?.[1] : env.GITHUB_REF_NAME;
    const branch = first("GITHUB_HEAD_REF") ?? (isTag || pushed?.startsWith("gh-readonly-queue/") ? undefined : pushed);
    return { branch, target: first("GITHUB_BASE_REF"), base: baseInEvent(env.GITHUB_EVENT_PATH) };
  }
  const branch = first("CI_MERGE_REQUEST_SOURCE_BRANCH_NAME", "CI_COMMIT_BRANCH");
  if (!branch && !env.CI_COMMIT_TAG) return undefined;
  return {
    branch,
    target: first("CI_MERGE_REQUEST_TARGET_BRANCH_NAME"),
    base: first("CI_MERGE_REQUEST_DIFF_BASE_SHA", "CI_COMMIT_BEFORE_SHA"),
  };
}

function baseInEvent(file: string | undefined): string | undefined {
  try {
    const event = JSON.parse(readFileSync(file ?? "", "utf8"));
    return event.pull_request?.base?.sha ?? event.merge_group?.base_sha ?? event.before;
  } catch {
    // A job in a container may not see the file. The branches then have to do.
    return undefined;
  }
}
