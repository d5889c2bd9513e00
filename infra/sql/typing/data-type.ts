import { MAX_TYPE_PARTS } from "../limits";
import { quoteName } from "../quote";

export type SimpleName =
  | "tinyint"
  | "smallint"
  | "int"
  | "bigint"
  | "float"
  | "double"
  | "string"
  | "boolean"
  | "binary"
  | "date"
  | "timestamp"
  | "timestamp_ntz"
  | "variant"
  | "void";

export interface Decimal {
  readonly kind: "decimal";
  readonly precision: number;
  readonly scale: number;
}

/** `from` and `to` index INTERVAL_UNITS. */
export interface Interval {
  readonly kind: "interval";
  readonly from: number;
  readonly to: number;
}

export interface Field {
  readonly name: string;
  readonly type: DataType;
}

export type DataType =
  | { readonly kind: SimpleName }
  | Decimal
  | Interval
  | { readonly kind: "array"; readonly element: DataType }
  | { readonly kind: "map"; readonly key: DataType; readonly value: DataType }
  | { readonly kind: "struct"; readonly fields: readonly Field[] };

/** `undefined` is a type that cannot be inferred. A container of one is unknown too. */
export type Inferred = DataType | undefined;

export const INT: DataType = { kind: "int" };
export const BIGINT: DataType = { kind: "bigint" };
export const DOUBLE: DataType = { kind: "double" };
export const STRING: DataType = { kind: "string" };
export const BOOLEAN: DataType = { kind: "boolean" };
export const BINARY: DataType = { kind: "binary" };
export const DATE: DataType = { kind: "date" };
export const TIMESTAMP: DataType = { kind: "timestamp" };
export const VOID: DataType = { kind: "void" };

export const MAX_PRECISION = 38;
export const INTEGERS: readonly string[] = ["tinyint", "smallint", "int", "bigint"];
export const INTERVAL_UNITS: readonly string[] = ["year", "month", "day", "hour", "minute", "second"];
export const YEAR_TO_MONTH: Interval = { kind: "interval", from: 0, to: 1 };
export const DAYS: Interval = { kind: "interval", from: 2, to: 2 };
export const DAY_TO_SECOND: Interval = { kind: "interval", from: 2, to: 5 };

export function decimal(precision: number, scale: number): Decimal {
  return { kind: "decimal", precision, scale };
}

export function arrayOf(element: Inferred): Inferred {
  return element && { kind: "array", element };
}

export function mapOf(key: Inferred, value: Inferred): Inferred {
  return key && value && { kind: "map", key, value };
}

export function structOf(fields: readonly { name: string | undefined; type: Inferred }[]): Inferred {
  const known = fields.flatMap(({ name, type }) => (name !== undefined && type ? [{ name, type }] : []));
  return known.length === fields.length ? { kind: "struct", fields: known } : undefined;
}

/** The type, unless it is too large: `struct(a, a) AS b, struct(b, b) AS c` doubles it at each step. */
export function withinLimit(type: Inferred): Inferred {
  const parts = type ? [type] : [];
  for (const part of parts) {
    if (part.kind === "array") parts.push(part.element);
    else if (part.kind === "map") parts.push(part.key, part.value);
    else if (part.kind === "struct") for (const field of part.fields) parts.push(field.type);
    if (parts.length > MAX_TYPE_PARTS) return undefined;
  }
  return type;
}

export function elementOf(type: Inferred): Inferred {
  return type?.kind === "array" ? type.element : undefined;
}

export function keyOf(type: Inferred): Inferred {
  return type?.kind === "map" ? type.key : undefined;
}

export function valueOf(type: Inferred): Inferred {
  return type?.kind === "map" ? type.value : undefined;
}

export function isInteger(type: Inferred): boolean {
  return type !== undefined && INTEGERS.includes(type.kind);
}

export function isFloating(type: Inferred): boolean {
  return type?.kind === "float" || type?.kind === "double";
}

export function isNumeric(type: Inferred): boolean {
  return isInteger(type) || isFloating(type) || type?.kind === "decimal";
}

export function isDatetime(type: Inferred): boolean {
  return type?.kind === "date" || type?.kind === "timestamp" || type?.kind === "timestamp_ntz";
}

export function countsMonths(interval: Interval): boolean {
  return interval.to <= YEAR_TO_MONTH.to;
}

export function printType(type: DataType): string {
  switch (type.kind) {
    case "decimal":
      return `decimal(${type.precision},${type.scale})`;
    case "interval":
      return `interval ${INTERVAL_UNITS[type.from]}${type.from === type.to ? "" : ` to ${INTERVAL_UNITS[type.to]}`}`;
    case "array":
      return `array<${printType(type.element)}>`;
    case "map":
      return `map<${printType(type.key)},${printType(type.value)}>`;
    case "struct":
      return `struct<${type.fields.map((field) => `${printName(field.name)}:${printType(field.type)}`).join(",")}>`;
    default:
      return type.kind;
  }
}

function printName(name: string): string {
  return /^[A-Za-z_]\w*$/.test(name) ? name : quoteName(name);
}
