import { LAYER_CONTROL_FIELDS } from "../control-fields";
import type { Rule } from "../rule";
import { hasControlFieldsOf } from "../tables";

export const controlFieldsBronze: Rule = {
  id: "control-fields-bronze",
  level: "error",
  summary: `A bronze table has these control fields, in this order: ${LAYER_CONTROL_FIELDS.bronze.join(", ")}.`,
  reason: "Every bronze row must lead back to the file and the moment that it came from.",
  fix: "End the table with exactly those columns, or declare it in a product file, which adds them.",
  check: { table: hasControlFieldsOf("bronze") },
};
