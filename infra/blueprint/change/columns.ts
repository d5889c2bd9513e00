import { widens } from "../sql";
import type { Alteration, ColumnShape, TableShape } from "../sql/ddl";
import { controlFieldOf } from "../standard";

export interface TableChange {
  /** In the order to send them. */
  readonly alterations: readonly Alteration[];
  /** Why the change can't be made without losing or misreading rows, each with its way out. */
  readonly refusals: readonly string[];
}

type Keyed = TableShape & { readonly key: readonly string[] };

/** The least DDL that turns `current` into `wanted`, matching columns by name. Only a rebuildable table loses any. */
export function planTableChange(current: Keyed, wanted: Keyed, rebuildable: boolean): TableChange {
  const kept = current.columns.filter((column) => fits(column, find(wanted.columns, column.name)));
  const lost = current.columns.filter((column) => !kept.includes(column));
  const refusals = [
    ...(rebuildable ? [] : lost.map((column) => whyLost(column, wanted))),
    ...newDemands(current, wanted),
  ];
  if (refusals.length > 0) return { alterations: [], refusals };

  const alterations: Alteration[] = [];
  const widened = kept.some((column) => find(wanted.columns, column.name)?.type !== column.type);
  const properties = Object.entries({ ...wanted.properties, ...featuresFor(current, wanted, widened) }).filter(
    ([key, value]) => current.properties[key] !== value,
  );
  if (properties.length > 0) alterations.push({ kind: "properties", properties: Object.fromEntries(properties) });

  // Delta won't drop a clustering column.
  const unclustered = lost.some(({ name }) => current.clusterBy.some((key) => sameName(key, name)));
  if (unclustered) alterations.push({ kind: "cluster", columns: [] });
  alterations.push(...lost.map(({ name }): Alteration => ({ kind: "drop", column: name })));
  alterations.push(...arrange(kept, wanted.columns));
  if (unclustered || !sameNames(current.clusterBy, wanted.clusterBy)) {
    alterations.push({ kind: "cluster", columns: wanted.clusterBy });
  }
  if ((current.comment ?? "") !== (wanted.comment ?? ""))
    alterations.push({ kind: "comment", comment: wanted.comment });
  return { alterations, refusals };
}

function arrange(kept: readonly ColumnShape[], wanted: readonly ColumnShape[]): Alteration[] {
  const order = [...kept];
  return wanted.flatMap((column, index) => {
    const after = wanted[index - 1]?.name;
    const steps: Alteration[] = [];
    const live = find(order, column.name);
    if (!live) steps.push({ kind: "add", column, after });
    else if (order.indexOf(live) !== index) steps.push({ kind: "move", column: column.name, after });
    if (live) order.splice(order.indexOf(live), 1);
    order.splice(index, 0, column);

    // A new column takes no default in the statement that adds it.
    const before = live ?? { ...column, default: undefined };
    if (before.type !== column.type) steps.push({ kind: "widen", column: column.name, type: column.type });
    if (!before.nullable && column.nullable) steps.push({ kind: "allow-null", column: column.name });
    if (before.default !== column.default)
      steps.push({ kind: "default", column: column.name, default: column.default });
    if ((before.comment ?? "") !== (column.comment ?? "")) {
      steps.push({ kind: "column-comment", column: column.name, comment: column.comment });
    }
    return steps;
  });
}

/** CREATE turns these on by itself, and ALTER does not. */
function featuresFor(current: TableShape, wanted: TableShape, widened: boolean): Record<string, string> {
  const brings = (type: string): boolean =>
    wanted.columns.some((column) => column.type.includes(type)) &&
    !current.columns.some((column) => column.type.includes(type));
  return {
    ...(widened && { "delta.enableTypeWidening": "true" }),
    ...(brings("timestamp_ntz") && { "delta.feature.timestampNtz": "supported" }),
  };
}

function whyLost({ name, type }: ColumnShape, wanted: TableShape): string {
  const declared = find(wanted.columns, name);
  return declared
    ? `column \`${name}\` holds ${type} values, which may not fit ${declared.type}. Keep its type, and add a column of the new one.`
    : `column \`${name}\` and its values would be dropped. Declare it again; if the source renamed the field, add the new name to \`from\`.`;
}

/** What the stored rows were never held to. */
function newDemands(current: Keyed, wanted: Keyed): string[] {
  if (!sameNames([...current.key].sort(), [...wanted.key].sort())) {
    const [was, is] = [current, wanted].map(({ key }) => (key.length > 0 ? `(${key.join(", ")})` : "none"));
    return [
      `the key would change from ${was} to ${is}, so rows would be merged wrongly. Keep it, or declare a new table.`,
    ];
  }
  return wanted.columns
    .filter(({ name, nullable }) => !nullable && (find(current.columns, name)?.nullable ?? true))
    .map(({ name }) =>
      controlFieldOf(name)
        ? `the table lacks the control field \`${name}\`, NOT NULL. Add and fill it by hand, or use another name.`
        : `column \`${name}\` can't become \`required\`, as stored rows may lack it. Use \`expect\` with \`${name} IS NOT NULL\`.`,
    );
}

function fits(column: ColumnShape, wanted: ColumnShape | undefined): boolean {
  return wanted !== undefined && (wanted.type === column.type || widens(column.type, wanted.type));
}

function find(columns: readonly ColumnShape[], name: string): ColumnShape | undefined {
  return columns.find((column) => sameName(column.name, name));
}

function sameName(a: string, b: string): boolean {
  return a.toLowerCase() === b.toLowerCase();
}

function sameNames(a: readonly string[], b: readonly string[]): boolean {
  return sameName(a.join("\n"), b.join("\n"));
}
