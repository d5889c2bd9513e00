import { z } from "zod";

/** Databricks leaves an unset field out, or sends null. */
export const optionalText = z
  .string()
  .nullish()
  .transform((value) => value ?? undefined);
