import { controlFieldOf } from "../control-fields";
import type { Rule } from "../rule";
import { onLayerTables, tableLabel } from "../tables";

export const controlFieldsLast: Rule = {
  id: "control-fields-last",
  level: "error",
  summary: "Control fields are a table's final columns, at creation and after every change.",
  reason: "Readers find the business data first, and the control fields in the same place in every table.",
  fix: "Move the column ahead of the control fields. On a live table, use `ADD COLUMNS … AFTER` a business column.",
  check: {
    table: onLayerTables((table) => {
      const first = table.columns.findIndex((column) => controlFieldOf(column.name));
      const late = first < 0 ? undefined : table.columns.slice(first).find((column) => !controlFieldOf(column.name));
      return late ? [{ message: `column \`${late.name}\` of ${tableLabel(table)} comes after a control field` }] : [];
    }),
  },
};
