import type { z } from "zod";
import type { Finding } from "./finding";
import { Place } from "./place";
import { faultsOf, noteKnownKeys, type Fault } from "./schema-faults";
import { edit, toPlain, type Path, type Tree } from "./tree";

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
 */
export function validate<Value>(
  schema: z.ZodType<Value>,
  written: Tree,
  partOf: (path: Path) => Path,
): Validated<Value> {
  const findings: Finding[] = [];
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
    let stuck = false;
    for (const fault of mendable.length > 0 ? mendable : faults) {
      const followsFromDrop = dropped.some((part) => part.join("\n") === fault.path.join("\n"));
      if (fault.kind !== "text" && (place.at(...fault.path).tree || !followsFromDrop)) findings.push(fault.finding);
      if (fault.kind === "invalid") {
        const part = partOf(fault.path);
        stuck ||= !place.at(...part).tree;
        dropped.push(part);
        tree &&= edit(tree, part, () => undefined);
      } else tree &&= mend(tree, fault);
    }
    if (stuck) break;
  }
  return { value: undefined, place, dropped, findings };
}

function mend(tree: Tree, fault: Exclude<Fault, { kind: "invalid" }>): Tree | undefined {
  if (fault.kind === "text") {
    return edit(tree, fault.path, (node) => (node.kind === "scalar" ? { ...node, value: node.text } : node));
  }
  return edit(tree, fault.path.slice(0, -1), (node) => {
    if (node.kind !== "map") return node;
    const renamed = Array.from(
      node.entries,
      ([key, entry]) => [key === fault.path.at(-1) ? fault.meant : key, entry] as const,
    );
    return { ...node, entries: new Map(renamed) };
  });
}
