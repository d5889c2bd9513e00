/** The statements that write silver: one batch on top of what it holds, or all of it anew. */
import { quoteName, quoteTable, quoteText } from "../../sql/quote";
import { LAYER_CONTROL_FIELDS } from "../../standard";
import { alike, comparables } from "./comparing";
import { BATCH, changesOnly, eventsOf, lastOfEachKey, seniority, viewsOf } from "./events";
import type { LoadedColumn, LoadedTable } from "./inputs";

export type SilverWrite = { readonly merge: string } | { readonly append: string };

export function silverWrite(table: LoadedTable): SilverWrite {
  if (table.key.length === 0) {
    if (table.keepDuplicates) return { append: silverRebuild(table) };
    const on = alike(identityOf(table), "<=>");
    return { merge: merge(table.silver, silverRebuild(table), on, [insert(columnsOf(table))]) };
  }
  const source = `SELECT ${rowOf(table)}, _deletes FROM (${lastOfEachKey(table, eventsOf(table, "batch"))})`;
  // An earlier deletion only holds back late records. The runtime also finds its commit again by this number.
  const deletes = `_new._deletes AND unix_micros(_new.dt_ingestion) = ${BATCH}`;
  const changes = `NOT _new._deletes AND NOT (${alike(table.columns, "<=>")})`;
  const clauses = [
    ...(deletesRows(table) ? [`WHEN MATCHED AND ${isLater(table)} AND ${deletes} THEN DELETE`] : []),
    update(`${isLater(table)} AND ${changes}`, columnsOf(table)),
    insert(columnsOf(table), "NOT _new._deletes"),
  ];
  return { merge: merge(table.silver, source, alike(identityOf(table), "="), clauses) };
}

/** A query for the rows that the accepted ones come to in an empty table. */
export function silverRebuild(table: LoadedTable): string {
  const accepted = quoteName(viewsOf(table).accepted);
  if (table.key.length > 0) {
    const changes = changesOnly(table, eventsOf(table, "all"), table.columns);
    return `SELECT ${rowOf(table)} FROM (${lastOfEachKey(table, changes)}) WHERE NOT _deletes`;
  }
  if (table.keepDuplicates) return `SELECT ${rowOf(table)} FROM ${accepted}`;
  const rank = `row_number() OVER (PARTITION BY ${comparables(identityOf(table))} ORDER BY dt_ingestion, nm_file_origin)`;
  return `SELECT ${rowOf(table)} FROM (SELECT *, ${rank} AS _rank FROM ${accepted}) WHERE _rank = 1`;
}

export function deletesRows({ deleteWhen, snapshot }: LoadedTable): boolean {
  return deleteWhen !== undefined || snapshot !== undefined;
}

/** Derived columns are no part of a keyless row's identity, or editing one would let old rows in again. */
export function identityOf({ columns, key }: LoadedTable): LoadedColumn[] {
  return columns.filter(({ name, as }) => (key.length > 0 ? key.includes(name) : as === undefined));
}

export function columnsOf({ columns }: LoadedTable): string[] {
  return [...columns.map(({ name }) => quoteName(name)), ...LAYER_CONTROL_FIELDS.silver];
}

/** The select list of a silver row. */
export function rowOf({ columns, bronze }: LoadedTable): string {
  return [
    ...columns.map(({ name }) => quoteName(name)),
    "dt_ingestion",
    "current_timestamp() AS dt_processing",
    "'BRONZE' AS source_processing",
    `${quoteText(bronze.name)} AS source_table`,
    "nm_file_origin",
  ].join(", ");
}

export function merge(target: LoadedTable["silver"], source: string, on: string, clauses: readonly string[]): string {
  return [`MERGE INTO ${quoteTable(target)} AS _old`, `USING (${source}) AS _new`, `ON ${on}`, ...clauses].join("\n");
}

export function update(condition: string, columns: readonly string[]): string {
  return `WHEN MATCHED AND ${condition} THEN UPDATE SET ${columns.map((name) => `${name} = _new.${name}`).join(", ")}`;
}

export function insert(columns: readonly string[], condition?: string): string {
  const values = columns.map((name) => `_new.${name}`).join(", ");
  return `WHEN NOT MATCHED${condition ? ` AND ${condition}` : ""} THEN INSERT (${columns.join(", ")}) VALUES (${values})`;
}

/** Structs compare field by field, with null as the least value. */
function isLater(table: LoadedTable): string {
  const order = [...new Set([...seniority(table), quoteName("dt_ingestion")])];
  const age = (side: string): string => `struct(${order.map((name) => `${side}.${name}`).join(", ")})`;
  return `${age("_new")} > ${age("_old")}`;
}
