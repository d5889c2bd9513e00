import type { Rule } from "../rule";
import { onLayerTables, tableLabel } from "../tables";

export const deltaTables: Rule = {
  id: "delta-tables",
  level: "error",
  summary: "Bronze, silver and gold tables are Delta tables in Unity Catalog.",
  reason: "Only Delta gives atomic writes, `MERGE` and clustering, and only Unity Catalog gives grants and lineage.",
  fix: "Make it a `DELTA` table in the product's catalog.",
  check: {
    table: onLayerTables((table) => {
      if (table.inHiveMetastore) return [{ message: `${tableLabel(table)} is in the Hive metastore` }];
      return table.format === "delta" ? [] : [{ message: `${tableLabel(table)} is stored as ${table.format}` }];
    }),
  },
};
