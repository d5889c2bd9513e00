import { plainName } from "../control-fields";
import type { Rule } from "../rule";
import { findColumn, onLayerTables, tableLabel } from "../tables";

export const clusterByNotIdentifier: Rule = {
  id: "cluster-by-not-identifier",
  level: "warning",
  summary: "A clustering column should not be an `id_` column.",
  reason: "Analytical queries filter on dates and categories, seldom on one identifier.",
  fix: "Cluster by a date or a category.",
  check: {
    table: onLayerTables((table) =>
      table.clusterBy
        .filter((key) => plainName(key).startsWith("id_") && findColumn(table, key))
        .map((key) => ({
          message: `${tableLabel(table)} is clustered by the identifier \`${key}\``,
          part: { key: "clusterBy", item: key },
        })),
    ),
  },
};
