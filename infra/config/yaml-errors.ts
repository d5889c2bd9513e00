/** Puts the YAML parser's errors in words that name the slip, at the place where it was made. */
import { isCollection, isScalar, visit, type Document, type ErrorCode, type YAMLError } from "yaml";
import { errorAt, type Finding } from "./finding";
import type { SourceFile } from "./source-file";
import { TOO_DEEP } from "./yaml-limits";

export type Explanation = readonly [cause: string, fix: string];

export const QUOTE_IT = "Put the text in quotes, or under `|` on lines of its own.";
export const NO_SPACE: Explanation = ["a colon has no space after it", "Write `key: value`."];
export const INVISIBLE: Explanation = [
  "this is an invisible character, such as a no-break space from a web page",
  "Delete it, or type a plain space in its place.",
];
const TAB: Explanation = ["a tab is used for indentation", "Indent with spaces."];

const BY_CODE: Partial<Record<ErrorCode, Explanation>> = {
  TAB_AS_INDENT: TAB,
  BAD_INDENT: ["the indentation is wrong", "Line it up with its siblings."],
  MULTIPLE_DOCS: [
    "the file holds a second YAML document",
    "Remove the `---`, or move what follows it to its own file.",
  ],
  BLOCK_AS_IMPLICIT_KEY: [
    "a value holds `: `, or the next line is indented further than this one",
    "Put the value in quotes, or line the two keys up.",
  ],
  BAD_SCALAR_START: ["a value starts with a character that YAML reserves", QUOTE_IT],
  BAD_DQ_ESCAPE: [
    "a backslash in double quotes starts an unknown escape",
    "Use single quotes, or double the backslash.",
  ],
  TAG_RESOLVE_FAILED: ["a value starts with `!`, which YAML reads as a tag", QUOTE_IT],
  RESOURCE_EXHAUSTION: TOO_DEEP,
};

/** What the line of the error shows. The last character of the match is the one at fault. */
const BY_LINE: readonly (readonly [RegExp, Explanation])[] = [
  [/^ *\t/, TAB],
  [/^`(?=``)/, ["this is a Markdown code fence", "Remove the lines that start with three back-ticks."]],
  [/^ *([\w.]+:)?[\u00a0\u200b\ufeff]/, INVISIBLE],
  [/^ *[\w.]+:(?=[^\s:]+\s*$|[[{"'])/, NO_SPACE],
  [
    /^ *[\w.]+(?= *$)/,
    ["a key has no colon after it", "Add `:`, or indent the line if it goes on from the one above."],
  ],
  [/^ *[\w.]+: +\*(?![\w-]+ *$)/, ["a value starts with `*`, which YAML reads as an alias", QUOTE_IT]],
  [
    /^ *[\w.]+: +(?=("[^"]*"|'[^']*') *[^\s#"'])./,
    ["a value starts with a quote, but goes on after it", "Put all of it under `|`, on a line of its own."],
  ],
];

export function explainYamlError(file: SourceFile, document: Document, error: YAMLError): Finding {
  const at = (start: number, length: number, [cause, fix]: Explanation): Finding =>
    errorAt(file.locate(start, length), "yaml-syntax", cause, fix);
  const [start, end] = error.pos;
  const conflict = file.text.search(/^<{7} /m);
  if (conflict >= 0)
    return at(conflict, 7, ["the file holds a merge conflict", "Keep one side, and remove the marks."]);

  const opening = unclosedAt(file, document, error);
  if (opening !== undefined) {
    const mark = file.text.charAt(opening);
    return at(opening, 1, [`this \`${mark}\` is never closed`, "Close it where the value ends."]);
  }
  const lineStart = start - file.locate(start).column + 1;
  const [line = ""] = file.text.slice(lineStart, lineStart + 1000).split("\n", 1);
  const [, next = ""] = file.text.slice(lineStart, lineStart + 2000).split("\n", 2);
  for (const [pattern, explanation] of BY_LINE) {
    const found = pattern.exec(line);
    if (found) return at(lineStart + found[0].length - 1, 1, explanation);
  }
  // A line indented with these reads as more of the value above it.
  const hidden = /^ *[\u00a0\u200b\ufeff]/.exec(next);
  if (hidden) return at(lineStart + line.length + hidden[0].length, 1, INVISIBLE);

  const general: Explanation = [
    `this is not valid YAML: ${error.message.slice(0, 200)}`,
    "Check the quotes, brackets, colons and indentation here and on the line above.",
  ];
  return at(start, end - start, BY_CODE[error.code] ?? general);
}

/** The parser notices an open quote or bracket only where it gives up, which may be the end of the file. */
function unclosedAt(file: SourceFile, document: Document, error: YAMLError): number | undefined {
  if (!/^Missing closing|^Flow (map|sequence).* end with a/.test(error.message)) return undefined;
  let opening: number | undefined;
  visit(document, (_, node) => {
    const [start, end] = ((isScalar(node) || isCollection(node)) && node.range) || [];
    if (start === undefined || end === undefined || start >= error.pos[0]) return;
    const closing = { "{": "}", "[": "]", '"': '"', "'": "'" }[file.text.charAt(start)];
    const isOpen = end - start < 2 || file.text.charAt(end - 1) !== closing;
    if (closing && isOpen && (isScalar(node) || (isCollection(node) && node.flow))) opening = start;
  });
  return opening;
}
