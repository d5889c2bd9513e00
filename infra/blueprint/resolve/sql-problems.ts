import type { Place } from "../../config";
import type { SqlProblem } from "../../sql";
import type { Review } from "../review";

export function reportProblems(problems: readonly SqlProblem[], place: Place, review: Review): void {
  for (const { start, end, rule, message, fix } of problems) {
    review.error(place.within(start, end), rule, message, asSentence(fix));
  }
}

export function asSentence(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1) + (/[.?]$/.test(text) ? "" : ".");
}
