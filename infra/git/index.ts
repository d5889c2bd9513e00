/** Reads the branch, its target and its commits into subjects for the standard's rules. */
import { Sightings } from "../code";
import { gitLocation, warningAt } from "../config";
import { DEVELOP_BRANCH, isWorkingBranch, MAIN_BRANCH } from "../standard";
import { ciChange } from "./ci";
import { GitError, Repository } from "./repository";

export { repositoryPrefix } from "./prefix";

export interface GitQuestion {
  readonly branch?: string;
  readonly target?: string;
  /** The code of the environment that is about to be deployed. */
  readonly deploys?: string;
}

export function readGit(root: string, asked: GitQuestion, env: NodeJS.ProcessEnv): Sightings {
  const repository = new Repository(root, env);
  const ci = ciChange(env);
  const plain = (name: string | undefined): string | undefined =>
    name?.replace(/^(refs\/heads|(refs\/remotes\/)?origin)\//, "") || undefined;
  const branch = plain(asked.branch) ?? (ci ? ci.branch : repository.branch);
  const target = plain(asked.target) ?? ci?.target;
  if (branch === undefined && (!ci || target !== undefined)) {
    throw new GitError("HEAD is detached, so the branch is not known", "Name it with --branch.");
  }

  const sightings = new Sightings();
  const here = gitLocation(branch ?? "HEAD");
  if (asked.deploys !== undefined) sightings.add("deployment", { environment: asked.deploys, branch }, here);
  if (branch === undefined) return sightings;
  sightings.add("branch", { name: branch }, here);
  if (target !== undefined && target !== branch) sightings.add("branchMerge", { source: branch, target }, here);

  const isElsewhere = !ci && repository.branch !== undefined && repository.branch !== branch;
  const tip = (isElsewhere ? repository.tips(branch)[0] : undefined) ?? repository.resolve("HEAD");
  if (tip === undefined) return sightings;

  const isChange = isWorkingBranch(branch) || (target !== undefined && target !== branch);
  const others = isChange ? [target ?? MAIN_BRANCH, MAIN_BRANCH, DEVELOP_BRANCH].filter((name) => name !== branch) : [];
  const bases = [
    ...[...new Set(others)].flatMap((name) => repository.tips(name)),
    ...[ci ? ci.base : isChange ? undefined : `${branch}@{upstream}`].flatMap(
      (base) => (base && repository.resolve(base)) || [],
    ),
  ].filter((base) => repository.sharesHistory(base, tip));
  for (const commit of repository.commits(tip, bases)) sightings.add("commit", commit, gitLocation(commit.id));

  if (isChange && bases.length === 0) {
    const message = `this clone does not show where \`${branch}\` starts, so only its last commit was checked`;
    const fix = repository.isShallow
      ? "Fetch the whole history: `fetch-depth: 0` on GitHub, `GIT_DEPTH: 0` on GitLab."
      : `Fetch \`${target ?? DEVELOP_BRANCH}\`, or name the branch that it starts from with --target.`;
    sightings.findings.push(warningAt(here, "commits-not-checked", message, fix));
  }
  return sightings;
}
