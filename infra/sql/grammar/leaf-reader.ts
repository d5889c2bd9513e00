import type { Span } from "../problem";
import { spanOf, type Name } from "../syntax";
import type { Node } from "./library";
import { Unreadable, type Leaf, type Names, type Sketch } from "./sketch";

/** Gives back what each placeholder stands for, and notices any that the library's tree has lost. */
export class LeafReader {
  private readonly unread: Set<Leaf>;
  private readonly taken: Leaf[] = [];

  constructor(private readonly sketch: Sketch) {
    this.unread = new Set(sketch.leaves);
  }

  take(placeholder: string): Leaf {
    const leaf = /^_\d+$/.test(placeholder) ? this.sketch.leaves[Number(placeholder.slice(1))] : undefined;
    if (!leaf) this.giveUp();
    this.unread.delete(leaf);
    this.taken.push(leaf);
    return leaf;
  }

  /** The leaf that a node is, if it is one. */
  of(node: Node): Leaf | undefined {
    return "column" in node ? this.take(node.column.name.name) : undefined;
  }

  names(placeholder: string): Names {
    const leaf = this.take(placeholder);
    if (leaf.kind !== "names") throw new Unreadable(leaf);
    return leaf;
  }

  name(placeholder: string): Name {
    const [name, ...more] = this.names(placeholder).parts;
    if (!name || more.length > 0) throw new Unreadable(spanOf(more));
    return name;
  }

  nameList(identifiers: readonly { name: string }[] | null | undefined): Name[] {
    return (identifiers ?? []).map((identifier) => this.name(identifier.name));
  }

  /** What `read` gives, and the stretch of text that it covered. */
  spanning<T>(read: () => T): [T, Span] {
    const before = this.taken.length;
    return [read(), spanOf(this.taken.slice(before))];
  }

  /** A lost name would be a lost dependency or lost lineage. */
  requireAllRead(): void {
    if (this.unread.size > 0) this.giveUp();
  }

  giveUp(): never {
    const [first] = this.unread;
    throw new Unreadable(first);
  }
}
