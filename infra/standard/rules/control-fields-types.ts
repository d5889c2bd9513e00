import { CONTROL_FIELDS, controlFieldOf } from "../control-fields";
import type { Rule } from "../rule";
import { onLayerTables, tableLabel } from "../tables";

export const controlFieldsTypes: Rule = {
  id: "control-fields-types",
  level: "error",
  summary: "The two `dt_` control fields are TIMESTAMP and the other three STRING. All are NOT NULL.",
  reason: "Audit queries run across every product's tables, and rely on the same types and on no gaps.",
  fix: "Give the column that type, and make it NOT NULL (`nullable: false`).",
  check: {
    table: onLayerTables((table) =>
      table.columns.flatMap((column) => {
        const field = controlFieldOf(column.name);
        if (!field || (column.type === CONTROL_FIELDS[field].type && !column.nullable)) return [];
        const wanted = `${CONTROL_FIELDS[field].type.toUpperCase()} NOT NULL`;
        return [{ message: `control field \`${field}\` of ${tableLabel(table)} must be ${wanted}` }];
      }),
    ),
  },
};
