/** What the two rules on waivers share. */
import { closest } from "../suggest";
import { OTHER_FINDINGS } from "./other-findings";
import type { Rule, Violation } from "./rule";
import { RUNTIME_RULES } from "./runtime-rules";

const ON_PERSONAL_DATA = /^(pii-(?!suspect-name$).*|grant-expiry|lgpd-erasure)$/;

/** Why `id` can't be waived or given a level, if it can't. */
export function exceptionFault(id: string, rules: readonly Rule[], verb: string): Violation | undefined {
  const rule = rules.find((candidate) => candidate.id === id);
  if (rule && rule.exceptions !== "none") return undefined;
  if (rule || ON_PERSONAL_DATA.test(id) || Object.hasOwn(OTHER_FINDINGS, id)) {
    return { message: `\`${id}\` can't be ${verb}`, fix: "Remove this entry, and mend what the finding names." };
  }
  if (Object.hasOwn(RUNTIME_RULES, id)) {
    return { message: `jobs keep \`${id}\` as they run, so it can't be ${verb}`, fix: "Remove this entry." };
  }
  const near = closest(
    id,
    rules.map((known) => known.id),
  );
  return {
    message: `unknown rule \`${id}\``,
    fix: near ? `Did you mean \`${near}\`?` : "`medallion rules` lists them.",
  };
}

/** Whether the text is a day of the calendar, written as `2030-06-30`. */
export function isDay(text: string): boolean {
  const time = /^\d{4}-\d\d-\d\d$/.test(text) ? Date.parse(text) : NaN;
  return !Number.isNaN(time) && new Date(time).toISOString().startsWith(text);
}
