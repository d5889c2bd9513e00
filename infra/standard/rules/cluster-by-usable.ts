import { typeFamily } from "../../sql";
import { controlFieldOf, plainName } from "../control-fields";
import type { Rule } from "../rule";
import type { ColumnSubject, TableSubject } from "../subjects";
import { findColumn, onLayerTables, tableLabel } from "../tables";

const USABLE = new Set(["string", "integer", "decimal", "float", "date", "timestamp"]);
const COLUMNS_WITH_STATISTICS = 32;

export const clusterByUsable: Rule = {
  id: "cluster-by-usable",
  level: "error",
  summary: "A clustering column is a number, text, date or timestamp, and has statistics.",
  reason: "Delta clusters by the least and greatest value in each file, which it keeps for the first 32 columns only.",
  fix: "Cluster by a number, text, date or timestamp.",
  check: {
    table: onLayerTables((table) =>
      table.clusterBy.flatMap((key) => {
        const column = controlFieldOf(key) ? undefined : findColumn(table, key);
        if (!column) return [];
        const [start, part] = [`${tableLabel(table)} is clustered by \`${key}\``, { key: "clusterBy", item: key }];
        if (column.type && !USABLE.has(typeFamily(column.type))) {
          return [{ message: `${start}, whose type is ${column.type}`, part }];
        }
        if (hasStatistics(table, column)) return [];
        const fix = `Move it into the first ${COLUMNS_WITH_STATISTICS} columns, where each field of a struct counts.`;
        return [{ message: `${start}, which has no statistics`, fix, part }];
      }),
    ),
  },
};

function hasStatistics(table: TableSubject, column: ColumnSubject): boolean {
  const listed = table.properties["delta.dataSkippingStatsColumns"];
  if (listed !== undefined) return listed.split(",").map(plainName).includes(plainName(column.name));
  const indexed = Number(table.properties["delta.dataSkippingNumIndexedCols"] ?? COLUMNS_WITH_STATISTICS);
  const ahead = table.columns.slice(
    0,
    table.columns.findIndex(({ name }) => name === column.name),
  );
  return indexed < 0 || ahead.reduce((sum, { type }) => sum + leafCount(type ?? ""), 0) < indexed;
}

/** Delta counts each field of a struct, and an array or map as one. */
function leafCount(type: string): number {
  const open: string[] = [];
  let leaves = 1;
  for (const [token] of type.matchAll(/`[^`]*`|\w+[<(]|[>),]/g)) {
    if (/[<(]$/.test(token)) open.push(token);
    else if (token === ">" || token === ")") open.pop();
    else if (token === "," && open.every((opener) => opener === "struct<")) leaves++;
  }
  return leaves;
}
