import type { Excerpt } from "../excerpt";

/** Whatever the standard's rules object to in Python holds one of these, so a new kind of sighting needs its word here. */
const TELLTALES = [
  /optimize|zorder|executeCompaction/,
  /partition(ed)?_?(by|cols)|partitioned|cluster/,
  /(merge|overwrite)Schema|autoMerge|evolution/,
  /input_file_name/,
  /forPath|\b(load|save|start)\s*\(|\.`|vacuum|\b(detail|history|into)\s+\\?['"]/,
  /\b(create|replace)\s[^]{0,60}\b(table|view)\b|\balter\s/,
];
const ANY = new RegExp(TELLTALES.map(({ source }) => source).join("|"), "i");

/** Parsing takes most of the time of `check`, and most modules never come near a rule. */
export function isWorthParsing(cells: readonly Excerpt[]): boolean {
  return cells.some(({ text }) => ANY.test(text));
}
