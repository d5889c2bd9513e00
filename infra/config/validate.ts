import type { z } from "zod";
import type { Finding } from "./finding";
import { Place } from "./place";
import { faultsOf, noteKnownKeys, type Fault } from "./schema-faults";
import { editAll, faultsIn, toPlain, type Edit, type Path, type Tree } from "./tree";

export interface Validated<Value> {
  /** Absent if too little was left to go on with. */
  readonly value: Value | undefined;
  readonly place: Place;
  /** The parts left out of `value` because they were at fault. */
  readonly dropped: readonly Path[];
  readonly findings: readonly Finding[];
}

/**
 * Checks a tree against a schema, and reads on past faults so that later checks still see the rest:
 * a misspelt key is taken as meant, and for any other fault the part that `partOf` names is left out.
 * A required key that nothing else depends on is replaced by its text in `standIns`.
 */
export function validate<Value>(
  schema: z.ZodType<Value>,
  written: Tree,
  partOf: (path: Path) => Path,
  standIns: ReadonlyMap<string, string> = new Map(),
): Validated<Value> {
  const findings = faultsIn(written);
  const dropped: Path[] = [];
  let tree: Tree | undefined = written;
  let place = Place.ofTree(written);
  while (tree) {
    place = Place.ofTree(tree);
    const result = schema.safeParse(toPlain(tree), { error: noteKnownKeys });
    if (result.success) return { value: result.data, place, dropped, findings };

    const faults = result.error.issues.flatMap((issue) => faultsOf(issue, place));
    // Mend first: a key that looks missing may only be misspelt.
    const mendable = faults.filter((fault) => fault.kind !== "invalid");
    const droppedBefore = new Set(dropped.map((part) => part.join("\n")));
    const edits: Edit[] = [];
    let stuck = false;
    for (const fault of mendable.length > 0 ? mendable : faults) {
      const name = fault.path.join("\n");
      const followsFromDrop = droppedBefore.has(name) && !place.at(...fault.path).tree;
      if (fault.kind !== "text" && !followsFromDrop) findings.push(fault.finding);
      const standIn = standIns.get(name);
      if (fault.kind !== "invalid") edits.push(mending(fault));
      else if (standIn !== undefined) edits.push({ path: [], change: (top) => withText(top, name, standIn) });
      else {
        const part = partOf(fault.path);
        stuck ||= !place.at(...part).tree;
        dropped.push(part);
        edits.push({ path: part, change: () => undefined });
      }
    }
    tree = editAll(tree, edits);
    if (stuck) break;
  }
  return { value: undefined, place, dropped, findings };
}

function mending(fault: Exclude<Fault, { kind: "invalid" }>): Edit {
  const { path } = fault;
  if (fault.kind === "text") {
    return { path, change: (node) => (node.kind === "scalar" ? { ...node, value: node.text } : node) };
  }
  const change = (node: Tree): Tree => {
    if (node.kind !== "map") return node;
    const renamed = Array.from(
      node.entries,
      ([key, entry]) => [key === path.at(-1) ? fault.meant : key, entry] as const,
    );
    return { ...node, entries: new Map(renamed) };
  };
  return { path: path.slice(0, -1), change };
}

function withText(tree: Tree, key: string, text: string): Tree {
  if (tree.kind !== "map") return tree;
  const span = { file: tree.file, start: tree.start, end: tree.start };
  const value = { kind: "scalar", ...span, value: text, text } as const;
  return { ...tree, entries: new Map(tree.entries).set(key, { key: span, value }) };
}
