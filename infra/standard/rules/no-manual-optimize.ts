import type { Rule } from "../rule";

export const noManualOptimize: Rule = {
  id: "no-manual-optimize",
  level: "error",
  summary: "No job or product SQL runs `OPTIMIZE` or `ZORDER`. The same words in a comment or a string don't count.",
  reason: "Predictive optimisation already compacts and clusters each table. A second rewrite costs and can conflict.",
  fix: "Remove it. To speed up a filter, cluster the table by that column.",
  check: {
    operation: ({ action, written }) =>
      action === "optimize" ? [{ message: `\`${written}\` optimises a table by hand` }] : [],
  },
};
