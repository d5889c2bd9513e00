import { callOf, type Call, type Node } from "./syntax";
import type { Variables } from "./variables";

const LONGEST_CHAIN = 200;

/** One name in `df.write.mode("append")`, with its arguments if it is called. */
export interface Link {
  readonly name: string;
  readonly call: Call | undefined;
}

/** The names that lead up to a call, nearest first, also through variables: `w = df.write; w.partitionBy(…)`. */
export function linksBefore({ receiver }: Call, variables: Variables): Link[] {
  const links: Link[] = [];
  for (let node = receiver, steps = 0; node && steps < LONGEST_CHAIN; steps++) {
    const call = callOf(node);
    const name = call?.name ?? (node.kind === "MemberExpression" ? node.children[1] : undefined);
    if (name) links.push({ name: name.text, call });
    if (node.kind === "VariableName") {
      const value: Node | undefined = variables.valuesOf(node).findLast(Boolean);
      if (!value) links.push({ name: variables.imported(node.text), call: undefined });
      node = value;
    } else if (call) node = call.receiver;
    else node = /^(Member|Parenthesized)Expression$/.test(node.kind) ? node.children[0] : undefined;
  }
  return links;
}

/** The methods that are called on a call's result, in order. */
export function linksAfter(node: Node): Link[] {
  const links: Link[] = [];
  for (let outer = node.parent?.parent; links.length < LONGEST_CHAIN; outer = outer?.parent?.parent) {
    const call = callOf(outer);
    if (call?.receiver !== node || !outer) break;
    links.push({ name: call.name.text, call });
    node = outer;
  }
  return links;
}
