/** SQL that tells whether two rows hold the same values, whatever their types. */
import { quoteName } from "../../sql/quote";
import { parseType, type DataType } from "./data-type";
import type { LoadedColumn } from "./inputs";
import { when } from "./sql-text";

export function comparables(columns: readonly LoadedColumn[]): string {
  return columns.map(({ name, type }) => comparable(quoteName(name), parseType(type))).join(", ");
}

/** Of the two sides of a MERGE, `_old` and `_new`. */
export function alike(columns: readonly LoadedColumn[], operator: "=" | "<=>"): string {
  const tests = columns.map(({ name, type }) => {
    const side = (alias: string): string => comparable(`${alias}.${quoteName(name)}`, parseType(type));
    return `${side("_old")} ${operator} ${side("_new")}`;
  });
  return tests.join(" AND ");
}

/** Spark can neither compare nor group maps and variants. Sorted entries and JSON text stand in for them. */
function comparable(value: string, type: DataType, depth = 0): string {
  if (isComparable(type)) return value;
  const item = `_item${depth}`;
  switch (type.kind) {
    case "scalar":
      return `to_json(${value})`;
    case "array":
      return `transform(${value}, ${item} -> ${comparable(item, type.element, depth + 1)})`;
    case "map": {
      const entry = `struct(${item}.key, ${comparable(`${item}.value`, type.value, depth + 1)})`;
      return `sort_array(transform(map_entries(${value}), ${item} -> ${entry}))`;
    }
    case "struct": {
      const fields = type.fields.map((field) => comparable(`${value}.${quoteName(field.name)}`, field.type, depth));
      return when(`${value} IS NOT NULL`, `struct(${fields.join(", ")})`);
    }
  }
}

function isComparable(type: DataType): boolean {
  switch (type.kind) {
    case "scalar":
      return type.name !== "variant";
    case "array":
      return isComparable(type.element);
    case "map":
      return false;
    case "struct":
      return type.fields.every((field) => isComparable(field.type));
  }
}
