import { LAYER_CONTROL_FIELDS } from "../control-fields";
import type { Rule } from "../rule";
import { hasControlFieldsOf } from "../tables";

export const controlFieldsSilver: Rule = {
  id: "control-fields-silver",
  level: "error",
  summary: `A silver table has these control fields, in this order: ${LAYER_CONTROL_FIELDS.silver.join(", ")}.`,
  reason: "Every silver row must lead back to its file, and say when it was last written.",
  fix: "End the table with exactly those columns, or declare it in a product file, which adds them.",
  check: { table: hasControlFieldsOf("silver") },
};
