import type { Rule } from "../rule";

export const namesUnique: Rule = {
  id: "names-unique",
  level: "error",
  exceptions: "none",
  summary: "No two declarations resolve to the same catalog, bucket, table or column, ignoring letter case.",
  reason: "Two declarations of one object would write over each other's data.",
  fix: "Rename one of the two.",
  check: {
    claim: ({ noun, name, takenBy }) =>
      takenBy === undefined ? [] : [{ message: `the ${noun} \`${name}\` is already taken by ${takenBy}` }],
  },
};
