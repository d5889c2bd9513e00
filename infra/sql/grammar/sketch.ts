import type { Span } from "../problem";
import type { Expression, Name } from "../syntax";
import type { Inferred } from "../typing/data-type";

export interface Names extends Span {
  kind: "names";
  parts: Name[];
  /** Set when these names turn out to be a call's. */
  namedArguments?: boolean;
  cast?: { to: Inferred };
}

/** What a placeholder such as `_7` stands for. */
export type Leaf =
  | Names
  | (Span & { kind: "value"; expression: Expression })
  /** `.field`, `:path` or `::type`, shown as a subscript, which binds as tightly. */
  | (Span & { kind: "suffix"; apply: (operand: Expression) => Expression })
  /** The `AS name` inside `struct(…)`, shown as one more argument. */
  | (Span & { kind: "field-name"; name: Name })
  /** Shown first in each select list; knows where the list's entries are. */
  | (Span & { kind: "list"; items: Span[] });

/** The text for the grammar library, in which every name and literal is a numbered placeholder. */
export class Sketch {
  readonly leaves: Leaf[] = [];
  private readonly pieces: { text: string; source: Span }[] = [];

  get last(): string {
    return this.pieces.at(-1)?.text ?? "";
  }

  add(text: string, source: Span): void {
    if (text !== "") this.pieces.push({ text, source });
  }

  addLeaf(leaf: Leaf): void {
    this.add(`_${this.leaves.push(leaf) - 1}`, leaf);
  }

  text(): string {
    return this.pieces.map((piece) => piece.text).join(" ");
  }

  /** The place in the user's text for an offset into ours. */
  sourceAt(offset: number): Span | undefined {
    let end = 0;
    return (this.pieces.find((piece) => (end += piece.text.length + 1) > offset) ?? this.pieces.at(-1))?.source;
  }
}

/** The grammar stops here. */
export class Unreadable extends Error {
  constructor(
    readonly at: Span | undefined,
    readonly reason?: string,
  ) {
    super(reason);
  }
}
