import { closest } from "../../suggest";
import { controlFieldOf, plainName } from "../control-fields";
import type { Rule, Violation } from "../rule";
import type { TableSubject } from "../subjects";
import { businessColumns, findColumn, onLayerTables, tableLabel } from "../tables";

const MOST_KEYS = 4;

export const clusterByRequired: Rule = {
  id: "cluster-by-required",
  level: "error",
  summary: "Every layer table is clustered by one to four distinct columns that it has. `AUTO` and `NONE` don't count.",
  reason: "Without clustering, a filtered query reads far more files than it needs. `AUTO` could pick a control field.",
  fix: "Set `clusterBy` to one to four columns that queries filter on.",
  check: {
    table: onLayerTables((table) => {
      const [label, keys, part] = [tableLabel(table), table.clusterBy, { key: "clusterBy" }];
      // A partitioned table can't be clustered, and `no-partitioned-by` says so.
      if (keys.length === 0)
        return table.partitionedBy.length > 0 ? [] : [{ message: `${label} has no clustering column`, part }];
      if (keys.length > MOST_KEYS)
        return [{ message: `${label} has ${keys.length} clustering columns`, part, binding: true }];
      return keys.flatMap((key, index) => checkKey(table, key, keys.slice(0, index)));
    }),
  },
};

function checkKey(table: TableSubject, key: string, earlier: readonly string[]): Violation[] {
  const [label, part] = [tableLabel(table), { key: "clusterBy", item: key }];
  if (earlier.some((other) => plainName(other) === plainName(key))) {
    return [
      { message: `${label} is clustered by \`${key}\` twice`, fix: "Name each column once.", part, binding: true },
    ];
  }
  if (findColumn(table, key) || controlFieldOf(key)) return [];
  if (/^(auto|none)$/.test(plainName(key)))
    return [{ message: `${label} is clustered by \`${key}\``, part, binding: table.generated }];
  const near = closest(
    key,
    businessColumns(table).map((column) => column.name),
  );
  const message = `${label} has no column \`${key}\` to cluster by`;
  return [{ message, part, fix: near && `Did you mean \`${near}\`?`, binding: true }];
}
