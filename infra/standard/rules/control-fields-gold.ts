import { LAYER_CONTROL_FIELDS } from "../control-fields";
import type { Rule } from "../rule";
import { hasControlFieldsOf } from "../tables";

export const controlFieldsGold: Rule = {
  id: "control-fields-gold",
  level: "error",
  summary: `A gold table has these control fields, in this order: ${LAYER_CONTROL_FIELDS.gold.join(", ")}.`,
  reason: "An aggregate has no single file or ingestion time, but readers still need its age and its inputs.",
  fix: "End the table with exactly those columns, or declare it in a product file, which adds them.",
  check: { table: hasControlFieldsOf("gold") },
};
