import type { Rule } from "../rule";

export const schemaChangeExplicit: Rule = {
  id: "schema-change-explicit",
  level: "error",
  exceptions: "none",
  summary:
    "Adding a nullable column, widening a type, changing clustering and any change to a model happen in place. " +
    "Dropping or renaming a loaded column is refused unless declared. Any other change of type or key is refused.",
  reason: "Loaded rows may be the only copy, and the edit that loses a column looks like any other.",
  fix: "Declare a rename with `renamedFrom` and a drop with `medallion retire`. For another type, add a column.",
  note: "It takes the deployed table to judge, so the provider does it: at preview, and against the live table in `up`.",
  check: {},
};
