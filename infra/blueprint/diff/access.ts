import { code, pairUp, type Edit } from "./edit";
import { keyOf, type Resource } from "./resources";

const PRINCIPAL = "the product's service principal";

interface Right {
  /** A group, or else the product's principal. */
  readonly group: string | undefined;
  readonly privilege: string;
  readonly on: Resource;
}

/** One edit for each grantee and privilege, which lists the objects. */
export function compareAccess(before: readonly Resource[], after: readonly Resource[]): Edit[] {
  const identity = ({ group, privilege, on }: Right): string => JSON.stringify([group, privilege, keyOf(on)]);
  const edits = new Map<string, Edit>();
  for (const { old, now } of pairUp(rightsOf(before), rightsOf(after), identity)) {
    const right = old && now ? undefined : (old ?? now);
    if (!right) continue;
    const { group, privilege, on } = right;
    const start = `${group === undefined ? PRINCIPAL : `group ${code(group)}`} ${now ? "gains" : "loses"} ${code(privilege)} on`;
    const sofar = edits.get(start)?.message;
    const message = `${sofar === undefined ? start : `${sofar},`} ${on.noun} ${code(on.name)}`;
    edits.set(start, { object: group ?? PRINCIPAL, kind: now ? "access-gained" : "access-lost", message });
  }
  return [...edits.values()];
}

function rightsOf(resources: readonly Resource[]): Right[] {
  return resources.flatMap((on) =>
    (on.access ?? []).flatMap((entry) => {
      const group = "group" in entry ? entry.group : undefined;
      return ("level" in entry ? [entry.level] : entry.privileges).map((privilege) => ({ group, privilege, on }));
    }),
  );
}
