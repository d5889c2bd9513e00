import { spawnSync } from "node:child_process";

export class GitError extends Error {
  constructor(
    message: string,
    readonly fix: string,
  ) {
    super(message);
  }
}

export interface Commit {
  readonly id: string;
  readonly subject: string;
  readonly isMerge: boolean;
}

/** The git repository that holds a folder. It is only read, and never asked to reach a remote. */
export class Repository {
  constructor(
    private readonly folder: string,
    private readonly env: NodeJS.ProcessEnv,
  ) {
    this.demand("rev-parse", "--git-dir");
  }

  /** Nothing if HEAD is detached. */
  get branch(): string | undefined {
    return this.ask("symbolic-ref", "--quiet", "HEAD")?.replace(/^refs\/heads\//, "");
  }

  get isShallow(): boolean {
    return this.ask("rev-parse", "--is-shallow-repository") === "true";
  }

  /** The commit's id, if this clone has it. */
  resolve(revision: string): string | undefined {
    return this.ask("rev-parse", "--quiet", "--verify", "--end-of-options", `${revision}^{commit}`);
  }

  /** Where a branch stands, here and on each remote. */
  tips(branch: string): string[] {
    const remotes = this.ask("remote")?.split("\n").filter(Boolean) ?? [];
    const folders = ["heads", ...remotes.map((remote) => `remotes/${remote}`)];
    return folders.flatMap((folder) => this.resolve(`refs/${folder}/${branch}`) ?? []);
  }

  sharesHistory(one: string, other: string): boolean {
    return this.ask("merge-base", one, other) !== undefined;
  }

  /** The commits up to `tip` that no base has, oldest first; without a base, `tip` alone. All are given by id. */
  commits(tip: string, bases: readonly string[]): Commit[] {
    const range = bases.length > 0 ? ["--not", ...bases] : ["--max-count=1"];
    // Only the raw header tells a merge at the edge of a shallow clone: elsewhere its parents are hidden.
    const records = this.demand("rev-list", "--header", "--encoding=UTF-8", "--reverse", tip, ...range, "--");
    return records
      .split("\0")
      .filter(Boolean)
      .map((record) => ({
        id: record.slice(0, 8),
        subject: /\n\n {4}(.*)/.exec(record)?.[1] ?? "",
        isMerge: (record.match(/^parent /gm)?.length ?? 0) > 1,
      }));
  }

  private ask(...words: string[]): string | undefined {
    const { ok, output } = this.git(words);
    return ok ? output : undefined;
  }

  private demand(...words: string[]): string {
    const { ok, output } = this.git(words);
    if (ok) return output;
    const fix = "Run the command in a clone that git can read, or leave out --git.";
    throw new GitError(`git can't read ${this.folder}: ${output.replace(/^fatal: /, "")}`, fix);
  }

  private git(words: readonly string[]): { ok: boolean; output: string } {
    const env = { ...this.env, GIT_NO_LAZY_FETCH: "1" };
    const result = spawnSync("git", words, { cwd: this.folder, env, encoding: "utf8", maxBuffer: 2 ** 29 });
    if (result.error)
      throw new GitError(`git can't be run: ${result.error.message}`, "Install git, or leave out --git.");
    const ok = result.status === 0;
    return { ok, output: (ok ? result.stdout : result.stderr).trim() };
  }
}
