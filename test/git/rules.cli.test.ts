import { execFileSync } from "node:child_process";
import path from "node:path";
import { checkProject } from "../../infra/blueprint";
import { readProject } from "../../infra/config";
import { readGit, type GitQuestion } from "../../infra/git";
import { cli } from "../support/cli";
import { cloudStack, emptyFolder, makeProject, write } from "../support/project";

const FEATURE = "feature/DATA-12-load-orders";
const ENV = { PATH: process.env.PATH, GIT_CONFIG_GLOBAL: "/dev/null", GIT_CONFIG_NOSYSTEM: "1" };

function git(folder: string, ...words: string[]) {
  const identity = ["-c", "user.name=Test", "-c", "user.email=test@example.com"];
  return execFileSync("git", [...identity, ...words], {
    cwd: folder,
    env: ENV,
    encoding: "utf8",
    stdio: "pipe",
  }).trim();
}

const commit = (root: string, subject: string) => git(root, "commit", "--allow-empty", "-m", subject);

/** `main` and `develop` each hold an old commit that breaks the rule; the branch adds these. */
function repository(branch: string, ...subjects: string[]) {
  const root = makeProject({ "Pulumi.prod.yaml": cloudStack("prod"), "products/.keep": "" });
  git(root, "init", "-b", "main");
  git(root, "add", ".");
  commit(root, "old on main");
  git(root, "checkout", "-b", "develop");
  commit(root, "old on develop");
  git(root, "checkout", "-B", branch);
  for (const subject of subjects) commit(root, subject);
  return root;
}

function clone(origin: string, ...options: string[]) {
  const root = emptyFolder();
  git(root, "clone", ...options, `file://${origin}`, ".");
  git(root, "checkout", "--detach");
  return root;
}

async function found(root: string, asked: GitQuestion = {}, env = {}) {
  const { findings } = await checkProject(readProject(root), readGit(root, asked, { ...ENV, ...env }));
  return findings.map(({ rule, message }) => (rule === "commit-message" ? message.split("`: ")[1] : rule)).sort();
}

describe("names and targets", () => {
  let root: string;
  beforeAll(() => void (root = repository("work", "feat(DATA-12): load orders")));

  test.each([
    [FEATURE, "develop", []],
    [FEATURE, "origin/main", ["branch-flow"]],
    [FEATURE, "feature/DATA-1-other", ["branch-flow"]],
    [FEATURE, "release/v1.2.0", ["branch-flow"]],
    ["bugfix/DATA-3-nulls", "release/v1.2.0", []],
    ["hotfix/DATA-3-nulls", "main", []],
    ["release/v1.2.0", "main", []],
    ["main", "develop", []],
    ["release/1.2", "main", ["branch-name"]],
    ["feature/load-orders", "develop", ["branch-name"]],
    ["feature/DATA-12", "develop", ["branch-name"]],
    ["--all", "main", ["branch-flow", "branch-name"]],
  ])("%s into %s: %j", async (branch, target, rules) => {
    expect(await found(root, { branch, target })).toEqual(rules);
  });
});

test("only the branch's own commits are judged, and merges are exempt", async () => {
  const root = repository(FEATURE, "fix(DATA-1)!: mend", "wip", "feat: no ticket", "feature(DATA-1): no such type");
  git(root, "checkout", "develop");
  commit(root, "later on develop");
  git(root, "checkout", FEATURE);
  git(root, "merge", "develop", "-m", "bring in develop");
  expect(await found(root)).toEqual(["feat: no ticket", "feature(DATA-1): no such type", "wip"]);
  expect(await found(root, { branch: "develop", target: "main" })).toEqual(["later on develop", "old on develop"]);
});

test("a repository with no commit has only its branch judged", async () => {
  const root = makeProject({});
  git(root, "init", "-b", "trial");
  expect(await found(root)).toEqual(["branch-name"]);
});

