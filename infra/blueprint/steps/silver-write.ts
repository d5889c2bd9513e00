/** The one statement that writes a batch's accepted rows to silver. */
import { quoteName, quoteTable, quoteText } from "../../sql/quote";
import { LAYER_CONTROL_FIELDS } from "../../standard";
import { parseType, type DataType } from "./data-type";
import type { LoadedColumn, LoadedTable } from "./inputs";
import { when } from "./sql-text";
import type { SilverStep } from "./silver";

export function silverWrite(table: LoadedTable, view: string): SilverStep["write"] {
  const business = table.columns.map(({ name }) => quoteName(name));
  const selection = [
    ...business,
    "dt_ingestion",
    "current_timestamp() AS dt_processing",
    "'BRONZE' AS source_processing",
    `${quoteText(table.bronze.name)} AS source_table`,
    "nm_file_origin",
  ].join(", ");
  const keyed = table.key.length > 0;
  if (!keyed && table.keepDuplicates) return { append: `SELECT ${selection} FROM ${view}` };

  // Derived columns are no part of a keyless row's identity, or editing one would let old rows in again.
  const identity = table.columns.filter(({ name, as }) => (keyed ? table.key.includes(name) : as === undefined));
  const partition = identity.map(({ name, type }) => comparable(quoteName(name), parseType(type)));
  const order = keyed
    ? [...table.latestBy.map(quoteName), "nm_file_origin", "_position"].map((name) => `${name} DESC NULLS LAST`)
    : ["nm_file_origin"];
  const rank = `row_number() OVER (PARTITION BY ${partition.join(", ")} ORDER BY ${order.join(", ")})`;
  const all = [...business, ...LAYER_CONTROL_FIELDS.silver];
  const lines = [
    `MERGE INTO ${quoteTable(table.silver)} AS _old`,
    `USING (SELECT ${selection} FROM (SELECT *, ${rank} AS _rank FROM ${view}) WHERE _rank = 1) AS _new`,
    `ON ${alike(identity, keyed ? "=" : "<=>")}`,
    ...(keyed ? [`WHEN MATCHED AND ${isLater(table)} AND NOT (${alike(table.columns, "<=>")})`] : []),
    ...(keyed ? [`THEN UPDATE SET ${all.map((name) => `${name} = _new.${name}`).join(", ")}`] : []),
    `WHEN NOT MATCHED THEN INSERT (${all.join(", ")}) VALUES (${all.map((name) => `_new.${name}`).join(", ")})`,
  ];
  return { merge: lines.join("\n") };
}

/** Structs compare field by field with null as the least value, so a null ordering value is oldest. */
function isLater({ latestBy }: LoadedTable): string {
  const age = (side: string): string =>
    `struct(${[...latestBy.map(quoteName), "dt_ingestion"].map((name) => `${side}.${name}`).join(", ")})`;
  return `${age("_new")} > ${age("_old")}`;
}

function alike(columns: readonly LoadedColumn[], operator: "=" | "<=>"): string {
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
