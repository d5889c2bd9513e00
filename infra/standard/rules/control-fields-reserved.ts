import { controlFieldOf } from "../control-fields";
import type { Rule } from "../rule";

export const controlFieldsReserved: Rule = {
  id: "control-fields-reserved",
  level: "error",
  exceptions: "none",
  summary: "No business column takes the name of a control field.",
  reason: "The jobs fill the control fields, so a business value under such a name would be overwritten.",
  fix: "Choose another name. In a table, `from` maps the source field to it; in a model, `AS` does.",
  check: {
    businessColumn: ({ table, name }) =>
      controlFieldOf(name) ? [{ message: `column \`${name}\` of \`${table}\` has the name of a control field` }] : [],
  },
};
