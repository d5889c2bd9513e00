/** The only file that runs the grammar library. */
import { createRequire } from "node:module";
import type * as Polyglot from "@polyglot-sql/sdk";
import { Unreadable, type Sketch } from "./sketch";

export type Node = Polyglot.ast.Expression;
/** The contents of a node of one kind. */
export type NodeOf<Kind extends string> = Extract<Node, Record<Kind, unknown>>[Kind];

let library: typeof Polyglot | undefined;
let loading: Promise<void> | undefined;

/** The library is 23 MB of WebAssembly, which commands that read no SQL must not pay for. */
export function loadGrammar(): Promise<void> {
  loading ??= (async () => {
    const loaded: typeof Polyglot = createRequire(__filename)("@polyglot-sql/sdk");
    await loaded.init();
    library = loaded;
  })();
  return loading;
}

export function parseSketch(sketch: Sketch): Node {
  if (!library) throw new Error("Await loadGrammar() before reading SQL.");
  const result = library.parse(sketch.text(), library.Dialect.Databricks);
  if (!result.success) {
    const isTooDeep = /E_GUARD|depth|stack|nest/i.test(result.error);
    if (isTooDeep) throw new Unreadable(undefined, "the SQL is nested too deeply to be read");
    throw new Unreadable(result.errorStart === undefined ? undefined : sketch.sourceAt(result.errorStart));
  }
  const [statement, second] = result.ast;
  if (!statement || second) throw new Unreadable(undefined);
  return statement;
}
