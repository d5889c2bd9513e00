/** Quartz expressions, which Databricks schedules take, and their translation from five-field cron. */

interface Field {
  readonly noun: string;
  readonly least: number;
  readonly most: number;
  readonly names?: readonly string[];
  /** Quartz's forms for "last", "nearest weekday" and "nth". */
  readonly special?: RegExp;
}

const DAYS = ["SUN", "MON", "TUE", "WED", "THU", "FRI", "SAT"];
const MONTHS = ["JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC"];

const MONTH: Field = { noun: "month", least: 1, most: 12, names: MONTHS };
const DAY_OF_MONTH: Field = {
  noun: "day of the month",
  least: 1,
  most: 31,
  special: /^(\?|LW?|L-([12]?\d|30)|([1-9]|[12]\d|3[01])W)$/,
};
const QUARTZ_FIELDS: readonly Field[] = [
  { noun: "second", least: 0, most: 59 },
  { noun: "minute", least: 0, most: 59 },
  { noun: "hour", least: 0, most: 23 },
  DAY_OF_MONTH,
  MONTH,
  {
    noun: "day of the week",
    least: 1,
    most: 7,
    names: DAYS,
    special: new RegExp(`^(\\?|L|([1-7]|${DAYS.join("|")})(L|#[1-5]))$`),
  },
  { noun: "year", least: 1970, most: 2199 },
];
const UNIX_WEEKDAY: Field = { noun: "day of the week", least: 0, most: 7, names: DAYS };

/** What is wrong with a Quartz expression, if anything. */
export function quartzFault(expression: string): string | undefined {
  const values = expression.trim().toUpperCase().split(/\s+/);
  if (values.length < 6 || values.length > 7) return `it has ${values.length} fields, and Quartz takes 6 or 7`;
  for (const [index, value] of values.entries()) {
    const field = QUARTZ_FIELDS[index];
    if (field && !field.special?.test(value) && !expand(value, field)) return `\`${value}\` is no ${field.noun}`;
  }
  const [, , , day = "", month = "", weekday] = values;
  if ((day === "?") === (weekday === "?")) return "exactly one of the day of the month and of the week must be `?`";
  const firstDay = Math.min(...(expand(day, DAY_OF_MONTH) ?? [1]));
  const longestMonth = Math.max(
    ...(expand(month, MONTH) ?? []).map((n) => new Date(Date.UTC(2024, n, 0)).getUTCDate()),
  );
  return firstDay > longestMonth ? `no such month has a day ${firstDay}, so it would never run` : undefined;
}

export function unixToQuartz(expression: string): { quartz: string } | { fault: string } {
  const [minute, hour, day, month, weekday = ""] = expression.trim().toUpperCase().split(/\s+/);
  if (weekday === "*") return { quartz: `0 ${minute} ${hour} ${day} ${month} ?` };
  if (day !== "*") return { fault: "Quartz can't take both a day of the month and a day of the week" };
  // Unix counts Sunday as 0 or 7 and Quartz as 1, so days go by name.
  const days = expand(weekday, UNIX_WEEKDAY)?.map((number) => number % 7);
  if (!days) return { fault: `\`${weekday}\` is no day of the week` };
  return { quartz: `0 ${minute} ${hour} ? ${month} ${DAYS.filter((_, number) => days.includes(number)).join()}` };
}

/** The numbers that a list of values, ranges and steps stands for. A range may wrap round, as in `FRI-MON`. */
function expand(value: string, field: Field): number[] | undefined {
  const numberOf = (text: string): number => {
    if (/^\d+$/.test(text)) return Number(text);
    return field.names?.includes(text) ? field.names.indexOf(text) + field.least : NaN;
  };
  const size = field.most - field.least + 1;
  const numbers: number[] = [];
  for (const item of value.split(",")) {
    const [, from, to, step] = /^(?:\*|(\w+)(?:-(\w+))?)(?:\/(\d+))?$/.exec(item) ?? [undefined, "?"];
    const first = from === undefined ? field.least : numberOf(from);
    const last = to !== undefined ? numberOf(to) : from === undefined || step !== undefined ? field.most : first;
    const stride = Number(step ?? 1);
    const inRange = [first, last].every((number) => number >= field.least && number <= field.most);
    if (!inRange || stride < 1 || stride > field.most) return undefined;
    for (let offset = 0; offset <= (last - first + size) % size; offset += stride) {
      numbers.push(((first - field.least + offset) % size) + field.least);
    }
  }
  return numbers;
}

/** The numbers that a value stands for in a Quartz field, counted from the seconds. None for the special forms. */
export function quartzNumbers(value: string, index: number): number[] {
  const field = QUARTZ_FIELDS[index];
  return (field && expand(value, field)) ?? [];
}
