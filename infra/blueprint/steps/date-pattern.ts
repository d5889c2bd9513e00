/** Date patterns that Spark accepts but that would misread values, such as `dd/mm/yyyy`, whose `mm` is minutes. */
import { isEpochUnit, patternLetters } from "./times";

const MISTAKES: readonly (readonly [isMade: (letters: string) => boolean, fault: string])[] = [
  [(letters) => letters.includes("%"), "has `%` codes; write letters, as in `dd/MM/yyyy HH:mm:ss`"],
  [(letters) => letters.includes("Y"), "has `Y`, the year of a week; write `yyyy`"],
  [
    (letters) => /[^GyDMLdahKkHmsSVzOXxZ\W\d_]/.test(letters),
    "has a letter that Spark can't read; quote text, as in 'T'",
  ],
  [(letters) => letters.includes("D") && /[ML]/.test(letters), "has `D`, the day of the year; write `dd`"],
  [(letters) => /^[^HhKk]*m/.test(letters), "has `mm`, minutes, where no hour precedes; a month is `MM`"],
  [(letters) => /[HhKk]\W?M/.test(letters), "has `MM`, the month, after the hour; minutes are `mm`"],
  [(letters) => /m\W?S/.test(letters), "has `SS`, a fraction, after the minutes; seconds are `ss`"],
  [
    (letters) => /[hK]/.test(letters) && !letters.includes("a"),
    "has a 12-hour clock but no `a` for AM or PM; write `HH`",
  ],
  [(letters) => !letters.includes("y"), "has no year; read the value as a string, and derive the date with `as`"],
];

/** Completes "The pattern …", if it must be refused. */
export function datePatternFault(pattern: string): string | undefined {
  if (isEpochUnit(pattern)) return undefined;
  return MISTAKES.find(([isMade]) => isMade(patternLetters(pattern)))?.[1];
}
