import { execFileSync } from "node:child_process";
import { write, type Files } from "../support/project";

/** Makes `root` a git repository that owes nothing to the user's own settings. */
export function repository(root: string) {
  const env = { PATH: process.env.PATH, GIT_CONFIG_GLOBAL: "/dev/null", GIT_CONFIG_NOSYSTEM: "1" };
  const identity = ["-c", "user.name=Test", "-c", "user.email=test@example.com"];
  const git = (...words: string[]) =>
    execFileSync("git", [...identity, ...words], { cwd: root, env, encoding: "utf8", stdio: "pipe" }).trim();
  git("init", "--initial-branch", "main");
  const commit = (files: Files = {}) => {
    write(root, files);
    git("add", "--all");
    git("commit", "--allow-empty", "--message", "chore: step");
    return git("rev-parse", "HEAD");
  };
  return { root, git, commit };
}
