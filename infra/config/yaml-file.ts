import { isAlias, isMap, isScalar, isSeq, parseDocument } from "yaml";
import type { ErrorCode, ParsedNode, YAMLError, YAMLMap } from "yaml";
import { errorAt, type Finding } from "./finding";
import type { SourceFile } from "./source-file";
import type { Entry, Span, Tree } from "./tree";

export const MAX_DEPTH = 50;
export const MAX_VALUES = 500_000;

const QUOTE_IT = "Put the text in quotes, or under `|` on lines of its own.";
const EXPLANATIONS: Partial<Record<ErrorCode, readonly [cause: string, fix: string]>> = {
  TAB_AS_INDENT: ["a tab is used for indentation", "Indent with spaces."],
  BAD_INDENT: [
    "the indentation is wrong, or a bracket is not closed",
    "Line it up with its siblings; close `{` and `[`.",
  ],
  MULTIPLE_DOCS: [
    "the file holds a second YAML document",
    "Remove the `---`, or move what follows it to its own file.",
  ],
  BLOCK_AS_IMPLICIT_KEY: ["a value holds `: `, or the next line is indented too far", QUOTE_IT],
  BAD_SCALAR_START: ["a value starts with a character that YAML reserves", QUOTE_IT],
  BAD_DQ_ESCAPE: [
    "a backslash in double quotes starts an unknown escape",
    "Use single quotes, or double the backslash.",
  ],
  TAG_RESOLVE_FAILED: ["a value starts with `!`, which YAML reads as a tag", QUOTE_IT],
  RESOURCE_EXHAUSTION: [`values are nested more than ${MAX_DEPTH} deep`, "Flatten the file."],
};

/** Only the first syntax error is reported, since later ones mostly follow from it. */
export function parseYaml(file: SourceFile): Tree | Finding {
  const document = parseDocument(file.text, { uniqueKeys: false, prettyErrors: false, schema: "core" });
  const fault = document.errors[0] ?? document.warnings.find((warning) => warning.code === "TAG_RESOLVE_FAILED");
  if (fault) return explain(file, fault);
  try {
    const tree = new TreeBuilder(file).build(document.contents, 0, 0);
    if (tree.kind !== "scalar" || tree.value !== null) return tree;
    return errorAt(file.locate(0), "yaml-syntax", "the file is empty", "Fill it in, or delete it.");
  } catch (error) {
    if (error instanceof Refusal) return error.finding;
    throw error;
  }
}

function explain(file: SourceFile, error: YAMLError): Finding {
  const [start, end] = error.pos;
  const [cause, fix] = EXPLANATIONS[error.code] ?? [
    `this is not valid YAML: ${error.message.slice(0, 200)}`,
    "Check the quotes, brackets, colons and indentation here and on the line above.",
  ];
  return errorAt(file.locate(start, end - start), "yaml-syntax", cause, fix);
}

class Refusal extends Error {
  readonly finding: Finding;

  constructor({ file, start, end }: Span, message: string, fix: string) {
    super(message);
    this.finding = errorAt(file.locate(start, end - start), "yaml-syntax", message, fix);
  }
}

class TreeBuilder {
  private values = 0;
  private readonly anchors = new Map<string, { tree: Tree; values: number }>();

  constructor(private readonly file: SourceFile) {}

  build(node: ParsedNode | null, offset: number, depth: number): Tree {
    const span = { file: this.file, start: node?.range[0] ?? offset, end: node?.range[1] ?? offset };
    if (depth > MAX_DEPTH)
      throw new Refusal(span, `values are nested more than ${MAX_DEPTH} deep`, "Flatten the file.");
    if (isAlias(node)) {
      const anchor = this.anchors.get(node.source);
      if (!anchor)
        throw new Refusal(span, `\`*${node.source}\` names no anchor above it`, `Define it first. ${QUOTE_IT}`);
      this.count(anchor.values, span);
      return anchor.tree;
    }
    const before = this.values;
    this.count(1, span);
    const tree = this.convert(node, span, depth);
    if (node?.anchor) this.anchors.set(node.anchor, { tree, values: this.values - before });
    return tree;
  }

  private count(values: number, span: Span): void {
    this.values += values;
    if (this.values <= MAX_VALUES) return;
    throw new Refusal(
      span,
      `with its aliases written out, the file has over ${MAX_VALUES} values`,
      "Use fewer aliases.",
    );
  }

  private convert(node: ParsedNode | null, span: Span, depth: number): Tree {
    if (isMap(node)) return { kind: "map", ...span, flow: node.flow ?? false, entries: this.entries(node, depth) };
    if (isSeq(node)) {
      return { kind: "list", ...span, items: node.items.map((item) => this.build(item, span.start, depth + 1)) };
    }
    if (!isScalar(node)) return { kind: "scalar", ...span, value: null, text: "" };
    const { value, source: text } = node;
    const isBlock = node.type === "BLOCK_LITERAL" || node.type === "BLOCK_FOLDED";
    const start = isBlock ? Math.min(span.end, this.file.text.indexOf("\n", span.start) + 1 || span.end) : span.start;
    const keepsType = value === null || typeof value === "boolean" || (typeof value === "number" && isFinite(value));
    return { kind: "scalar", ...span, start, value: keepsType ? value : text, text };
  }

  private entries(node: YAMLMap.Parsed, depth: number): Map<string, Entry> {
    const entries = new Map<string, Entry>();
    const written = new Set<string>();
    for (const pair of node.items) {
      const key = this.build(pair.key, node.range[0], depth + 1);
      if (key.kind !== "scalar") throw new Refusal(key, "a key must be plain text", QUOTE_IT);
      if (key.text === "__proto__") throw new Refusal(key, "`__proto__` can't be a key", "Choose another name.");
      const value = this.build(pair.value, key.end, depth + 1);
      if (key.text === "<<") {
        for (const merged of value.kind === "list" ? value.items : [value]) {
          if (merged.kind !== "map")
            throw new Refusal(key, "`<<` takes a map or a list of maps", "Write `<<: *anchor`.");
          for (const [name, entry] of merged.entries) if (!entries.has(name)) entries.set(name, entry);
        }
      } else if (written.has(key.text)) {
        const first = this.file.locate(entries.get(key.text)?.key.start ?? 0).line;
        throw new Refusal(key, `the key \`${key.text}\` is repeated from line ${first}`, "Keep one of the two.");
      } else {
        written.add(key.text);
        entries.set(key.text, { key, value });
      }
    }
    return entries;
  }
}
