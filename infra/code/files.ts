import { existsSync, readdirSync, realpathSync, statSync } from "node:fs";
import path from "node:path";
import { errorAt, startOf, type Finding } from "../config";

const FOLDERS = ["notebooks", "products"];
const CODE = /\.(py|sql|ipynb)$/i;
// Hidden names are editors' copies, such as `.ipynb_checkpoints`.
const NOT_OURS = /^(\.|node_modules$|__pycache__$)/;

/** The names of a project's hand-written files, and a finding for each folder that can't be listed. */
export function findCode(root: string): (string | Finding)[] {
  const visited = new Set<string>();
  const under = (name: string): (string | Finding)[] => {
    const full = path.join(root, name);
    if (!existsSync(full) || !statSync(full).isDirectory()) return CODE.test(name) ? [name] : [];
    const real = realpathSync(full);
    if (visited.has(real) || existsSync(path.join(full, "pyvenv.cfg"))) return [];
    visited.add(real);
    let entries: string[];
    try {
      entries = readdirSync(full);
    } catch {
      return [errorAt(startOf(name), "unreadable-file", `${name} can't be listed`, "Check its permissions.")];
    }
    return entries.sort().flatMap((entry) => (NOT_OURS.test(entry) ? [] : under(`${name}/${entry}`)));
  };
  return FOLDERS.flatMap(under);
}
