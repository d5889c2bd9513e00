/** The type that values of several types meet in, under Spark's ANSI rules. */
import { sameName } from "../syntax";
import {
  arrayOf,
  BIGINT,
  countsMonths,
  decimal,
  DOUBLE,
  INTEGERS,
  isDatetime,
  isFloating,
  isInteger,
  isNumeric,
  mapOf,
  MAX_PRECISION,
  structOf,
} from "./data-type";
import type { DataType, Decimal, Inferred } from "./data-type";

const INTEGER_DIGITS: Readonly<Record<string, number>> = { tinyint: 3, smallint: 5, int: 10, bigint: 20 };
const DATETIMES = ["date", "timestamp_ntz", "timestamp"];

export function commonType(types: readonly Inferred[]): Inferred {
  return types.reduce<Inferred>((a, b) => a && b && wider(a, b), { kind: "void" });
}

/** The decimal that holds every value of an integer or decimal type. */
export function asDecimal(type: Inferred): Decimal | undefined {
  if (type?.kind === "decimal") return type;
  const digits = type && INTEGER_DIGITS[type.kind];
  return digits === undefined ? undefined : decimal(digits, 0);
}

export function bounded(precision: number, scale: number): Decimal {
  return decimal(Math.min(precision, MAX_PRECISION), Math.min(scale, MAX_PRECISION));
}

function wider(a: DataType, b: DataType): Inferred {
  if (a.kind === "void" || b.kind === "void") return a.kind === "void" ? b : a;
  if (a.kind === "array" && b.kind === "array") return arrayOf(wider(a.element, b.element));
  if (a.kind === "map" && b.kind === "map") return mapOf(wider(a.key, b.key), wider(a.value, b.value));
  if (a.kind === "struct" && b.kind === "struct") {
    if (a.fields.length !== b.fields.length) return undefined;
    return structOf(
      a.fields.map(({ name, type }, index) => {
        const other = b.fields[index];
        return { name, type: other && sameName(name, other.name) ? wider(type, other.type) : undefined };
      }),
    );
  }
  if (a.kind === "interval" && b.kind === "interval") {
    if (countsMonths(a) !== countsMonths(b)) return undefined;
    return { kind: "interval", from: Math.min(a.from, b.from), to: Math.max(a.to, b.to) };
  }
  if (isNumeric(a) && isNumeric(b)) return widerNumber(a, b);
  if (a.kind === b.kind) return a;
  if (isDatetime(a) && isDatetime(b)) return DATETIMES.indexOf(a.kind) > DATETIMES.indexOf(b.kind) ? a : b;
  if (a.kind === "string" || b.kind === "string") return withString(a.kind === "string" ? b : a);
  return undefined;
}

function widerNumber(a: DataType, b: DataType): Inferred {
  if (isFloating(a) || isFloating(b)) return a.kind === b.kind ? a : DOUBLE;
  if (isInteger(a) && isInteger(b)) return INTEGERS.indexOf(a.kind) > INTEGERS.indexOf(b.kind) ? a : b;
  const [x, y] = [asDecimal(a), asDecimal(b)];
  if (!x || !y) return undefined;
  const scale = Math.max(x.scale, y.scale);
  const precision = Math.max(x.precision - x.scale, y.precision - y.scale) + scale;
  // Past the limit, digits after the point give way to those before it.
  return bounded(precision, Math.max(0, scale - Math.max(0, precision - MAX_PRECISION)));
}

function withString(other: DataType): Inferred {
  if (isNumeric(other)) return isInteger(other) ? BIGINT : DOUBLE;
  return isDatetime(other) || other.kind === "boolean" || other.kind === "binary" ? other : undefined;
}
