import { BIGINT, countsMonths, decimal, DOUBLE, INT, INTERVAL_UNITS, MAX_PRECISION, YEAR_TO_MONTH } from "./data-type";
import type { Inferred, Interval, SimpleName } from "./data-type";

const SUFFIXES: Readonly<Record<string, SimpleName>> = {
  l: "bigint",
  s: "smallint",
  y: "tinyint",
  d: "double",
  f: "float",
};

export function numberType(text: string): Inferred {
  const [, sign, whole = "", point, fraction = "", exponent, suffix = ""] =
    /^(-?)(\d*)(\.(\d*))?(?:e([+-]?\d+))?([a-z]*)$/.exec(text.toLowerCase()) ?? [];
  const kind = SUFFIXES[suffix];
  if (kind) return { kind };
  if (suffix === "" && exponent !== undefined) return DOUBLE;
  if (suffix === "" && point === undefined && whole.length <= MAX_PRECISION) {
    const value = BigInt(`${sign}${whole}`);
    if (BigInt.asIntN(32, value) === value) return INT;
    if (BigInt.asIntN(64, value) === value) return BIGINT;
  }
  const digits = Math.max((whole + fraction).replace(/^0+/, "").length, 1);
  const scale = fraction.length - Number(exponent ?? 0);
  const precision = scale < 0 ? digits - scale : Math.max(digits, scale);
  return precision > MAX_PRECISION ? undefined : decimal(precision, Math.max(scale, 0));
}

/** From the units that a literal names, in upper case and singular. */
export function intervalType(units: readonly string[]): Inferred {
  const fields = units.map((unit) =>
    INTERVAL_UNITS.indexOf(
      unit
        .replace("WEEK", "DAY")
        .replace(/^.+SECOND/, "SECOND")
        .toLowerCase(),
    ),
  );
  fields.sort();
  const [from, to] = [fields[0], fields.at(-1)];
  if (from === undefined || to === undefined) return undefined;
  const interval: Interval = { kind: "interval", from, to };
  return from <= YEAR_TO_MONTH.to && !countsMonths(interval) ? undefined : interval;
}
