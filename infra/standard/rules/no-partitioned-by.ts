import type { Rule } from "../rule";
import { tableLabel } from "../tables";

export const noPartitionedBy: Rule = {
  id: "no-partitioned-by",
  level: "error",
  summary: "No table is partitioned, on any column.",
  reason: "Partitions make many small files, can't be changed without a rewrite, and rule out clustering.",
  fix: "Cluster by those columns instead.",
  check: {
    operation: ({ action, written }) =>
      action === "partition" ? [{ message: `\`${written}\` partitions a table` }] : [],
    table: (table) =>
      table.partitionedBy.length > 0
        ? [
            {
              message: `${tableLabel(table)} is partitioned by ${table.partitionedBy.join(", ")}`,
              part: { key: "partitionBy" },
              binding: table.generated === true || table.clusterBy.length > 0,
            },
          ]
        : [],
  },
};
