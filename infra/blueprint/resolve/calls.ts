import type { Sql } from "../../config";
import { codeTokens, isName, unquote } from "../../sql/tokens";
import type { Review } from "../review";

/** Holds each function that a product's SQL calls against the rules, at its first call. */
export function judgeCalls({ text, place }: Sql, review: Review): void {
  const tokens = codeTokens(text);
  const judged = new Set<string>();
  for (const [at, token] of tokens.entries()) {
    if (tokens[at + 1]?.text !== "(" || !isName(token) || judged.has(token.text)) continue;
    judged.add(token.text);
    review.judge("call", { name: unquote(token) }, place.within(token.start, token.end));
  }
}
