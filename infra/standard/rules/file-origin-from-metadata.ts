import type { Rule } from "../rule";

export const fileOriginFromMetadata: Rule = {
  id: "file-origin-from-metadata",
  level: "error",
  summary: "`nm_file_origin` is the landed file's full path. No code calls `input_file_name`.",
  reason: "Unity Catalog does not support `input_file_name`, so the job fails or the row loses its origin.",
  fix: "Read the column `_metadata.file_path` instead.",
  check: {
    call: ({ name }) =>
      name.toLowerCase() === "input_file_name" ? [{ message: "`input_file_name` does not work in Unity Catalog" }] : [],
  },
};
