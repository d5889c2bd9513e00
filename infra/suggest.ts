import { distance } from "fastest-levenshtein";

/** The candidate that `name` is most likely a slip for, if any is close. */
export function closest(name: string, candidates: Iterable<string>, mostEdits = 4): string | undefined {
  const written = name.toLowerCase();
  let best: string | undefined;
  let limit = Math.min(mostEdits, name.length - 1, Math.max(1, Math.floor(name.length / 3)));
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

export function didYouMean(name: string, candidates: Iterable<string>): string | undefined {
  const near = closest(name, candidates);
  return near === undefined ? undefined : `Did you mean \`${near}\`?`;
}

/** A fix that offers the close name, or else lists the choices. */
export function suggest(name: string, candidates: readonly string[], noun: string): string {
  if (candidates.length === 0) return `There are no ${noun} yet.`;
  return didYouMean(name, candidates) ?? `The ${noun} are ${listNames(candidates)}.`;
}

export function listNames(names: readonly string[], most = 24): string {
  const shown = names.slice(0, most).map((name) => `\`${name}\``);
  return shown.join(", ") + (names.length > most ? ` and ${names.length - most} more` : "");
}
