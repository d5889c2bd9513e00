import { UNKNOWN, unescaped, type Excerpt } from "../excerpt";
import { callOf, keywordOf, type Call, type Node } from "./syntax";
import type { Variables } from "./variables";

// Variables that double each other would otherwise fill the memory.
const MOST_STEPS = 2000;
const MOST_CHARACTERS = 2 ** 20;
const MAX_DEPTH = 200;

const KEEPS_TEXT = /^([lr]?strip|upper|lower|replace)$/;

/** Each text that an expression may give, with `UNKNOWN` for the parts that are only known when the code runs. */
export function textsOf(node: Node, variables: Variables): Excerpt[] {
  const values = node.kind === "VariableName" ? variables.valuesOf(node) : [node];
  return values.map((value) => (value ? new TextReader(variables).read(value) : node.code.standIn(UNKNOWN)));
}

/** The expression's text, if it is wholly known. */
export function constantOf(node: Node | undefined, variables: Variables): string | undefined {
  const text = node && new TextReader(variables).read(node).text;
  return text?.includes(UNKNOWN) ? undefined : text;
}

class TextReader {
  private steps = 0;
  private characters = 0;
  private depth = 0;

  constructor(private readonly variables: Variables) {}

  read(node: Node): Excerpt {
    const isSpent = ++this.steps > MOST_STEPS || this.characters > MOST_CHARACTERS || this.depth > MAX_DEPTH;
    this.depth++;
    const text = isSpent ? undefined : this.evaluate(node);
    this.depth--;
    return text ?? node.code.standIn(UNKNOWN);
  }

  private evaluate(node: Node): Excerpt | undefined {
    const [left, operator, right] = node.children;
    switch (node.kind) {
      case "Boolean":
      case "Number":
        return node.code;
      case "String":
      case "FormatString":
        return this.literal(node);
      case "ContinuedString":
      case "ParenthesizedExpression":
        return node.cell.joining(node.children.map((child) => this.read(child)));
      case "VariableName": {
        const [value, ...others] = this.variables.valuesOf(node);
        const text = value && others.length === 0 ? this.read(value) : undefined;
        return text?.text === UNKNOWN ? undefined : text;
      }
      case "BinaryExpression":
      case "UpdateStatement":
        if (!left || !right) return undefined;
        if (operator?.text === "%") return this.percent(left, right);
        return operator?.text.startsWith("+") ? node.cell.joining([this.read(left), this.read(right)]) : undefined;
      default: {
        const call = callOf(node);
        return call && this.call(call);
      }
    }
  }

  private literal(node: Node): Excerpt {
    const [opening = "", prefix = "", quote = ""] = /^(\w*)("""|'''|"|')/.exec(node.text) ?? [];
    const plain = (start: number, end: number): Excerpt => {
      const written = node.cell.slice(start, end);
      const text = /r/i.test(prefix) ? written : unescaped(written);
      return node.kind === "String" ? text : text.replace(/([{}])\1/g, ([, brace = ""]) => brace);
    };
    const pieces: Excerpt[] = [];
    let done = node.start + opening.length;
    for (const field of node.children.filter(({ kind }) => kind === "FormatReplacement")) {
      pieces.push(plain(done, field.start), this.read(field.children[0] ?? field));
      done = field.end;
    }
    this.characters += node.end - node.start;
    return node.cell.joining([...pieces, plain(done, node.end - (node.text.endsWith(quote) ? quote.length : 0))]);
  }

  private percent(template: Node, given: Node): Excerpt {
    const values = given.kind === "TupleExpression" ? [...given.children] : [given];
    return this.read(template).replace(/%(\(\w+\))?[sdrf%]/g, ([mark, key]) => {
      const value = mark === "%%" || key ? undefined : values.shift();
      return value ? this.read(value) : mark === "%%" ? "%" : UNKNOWN;
    });
  }

  private call(call: Call): Excerpt | undefined {
    const { name, receiver, positional } = call;
    const [first] = positional;
    if (first && /^(dedent|cleandoc|str)$/.test(name.text)) return this.read(first);
    if (!receiver) return undefined;
    if (KEEPS_TEXT.test(name.text)) return this.read(receiver);
    if (name.text === "join" && first) {
      const items = this.variables.itemsOf(first);
      const pieces = items.flatMap((item) => [this.read(receiver), this.read(item)]).slice(1);
      return items.length > 0 ? name.cell.joining(pieces) : undefined;
    }
    if (name.text !== "format") return undefined;
    let next = 0;
    return this.read(receiver).replace(/\{(\w*)\}/g, ([, key = ""]) => {
      const value = /^\d*$/.test(key) ? positional[key === "" ? next++ : Number(key)] : keywordOf(call, key);
      return value ? this.read(value) : UNKNOWN;
    });
  }
}
