import { distance } from "fastest-levenshtein";

/** The candidate that `name` is most likely a slip for, if any is close. */
export function closest(name: string, candidates: Iterable<string>): string | undefined {
  const written = name.toLowerCase();
  let best: string | undefined;
  let limit = Math.min(4, Math.max(1, Math.floor(name.length / 3)));
  for (const candidate of candidates) {
    const edits = editsBetween(written, candidate.toLowerCase());
    if (edits <= limit) [best, limit] = [candidate, edits - 1];
  }
  return best;
}

function editsBetween(a: string, b: string): number {
  const edits = distance(a, b);
  // Two swapped letters are one slip.
  return edits === 2 && [...a].sort().join("") === [...b].sort().join("") ? 1 : edits;
}

/** A fix that offers the close name, or else lists the choices. */
export function suggest(name: string, candidates: readonly string[], noun: string): string {
  const near = closest(name, candidates);
  if (near !== undefined) return `Did you mean \`${near}\`?`;
  return candidates.length === 0 ? `There are no ${noun} yet.` : `The ${noun} are ${listNames(candidates)}.`;
}

export function listNames(names: readonly string[], most = 24): string {
  const shown = names.slice(0, most).map((name) => `\`${name}\``);
  return shown.join(", ") + (names.length > most ? ` and ${names.length - most} more` : "");
}
