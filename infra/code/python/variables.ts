import type { Node } from "./syntax";

interface Binding {
  /** The statement or parameter list that gives the name a value. */
  readonly by: Node;
  /** From this node on, the name has the value. */
  readonly from: number;
  /** What it may then be; nothing if that is not known. For `+=` it is the statement itself. */
  readonly values: readonly Node[];
}

const SCOPE = /^(FunctionDefinition|LambdaExpression)$/;
const SEQUENCE = /^(Array|Tuple)Expression$/;

/** Which expressions a name may stand for where it is used. A notebook's cells share their names. */
export class Variables {
  private readonly scopes = new Map<Node | undefined, Map<string, Binding[]>>();
  private readonly imports = new Map<string, string>();

  constructor(nodes: readonly Node[]) {
    for (const node of nodes) this.note(node);
  }

  /** The name that `import … as` replaced. */
  imported(name: string): string {
    return this.imports.get(name) ?? name;
  }

  /** Several, if branches or a loop give the name several; `undefined` stands for one that is not known. */
  valuesOf(use: Node): (Node | undefined)[] {
    const known = ({ values }: Binding): readonly (Node | undefined)[] => (values.length > 0 ? values : [undefined]);
    const own = scopeOf(use);
    const earlier = this.bindings(own, use).filter(({ from }) => from <= use.order);
    if (earlier.length > 0) {
      const certain = earlier.findLastIndex(({ by }) => by.kind === "UpdateStatement" || isAlwaysBefore(by, use));
      return earlier.slice(Math.max(0, certain)).flatMap(known);
    }
    // A function may be called at any time, so it may see any value of an outer name.
    for (let inner = own; inner; inner = scopeOf(inner)) {
      const outer = this.bindings(scopeOf(inner), use);
      const last = outer.findLastIndex(({ by }) => by.kind === "UpdateStatement");
      if (outer.length > 0) return outer.slice(Math.max(0, last)).flatMap(known);
    }
    return [undefined];
  }

  private bindings(scope: Node | undefined, use: Node): readonly Binding[] {
    return this.scopes.get(scope)?.get(use.text) ?? [];
  }

  private note(node: Node): void {
    const { kind, children } = node;
    const [first, last] = [children[0], children.at(-1)];
    if (!first || !last) return;
    if (kind === "AssignStatement") {
      const split = children.findLastIndex((child) => child.kind === "AssignOp");
      const values =
        split === children.length - 2 && /^(AssignOp|TypeDef)$/.test(children[1]?.kind ?? "") ? [last] : [];
      for (const target of children.slice(0, Math.max(0, split))) this.bind(target, node, lastOrder(node) + 1, values);
    } else if (kind === "UpdateStatement") {
      this.bind(first, node, lastOrder(node) + 1, children[1]?.text === "+=" ? [node] : []);
    } else if (kind === "ForStatement") {
      const split = children.findIndex((child) => child.kind === "in");
      const [list, body] = [children[split + 1], children.find((child) => child.kind === "Body")];
      const values = split === 2 && list ? this.itemsOf(list) : [];
      if (body?.children[0]) {
        for (const target of children.slice(0, split)) this.bind(target, body.children[0], body.order, values);
      }
    } else if (kind === "ParamList") {
      for (const parameter of children) this.bind(parameter, node, node.order, []);
    } else if (kind === "ImportStatement") {
      for (const [index, child] of children.entries()) {
        if (child.kind === "as") this.imports.set(children[index + 1]?.text ?? "", children[index - 1]?.text ?? "");
      }
    }
  }

  /** The items of a list that is written out, here or in a variable. */
  itemsOf(list: Node): readonly Node[] {
    const [value, ...others] = list.kind === "VariableName" ? this.valuesOf(list) : [list];
    return value && others.length === 0 && SEQUENCE.test(value.kind) ? value.children : [];
  }

  private bind(target: Node, by: Node, from: number, values: readonly Node[]): void {
    if (target.kind !== "VariableName") return;
    const scope = scopeOf(target);
    const names = this.scopes.get(scope) ?? new Map<string, Binding[]>();
    const bindings = names.get(target.text) ?? [];
    bindings.push({ by, from, values });
    this.scopes.set(scope, names.set(target.text, bindings));
  }
}

function scopeOf(node: Node): Node | undefined {
  let scope = node.parent;
  while (scope && !SCOPE.test(scope.kind)) scope = scope.parent;
  return scope;
}

function lastOrder(node: Node): number {
  for (let child = node.children.at(-1); child; child = child.children.at(-1)) node = child;
  return node.order;
}

/** Whether no path reaches `use` without the statement, because its block holds both. */
function isAlwaysBefore(statement: Node, use: Node): boolean {
  const block = statement.parent?.kind === "StatementGroup" ? statement.parent.parent : statement.parent;
  let holder = use.parent;
  while (holder && holder !== block) holder = holder.parent;
  return holder !== undefined || block?.kind === "Script";
}
