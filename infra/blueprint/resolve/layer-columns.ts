import type { ColumnShape } from "../../sql/ddl";
import { CONTROL_FIELDS, LAYER_CONTROL_FIELDS, type Layer } from "../../standard";
import { defaultSql } from "./column-default";
import { RECORD_NUMBER } from "./columns";
import type { ResolvedModel, ResolvedTable } from "./resolved";

/** All the columns of a stored table, in order. A type is absent only after a fault that has been reported. */
export type LayerColumn = Omit<ColumnShape, "type"> & { readonly type: string | undefined };

export function bronzeColumns({ columns, key }: ResolvedTable): LayerColumn[] {
  const business = columns
    .filter((column) => !column.as)
    .map(({ name, type, description }) => ({ name, type, nullable: !key.includes(name), comment: description }));
  const position = { name: RECORD_NUMBER, type: "bigint", nullable: true, comment: "Orders the records of one file." };
  return [...business, ...(key.length > 0 ? [position] : []), ...controlColumns("bronze")];
}

export function silverColumns({ columns, key }: ResolvedTable): LayerColumn[] {
  const business = columns.map(({ name, type, required, description, default: value }) => ({
    name,
    type,
    nullable: !required && !key.includes(name),
    comment: description,
    default: value === undefined || type === undefined ? undefined : defaultSql(String(value), type),
  }));
  return [...business, ...controlColumns("silver")];
}

export function modelColumns({ columns, layer, isView }: ResolvedModel): LayerColumn[] | undefined {
  const selected = columns?.map(({ name, type, description }) => ({
    name,
    type,
    nullable: true,
    comment: description,
  }));
  return selected && [...selected, ...(isView ? [] : controlColumns(layer))];
}

function controlColumns(layer: Layer): LayerColumn[] {
  return LAYER_CONTROL_FIELDS[layer].map((name) => ({ name, nullable: false, ...CONTROL_FIELDS[name] }));
}
