/** A project's files as a commit has them, read from git's objects: neither the checkout nor the index is touched. */
import { spawnSync } from "node:child_process";
import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import path from "node:path";
import { MAX_FILE_BYTES } from "../config/source-file";
import { GitError } from "./repository";

const LINK = "120000";
// The project's own rules are left out: they are code, and have no say in what a stack holds.
const LEFT_OUT = /(^|\/)(node_modules|\.\.|policies\/rules)\//;
const READ = /(^|\/)products\/|\.(ya?ml|sql|py|ipynb|[cm]?js)$/i;

export class UnknownRevision extends GitError {}

export interface Snapshot {
  readonly commit: string;
  /** The project's folder in the copy. It is empty if the commit has no such folder. */
  readonly root: string;
}

interface Entry {
  readonly mode: string;
  readonly id: string;
  readonly size: number;
  readonly name: string;
}

/** Copies into the empty folder `into`. */
export function takeSnapshot(project: string, revision: string, into: string): Snapshot {
  const prefix = git(project, ["rev-parse", "--show-prefix"]).toString().replace(/\n$/, "");
  const commit = resolve(project, revision);
  const entries = listFiles(project, commit).filter(
    ({ mode, name, size }) => !LEFT_OUT.test(name) && (mode === LINK || (READ.test(name) && size <= MAX_FILE_BYTES)),
  );
  const own = entries.filter(({ name }) => name.startsWith(prefix));
  // A link may lead anywhere in the repository. Links come last, so that nothing is written through one.
  const links = own.some(({ mode }) => mode === LINK) ? entries.filter(({ mode }) => mode === LINK) : [];
  const wanted = [...(links.length > 0 ? entries : own).filter(({ mode }) => mode !== LINK), ...links];

  const root = path.join(into, prefix);
  for (const folder of [root, ...wanted.map(({ name }) => path.join(into, path.dirname(name)))])
    mkdirSync(folder, { recursive: true });
  const contents = git(project, ["cat-file", "--batch"], wanted.map(({ id }) => `${id}\n`).join(""));
  let offset = 0;
  for (const { mode, size, name } of wanted) {
    const start = contents.indexOf("\n", offset) + 1;
    const bytes = contents.subarray(start, start + size);
    if (mode === LINK) symlinkSync(bytes, path.join(into, name));
    else writeFileSync(path.join(into, name), bytes);
    offset = start + size + 1;
  }
  return { commit, root };
}

function resolve(project: string, revision: string): string {
  try {
    return git(project, ["rev-parse", "--verify", "--end-of-options", `${revision}^{commit}`])
      .toString()
      .trim();
  } catch {
    const isShallow = git(project, ["rev-parse", "--is-shallow-repository"]).toString().trim() === "true";
    const fix = isShallow
      ? "This clone is shallow. Run `git fetch --unshallow`; in CI, set `fetch-depth: 0` or `GIT_DEPTH: 0`."
      : "Name one branch, tag or commit, such as `HEAD` or `origin/develop`. A new branch needs `git fetch` first.";
    throw new UnknownRevision(`this clone has no commit \`${revision}\``, fix);
  }
}

function listFiles(project: string, commit: string): Entry[] {
  const records = git(project, ["ls-tree", "-r", "-z", "--long", "--full-tree", commit]).toString().split("\0");
  return records.flatMap((record) => {
    const [, mode = "", id = "", size = "", name] = /^(\d+) blob (\w+) +(\w+)\t(.*)$/s.exec(record) ?? [];
    return name === undefined ? [] : [{ mode, id, size: Number(size), name }];
  });
}

function git(folder: string, words: readonly string[], input?: string): Buffer {
  const { status, stdout, stderr, error } = spawnSync("git", words, { cwd: folder, input, maxBuffer: 2 ** 30 });
  if (error) throw new GitError(`git can't be run: ${error.message}`, "Install git, and put it on the PATH.");
  if (status === 0) return stdout;
  const cause = stderr
    .toString()
    .trim()
    .replace(/^fatal: /, "");
  throw new GitError(
    `git can't read ${folder}: ${cause}`,
    "Run the command in a clone, whose commits it compares with.",
  );
}
