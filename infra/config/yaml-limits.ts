import { CST, Lexer } from "yaml";
import { errorAt, type Finding } from "./finding";
import type { SourceFile } from "./source-file";

export const MAX_DEPTH = 50;
export const MAX_VALUES = 500_000;

export const TOO_DEEP = [`values are nested more than ${MAX_DEPTH} deep`, "Flatten the file."] as const;
export const TOO_MANY = [
  `with its aliases written out, the file has over ${MAX_VALUES} values`,
  "Use fewer aliases, or divide the product.",
] as const;

/** Below this size any file parses quickly, and the tree's own count is enough. */
const SMALL = 50_000;

/** Parsing a large file that is past a limit would take many seconds, so its tokens are counted first. */
export function pastLimits(file: SourceFile): Finding | undefined {
  if (file.text.length < SMALL) return undefined;
  let [offset, values, brackets, dashes] = [0, 0, 0, 0];
  for (const token of new Lexer().lex(file.text)) {
    const type = CST.tokenType(token) ?? "";
    if (/^flow-\w+-start$/.test(type)) brackets++;
    else if (/^flow-\w+-end$/.test(type)) brackets--;
    else if (type === "seq-item-ind" || type === "explicit-key-ind") dashes++;
    else if (type === "newline") dashes = 0;
    if (/scalar$|^alias$|^flow-\w+-start$/.test(type)) values++;
    const [cause, fix] = brackets + dashes > MAX_DEPTH ? TOO_DEEP : values > MAX_VALUES ? TOO_MANY : [];
    if (cause && fix) return errorAt(file.locate(offset, 1), "yaml-syntax", cause, fix);
    // These three are the lexer's own marks, and not in the file.
    if (token !== CST.SCALAR && token !== CST.DOCUMENT && token !== CST.FLOW_END) offset += token.length;
  }
  return undefined;
}
