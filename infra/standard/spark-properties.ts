export const TIME_ZONE_PROPERTY = "spark.sql.session.timeZone";

/** What serverless lets a job set, the time zone aside, with the form of each value. */
export const ALLOWED_SPARK_PROPERTIES: ReadonlyMap<string, { readonly pattern: RegExp; readonly form: string }> =
  new Map([
    ["spark.sql.shuffle.partitions", { pattern: /^(auto|[1-9]\d{0,5})$/, form: "a positive number or `auto`" }],
    ["spark.sql.ansi.enabled", { pattern: /^(true|false)$/i, form: "`true` or `false`" }],
    ["spark.sql.files.maxPartitionBytes", { pattern: /^[1-9]\d*[kmg]?b?$/i, form: "a size such as `128m`" }],
    [
      "spark.sql.legacy.timeParserPolicy",
      { pattern: /^(CORRECTED|LEGACY|EXCEPTION)$/i, form: "`CORRECTED`, `LEGACY` or `EXCEPTION`" },
    ],
    ["spark.databricks.execution.timeout", { pattern: /^\d+$/, form: "a number of seconds" }],
  ]);

/** Teams copy these from the company's job template. Serverless refuses them, and does what they ask for anyway. */
export const DROPPED_SPARK_PROPERTIES: ReadonlySet<string> = new Set([
  "spark.sql.adaptive.enabled",
  "spark.sql.adaptive.coalescePartitions.enabled",
  "spark.databricks.delta.autoCompact.enabled",
]);
