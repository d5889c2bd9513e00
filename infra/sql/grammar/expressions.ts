/** From the library's expression nodes to ours. */
import { dotted, spanOf, type Call, type Expression, type QueryNode, type WindowSpecification } from "../syntax";
import { STRING } from "../typing/data-type";
import type { LeafReader } from "./leaf-reader";
import type { Node, NodeOf } from "./library";
import { Unreadable } from "./sketch";

/** With three arguments, their first is a bare unit: `datediff(DAY, a, b)`. */
const TAKES_UNIT = new Set([
  "datediff",
  "date_diff",
  "timestampdiff",
  "timediff",
  "dateadd",
  "date_add",
  "timestampadd",
]);

export class ExpressionReader {
  constructor(
    private readonly leaves: LeafReader,
    private readonly query: (node: Node) => QueryNode,
  ) {}

  all(nodes: readonly (Node | null | undefined)[]): Expression[] {
    return nodes.flatMap((node) => (node ? [this.read(node)] : []));
  }

  read(node: Node): Expression {
    const leaf = this.leaves.of(node);
    if (leaf?.kind === "names") return { kind: "column", parts: leaf.parts, start: leaf.start, end: leaf.end };
    if (leaf?.kind === "value") return leaf.expression;
    if (leaf) throw new Unreadable(leaf);
    if ("function" in node) return this.call(node.function.name, node.function.args);
    if ("paren" in node) return this.read(node.paren.this);
    if ("subscript" in node) return this.subscript(node.subscript);
    if ("subquery" in node || "select" in node || "union" in node) return this.subquery(node, "value");
    if ("exists" in node) return this.subquery(node.exists.this, "exists");
    if ("lambda" in node) {
      const parameters = this.leaves.nameList(node.lambda.parameters);
      const body = this.read(node.lambda.body);
      return { kind: "lambda", parameters, body, ...spanOf([...parameters, body]) };
    }
    return this.callWithClauses(node) ?? this.operation(node);
  }

  callOf(node: Node): Call {
    const call = this.read(node);
    if (call.kind !== "call") throw new Unreadable(call);
    return call;
  }

  window(
    over: Pick<NodeOf<"window_function">["over"], "window_name" | "partition_by" | "order_by">,
  ): WindowSpecification {
    const name = over.window_name ? this.leaves.name(over.window_name.name) : undefined;
    return { name, expressions: this.all([...over.partition_by, ...over.order_by.map((key) => key.this)]) };
  }

  private callWithClauses(node: Node): Expression | undefined {
    if ("window_function" in node)
      return { ...this.callOf(node.window_function.this), over: this.window(node.window_function.over) };
    if ("within_group" in node) {
      return {
        ...this.callOf(node.within_group.this),
        withinGroup: this.all(node.within_group.order_by.map((key) => key.this)),
      };
    }
    if ("filter" in node) return { ...this.callOf(node.filter.this), filter: this.read(node.filter.expression) };
    if (!("aggregate_function" in node)) return undefined;
    const { name, args, filter } = node.aggregate_function;
    const call = this.call(name, args);
    return call.kind === "call" && filter ? { ...call, filter: this.read(filter) } : call;
  }

  private operation(node: Node): Expression {
    const binary = (name: string, { left, right }: { left: Node; right: Node }): Call =>
      operator(name, this.all([left, right]));
    if ("eq" in node) return binary("compare", node.eq);
    if ("and" in node) return binary("and", node.and);
    if ("or" in node) return binary("or", node.or);
    if ("add" in node) return binary("+", node.add);
    if ("sub" in node) return binary("-", node.sub);
    if ("mul" in node) return binary("*", node.mul);
    if ("div" in node) return binary("/", node.div);
    if ("mod" in node) return binary("mod", node.mod);
    if ("concat" in node) return binary("concat", node.concat);
    if ("bitwise_and" in node) return binary("bitwise", node.bitwise_and);
    if ("bitwise_or" in node) return binary("bitwise", node.bitwise_or);
    if ("bitwise_xor" in node) return binary("bitwise", node.bitwise_xor);
    if ("bitwise_left_shift" in node) return binary("shiftleft", node.bitwise_left_shift);
    if ("int_div" in node) return operator("div", this.all([node.int_div.this, node.int_div.expression]));
    if ("neg" in node) return operator("negative", this.all([node.neg.this]));
    if ("bitwise_not" in node) return operator("bitwise", this.all([node.bitwise_not.this]));
    if ("not" in node) return operator("not", this.all([node.not.this]));
    if ("is_null" in node) return operator("isnull", this.all([node.is_null.this]));
    if ("between" in node)
      return operator("compare", this.all([node.between.this, node.between.low, node.between.high]));
    if ("tuple" in node) return operator("struct", this.all(node.tuple.expressions));
    if ("in" in node) {
      const { this: operand, expressions, query } = node.in;
      const listed = (entry: Node): Expression =>
        "subquery" in entry ? this.subquery(entry, "list") : this.read(entry);
      return operator("in", [
        this.read(operand),
        ...(query ? [this.subquery(query, "list")] : expressions.map(listed)),
      ]);
    }
    if (!("case" in node)) return this.leaves.giveUp();
    const { operand, whens, else_ } = node.case;
    const tests = operator("compare", this.all([operand, ...whens.map(([test]) => test)]));
    return operator("case", [tests, ...this.all([...whens.map(([, result]) => result), else_])]);
  }

  private subscript({ this: operand, index }: NodeOf<"subscript">): Expression {
    const leaf = this.leaves.of(index);
    return leaf?.kind === "suffix" ? leaf.apply(this.read(operand)) : operator("[]", this.all([operand, index]));
  }

  private subquery(node: Node, use: "value" | "list" | "exists"): Expression {
    const [query, span] = this.leaves.spanning(() => this.query(node));
    return { kind: "subquery", query, use, ...span };
  }

  private call(placeholder: string, nodes: readonly Node[]): Expression {
    const { parts, cast, namedArguments, start, end } = this.leaves.names(placeholder);
    const nameSpan = spanOf(parts);
    const name = dotted(parts).toLowerCase();
    const values = this.callArguments(nodes);
    const [first] = values;
    if (name === "identifier") throw new Unreadable(nameSpan, "a name inside IDENTIFIER(…) cannot be followed");
    if (name === "cast" || name === "try_cast") {
      if (!cast || !first || values.length > 1)
        throw new Unreadable(nameSpan, `\`${name}\` takes a value, AS and a type`);
      return { kind: "cast", operand: first, to: cast.to, spelling: { text: name, ...nameSpan }, start, end };
    }
    if (TAKES_UNIT.has(name) && values.length === 3 && first?.kind === "column") {
      values[0] = { kind: "literal", type: STRING, value: dotted(first.parts), start: first.start, end: first.end };
    }
    return { kind: "call", name, nameSpan, arguments: values, named: namedArguments, start, end };
  }

  private callArguments(nodes: readonly Node[]): Expression[] {
    const values: Expression[] = [];
    for (const node of nodes) {
      const leaf = this.leaves.of(node);
      const of = leaf?.kind === "field-name" ? values.pop() : undefined;
      values.push(
        of && leaf?.kind === "field-name"
          ? { kind: "alias", of, name: leaf.name, ...spanOf([of, leaf]) }
          : this.read(node),
      );
    }
    return values;
  }
}

function operator(name: string, operands: Expression[]): Call {
  const span = spanOf(operands);
  return { kind: "call", name, nameSpan: span, arguments: operands, ...span };
}
