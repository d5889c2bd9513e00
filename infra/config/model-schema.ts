import { z } from "zod";
import { object, text } from "./schema-parts";
import {
  COLUMN_NOTES,
  columnName,
  columnNames,
  description,
  formerNames,
  modelName,
  partitioning,
  reads,
} from "./shared-keys";

const modelColumn = object(
  {
    type: text.optional().describe("The SQL type, where it can't be inferred."),
    description,
    renamedFrom: formerNames(columnName),
  },
  COLUMN_NOTES,
);

export const model = object(
  {
    ...partitioning,
    description,
    renamedFrom: formerNames(modelName),
    sql: text.optional().describe("One SELECT. `silver.tb_x` is this product's table, `other.silver.tb_x` another's."),
    file: text.optional().describe("A `.sql` file with the query, relative to this file."),
    clusterBy: columnNames.optional().describe("One to four columns that queries filter on."),
    columns: z
      .record(columnName, z.union([text, modelColumn]))
      .optional()
      .describe("Descriptions, and types that can't be inferred."),
    reads,
    export: z
      .array(z.enum(["csv", "parquet", "xlsx"]))
      .min(1)
      .optional()
      .describe("Formats in which each run writes the table to the volume `gold.exports`."),
  },
  ["notebook", "key", "since", "share"],
);

export type ModelSpec = z.output<typeof model>;
