import { parser } from "@lezer/python";
import type { Location } from "../../config";
import type { Excerpt } from "../excerpt";

const PUNCTUATION = new Set(["Comment", "(", ")", "[", "]", "{", "}", ",", ".", "⚠"]);

/** A node of a Python cell's syntax tree. */
export class Node {
  readonly children: Node[] = [];

  constructor(
    readonly kind: string,
    readonly parent: Node | undefined,
    /** Its place among the nodes of all the file's cells, in the order in which they start. */
    readonly order: number,
    readonly cell: Excerpt,
    readonly start: number,
    readonly end: number,
  ) {}

  get code(): Excerpt {
    return this.cell.slice(this.start, this.end);
  }

  get text(): string {
    return this.cell.text.slice(this.start, this.end);
  }

  get location(): Location {
    return this.cell.locate(this);
  }
}

/**
 * Every node of a file's cells, parents first. Each cell is parsed alone, so that a broken one hides no other.
 * The parser reads on past a syntax error, and takes some valid Python for one, so none is reported.
 */
export function parseCells(cells: readonly Excerpt[]): Node[] {
  const nodes: Node[] = [];
  for (const cell of cells) {
    let parent: Node | undefined;
    parser.parse(cell.text).iterate({
      enter: ({ name, from, to }) => {
        const node = new Node(name, parent, nodes.length, cell, from, to);
        if (!PUNCTUATION.has(name)) parent?.children.push(node);
        nodes.push(node);
        parent = node;
      },
      leave: () => {
        parent = parent?.parent;
      },
    });
  }
  return nodes;
}

export interface Call {
  /** The function's or method's own name. */
  readonly name: Node;
  /** What a method is called on. */
  readonly receiver: Node | undefined;
  readonly positional: readonly Node[];
  readonly keywords: readonly (readonly [key: Node, value: Node])[];
  /** What follows each `**`. */
  readonly spread: readonly Node[];
}

/** A call, or a decorator with arguments. */
export function callOf(node: Node | undefined): Call | undefined {
  const [callee, list] = node?.children.slice(-2) ?? [];
  if (!callee || list?.kind !== "ArgList") return undefined;
  const [receiver, name] = callee.kind === "MemberExpression" ? callee.children : [undefined, callee];
  if (!name) return undefined;
  const [positional, keywords, spread]: [Node[], [Node, Node][], Node[]] = [[], [], []];
  for (const [index, argument] of list.children.entries()) {
    const [key, before, after] = [-2, -1, 1].map((offset) => list.children[index + offset]);
    if (key && before?.kind === "AssignOp") keywords.push([key, argument]);
    else if (before?.kind === "**") spread.push(argument);
    else if (after?.kind !== "AssignOp" && !/^(AssignOp|\*\*?)$/.test(argument.kind)) positional.push(argument);
  }
  return { name, receiver, positional, keywords, spread };
}

export function keywordOf(call: Call, name: string): Node | undefined {
  return call.keywords.find(([key]) => key.text === name)?.[1];
}
