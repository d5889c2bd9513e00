import { existsSync, realpathSync } from "node:fs";
import path from "node:path";

/** The project's folder from the top of its repository, such as `data/lake/`. It needs no git, which CI images may lack. */
export function repositoryPrefix(root: string): string {
  const project = realpathSync(root);
  let top = project;
  while (!existsSync(path.join(top, ".git"))) {
    if (top === path.dirname(top)) return "";
    top = path.dirname(top);
  }
  return top === project ? "" : `${path.relative(top, project).replaceAll(path.sep, "/")}/`;
}
