import { controlFieldOf } from "../control-fields";
import type { Rule } from "../rule";
import { hasStatistics } from "../statistics";
import { findColumn, onLayerTables, tableLabel } from "../tables";

export const clusterByBusinessFields: Rule = {
  id: "cluster-by-business-fields",
  level: "error",
  summary: "No clustering column is a control field, whatever its letter case or quoting.",
  reason: "Queries filter on when things happened, not on when they were loaded.",
  fix: "Cluster by a business column, such as the date of the event.",
  check: {
    table: onLayerTables((table) =>
      table.clusterBy.filter(controlFieldOf).map((key) => {
        // A hand-written statement may not list its columns.
        const column = table.generated ? findColumn(table, key) : undefined;
        return {
          message: `${tableLabel(table)} is clustered by the control field \`${controlFieldOf(key)}\``,
          part: { key: "clusterBy", item: key },
          binding: table.generated && (!column || !hasStatistics(table, column)),
        };
      }),
    ),
  },
};
