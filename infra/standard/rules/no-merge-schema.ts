import type { Rule } from "../rule";

const EVOLVES = /^(mergeSchema|overwriteSchema|spark\.databricks\.delta\.schema\.autoMerge(\.enabled)?)$/i;

export const noMergeSchema: Rule = {
  id: "no-merge-schema",
  level: "error",
  summary: "No write uses `mergeSchema`, `overwriteSchema` or automatic schema evolution.",
  reason: "A column that arrives by itself lands after the control fields, unreviewed, and may hold personal data.",
  fix: "Remove it, and declare the new column: in the product file, or with `ADD COLUMNS … AFTER` a business column.",
  check: {
    operation: ({ action, written }) =>
      action === "evolve-schema" ? [{ message: `\`${written}\` lets a write change the table's columns` }] : [],
    setting: ({ name, value }) => {
      if (!EVOLVES.test(name) || value?.trim().toLowerCase() === "false") return [];
      const lets = value === undefined ? "is set at run time, and may let" : "lets";
      return [{ message: `\`${name}\` ${lets} a write change the table's columns` }];
    },
  },
};
