import type { SourceFile } from "./source-file";

/** A YAML value with its place in the file. Aliases and merge keys are already resolved. */
export type Tree = MapTree | ListTree | ScalarTree;

export interface Span {
  readonly file: SourceFile;
  readonly start: number;
  readonly end: number;
}

export interface Entry {
  readonly key: Span;
  readonly value: Tree;
}

export interface MapTree extends Span {
  readonly kind: "map";
  readonly entries: ReadonlyMap<string, Entry>;
  readonly flow: boolean;
}

export interface ListTree extends Span {
  readonly kind: "list";
  readonly items: readonly Tree[];
}

export interface ScalarTree extends Span {
  readonly kind: "scalar";
  readonly value: string | number | boolean | null;
  /** The value as written, so that `007` and `1.10` can stay text. */
  readonly text: string;
}

export type Path = readonly (string | number)[];

export function toPlain(tree: Tree): unknown {
  switch (tree.kind) {
    case "scalar":
      return tree.value;
    case "list":
      return tree.items.map(toPlain);
    case "map":
      return Object.fromEntries(Array.from(tree.entries, ([name, entry]) => [name, toPlain(entry.value)]));
  }
}

/** Maps are merged key by key; any other value replaces, and a null removes. */
export function overlay(base: Tree, override: Tree): Tree {
  if (base.kind !== "map" || override.kind !== "map") return override;
  const entries = new Map(base.entries);
  for (const [name, entry] of override.entries) {
    const current = entries.get(name);
    if (entry.value.kind === "scalar" && entry.value.value === null) entries.delete(name);
    else entries.set(name, current ? { key: current.key, value: overlay(current.value, entry.value) } : entry);
  }
  return { ...base, entries };
}

/** A copy with the value at `path` changed, or removed if `change` returns nothing. */
export function edit(tree: Tree, path: Path, change: (tree: Tree) => Tree | undefined): Tree | undefined {
  const [step, ...rest] = path;
  if (step === undefined) return change(tree);
  if (tree.kind === "list") {
    const items = tree.items.flatMap((item, index) => (index === step ? (edit(item, rest, change) ?? []) : item));
    return { ...tree, items };
  }
  const entry = tree.kind === "map" ? tree.entries.get(String(step)) : undefined;
  if (tree.kind === "scalar" || !entry) return tree;
  const value = edit(entry.value, rest, change);
  const entries = new Map(tree.entries);
  if (value) entries.set(String(step), { key: entry.key, value });
  else entries.delete(String(step));
  return { ...tree, entries };
}