describe("in CI, where HEAD is detached", () => {
  let origin: string;
  beforeAll(() => void (origin = repository(FEATURE, "first", "second")));
  const github = { GITHUB_REF: "refs/pull/7/merge", GITHUB_HEAD_REF: FEATURE, GITHUB_BASE_REF: "main" };
  const gitlab = { CI_MERGE_REQUEST_SOURCE_BRANCH_NAME: FEATURE, CI_MERGE_REQUEST_TARGET_BRANCH_NAME: "main" };

  test.each([github, gitlab])("the change is read from %j, and a flag overrides it", async (env) => {
    const root = clone(origin);
    expect(await found(root, {}, env)).toEqual(["branch-flow", "first", "second"]);
    expect(await found(root, { target: "develop" }, env)).toEqual(["first", "second"]);
  });

  test("a shallow clone says what it could not check, unless it reaches the base that CI names", async () => {
    expect(await found(clone(origin, "--depth=2"), {}, gitlab)).toEqual([
      "branch-flow",
      "commits-not-checked",
      "second",
    ]);
    const env = { ...gitlab, CI_MERGE_REQUEST_DIFF_BASE_SHA: git(origin, "rev-parse", "develop") };
    expect(await found(clone(origin, "--depth=3"), {}, env)).toEqual(["branch-flow", "first", "second"]);
  });

  test("a merge commit is exempt even where a shallow clone hides its parents", async () => {
    const merged = repository(FEATURE, "wip");
    git(merged, "checkout", "develop");
    git(merged, "merge", "--no-ff", FEATURE, "-m", "the pull request");
    const env = { ...github, GITHUB_BASE_REF: "develop" };
    expect(await found(clone(merged, "--depth=1"), {}, { GITHUB_REF: "refs/heads/develop" })).toEqual([]);
    expect(await found(clone(merged, "--depth=1"), {}, env)).not.toContain("the pull request");
  });

  test("a push to develop has the pushed commits judged", async () => {
    const pushed = repository("develop", "first", "second");
    const before = git(pushed, "rev-parse", "HEAD~2");
    const event = path.join(write(emptyFolder(), { "event.json": JSON.stringify({ before }) }), "event.json");
    for (const env of [
      { GITHUB_REF: "refs/heads/develop", GITHUB_HEAD_REF: "", GITHUB_BASE_REF: "", GITHUB_EVENT_PATH: event },
      { CI_COMMIT_BRANCH: "develop", CI_COMMIT_BEFORE_SHA: before },
    ])
      expect(await found(clone(pushed), {}, env)).toEqual(["first", "second"]);
  });

  test.each([{ GITHUB_REF: "refs/tags/v1" }, { CI_COMMIT_TAG: "v1" }])("%j is no branch", async (env) => {
    expect(await found(clone(origin), {}, env)).toEqual([]);
    expect(await found(clone(origin), { deploys: "prd" }, env)).toEqual(["branch-flow"]);
  });

  test("without CI's variables the branch must be named", () => {
    expect(() => readGit(clone(origin), {}, ENV)).toThrow(/detached/);
  });
});

describe("the command", () => {
  const outsideCi = Object.fromEntries(
    Object.keys(process.env)
      .filter((name) => /^(GITHUB|CI)_/.test(name))
      .map((name) => [name, ""]),
  );
  const run = (root: string, ...words: string[]) => cli(root, { ...outsideCi, ...ENV }).run("check", ...words);

  test("judges git only when asked, and a commit subject is only a warning", async () => {
    const root = repository(FEATURE, "wip");
    const [plain, asked, wrong] = await Promise.all([run(root), run(root, "--git"), run(root, "--target", "main")]);
    expect(plain).toMatchObject({ code: 0, stdout: expect.stringMatching(/^0 errors, 0 warnings/) });
    expect(asked).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/^warning\[commit-message].*wip\n --> git:\w{8}\nhelp/),
    });
    expect(wrong).toMatchObject({ code: 1, stdout: expect.stringContaining("error[branch-flow]") });
  });

  test("lets production be deployed from main only", async () => {
    const root = repository("develop");
    const results = await Promise.all([
      run(root, "--deploy", "prod"),
      run(root, "--deploy", "local"),
      run(root, "--deploy", "prod", "--branch", "main"),
    ]);
    expect(results.map(({ code }) => code)).toEqual([1, 0, 0]);
  });

  test("says so when the project is in no repository", async () => {
    expect(await run(makeProject({}), "--git")).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/^error: git can't read/),
    });
  });
});
