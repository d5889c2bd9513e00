import { listNames } from "../../suggest";
import type { Rule } from "../rule";
import { onLayerTables, tableLabel } from "../tables";

const PROPERTIES = ["delta.autoOptimize.optimizeWrite", "delta.autoOptimize.autoCompact"];

export const autoOptimizeProperties: Rule = {
  id: "auto-optimize-properties",
  level: "error",
  summary: `Layer tables set \`${PROPERTIES.join("` and `")}\` to \`true\`.`,
  reason: "Frequent small loads otherwise leave many small files, which slow every read.",
  fix: "Add them to the table's properties.",
  check: {
    table: onLayerTables((table) => {
      const missing = PROPERTIES.filter((name) => table.properties[name]?.toLowerCase() !== "true");
      return missing.length > 0 ? [{ message: `${tableLabel(table)} does not set ${listNames(missing)} to true` }] : [];
    }),
  },
};
