import { z } from "zod";
import { retention } from "./retention";
import { SNAKE_CASE, email, label, matching, object, oneOrMore, snakeName, text, timeZone } from "./schema-parts";

const COLUMN_NAME = /^[A-Za-z][A-Za-z0-9_]{0,127}$/;
const columnName = matching(
  COLUMN_NAME,
  "letters, digits and underscores, starting with a letter; `from` takes any name",
);
const columnNames = oneOrMore(matching(/^(?=.*\S)[^,]*$/s, "one column, or a list in brackets such as `[a, b]`"));
const tableName = matching(
  new RegExp(`^${SNAKE_CASE}\\.[a-z0-9]+(_[a-z0-9]+)*$`),
  "`<source>.<table>` in lower-case snake case",
);
const modelName = matching(/^(silver|gold)\.\w+$/, "`silver.<name>` or `gold.<name>`, such as `gold.tb_sales`");
const formerNames = (name: z.ZodString): z.ZodOptional<z.ZodType<string[]>> =>
  oneOrMore(name).optional().describe("Its earlier names, oldest first. It is renamed in place, and keeps its data.");
const description = text.optional().describe("Shown in Unity Catalog and read by Genie.");
const schedule = text.describe(
  "`manual`, `hourly`, `daily 06:00`, `every 5 minutes`, `on arrival`, `after <product>`, five-field cron or Quartz.",
);
const conditions = (fate: string): z.ZodOptional<z.ZodRecord<z.ZodString, z.ZodString>> =>
  z.record(snakeName, text).optional().describe(`Named SQL conditions that good rows meet. ${fate}`);

const reading = {
  files: z.enum(["csv", "json", "parquet", "xlsx"]).optional().describe("The format of the files that land."),
  dates: oneOrMore(text).optional().describe("Patterns of dates that are not ISO, such as `dd/MM/yyyy`."),
  decimal: z.enum([".", ","]).optional().describe("The decimal mark."),
  timezone: timeZone.optional().describe("The zone of times that carry none. By default the stack's."),
  separator: matching(/^[^"\r\n]$/, 'one character, such as ";" or "\\t"')
    .optional()
    .describe("The CSV separator. By default each file's own."),
  encoding: z
    .enum(["utf-8", "utf-16", "latin-1", "windows-1252"])
    .optional()
    .describe("The text encoding. By default each file's own."),
  nulls: oneOrMore(z.string()).optional().describe("Values that mean null, such as `N/A`."),
  header: z.array(z.string()).min(1).optional().describe("The field names, in order, of CSV files that have none."),
  headerRow: z.int().min(1).optional().describe("The header's row, from 1. By default the one that fits best."),
  records: text.optional().describe("The dotted path of the rows in a JSON file."),
};

// Unity Catalog is not known to take a dot in a bucket's name, and IAM reads `*`, `?` and `$` as patterns.
const BUCKET = "[a-z0-9][a-z0-9-]{1,61}[a-z0-9]";
const FOLDER = "(?!\\.\\.?(/|$))[\\w.=+@-]+";

const source = object(
  {
    ...reading,
    bucket: matching(new RegExp(`^${BUCKET}$`), "a bucket's name alone, in lower-case letters, digits and hyphens")
      .optional()
      .describe("An existing bucket that holds the files. It is only read."),
    path: matching(
      new RegExp(`^(/|(s3://${BUCKET}|/?${FOLDER})(/${FOLDER})*/?)$`),
      "a folder such as `exports/web`, or `s3://<bucket>/exports/web`, in letters, digits and `_ . = + @ -`",
    )
      .optional()
      .describe("The folder in `bucket`, by default the source's name. Without `bucket`, an existing `s3://` address."),
  },
  ["sheet", "find", "writers", "schema", "delta", "mysql", "http", "websocket", "notebook"],
);

const COLUMN_NOTES = ["pii", "anonymised", "identifies", "references", "synonyms"];

const column = object(
  {
    type: text.describe("A SQL type, then `required` if the column may not be null."),
    description,
    from: oneOrMore(text).optional().describe("Other names of the source field. A dotted name reaches into JSON."),
    renamedFrom: formerNames(columnName),
    format: text.optional().describe("A date or time pattern, `epoch-seconds` or `epoch-millis`."),
    clean: text.optional().describe("A SQL expression that replaces the value in silver."),
    default: text.optional().describe("The value that replaces a null in silver."),
    as: text.optional().describe("A SQL expression over earlier columns. The column then exists in silver only."),
  },
  [...COLUMN_NOTES, "fromPath"],
);

// Taken only so that the standard's own rule can refuse it, which says more than "unknown key".
const partitions = columnNames.optional().describe("Refused by the standard. Use `clusterBy`.");
const partitioning = { partitionBy: partitions, partitionedBy: partitions };

const table = object(
  {
    ...reading,
    ...partitioning,
    description,
    renamedFrom: formerNames(tableName),
    schedule: schedule.optional(),
    columns: z.record(columnName, z.union([text, column])).describe("The business columns, in order."),
    key: columnNames.optional().describe("Silver holds one row for each value of these columns."),
    latestBy: columnNames.optional().describe("Of the rows with one key, the greatest by these columns is kept."),
    duplicates: z.enum(["keep"]).optional().describe("Keeps identical rows of a table that has no key."),
    clusterBy: z
      .union([
        columnNames,
        object({
          bronze: columnNames.optional().describe("Bronze's clustering columns."),
          silver: columnNames.optional().describe("Silver's clustering columns."),
        }),
      ])
      .optional()
      .describe("One to four columns that queries filter on, for both layers or for each."),
    expect: conditions("A row that fails goes to quarantine."),
    expectOrWarn: conditions("A row that fails is kept and counted."),
    expectOrFail: conditions("A row that fails stops the run."),
  },
  ["sheet", "path", "where", "extract", "deleteWhen", "load", "history"],
);

const reads = oneOrMore(text)
  .optional()
  .describe("For valid SQL that Medallion can't read: the tables that it reads. A model then lists all its `columns`.");

const modelColumn = object(
  {
    type: text.optional().describe("The SQL type, where it can't be inferred."),
    description,
    renamedFrom: formerNames(columnName),
  },
  COLUMN_NOTES,
);

const model = object(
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
  },
  ["notebook", "key", "since", "export", "share"],
);

const query = object({
  question: text.optional().describe("The question that the query answers, as a person would ask it."),
  sql: text.describe("One SELECT."),
  reads,
});

const genie = object(
  {
    title: label.optional().describe("By default the product's name."),
    description,
    tables: oneOrMore(text).optional().describe("Silver or gold tables and views. By default all of gold."),
    instructions: text.optional().describe("Guidance for Genie, in any language."),
    questions: z.array(text).optional().describe("Sample questions."),
  },
  [],
);

const measure = text.optional().describe("The column or aggregate to draw.");
const chart = object({
  counter: measure,
  line: measure,
  bar: measure,
  area: measure,
  pie: measure,
  table: oneOrMore(text).optional().describe("The columns to list, or `*`."),
  over: text.optional().describe("The column along the axis."),
  each: text.optional().describe("The column that divides the rows into series."),
  from: text.describe("A table, or the name of one of `queries`."),
  title: label.optional().describe("The chart's heading."),
});

const dashboard = object(
  {
    title: label.optional().describe("The dashboard's name."),
    charts: z.array(chart).min(1).describe("The charts, in order."),
  },
  ["filters"],
);

const alert = object({
  sql: text.describe("One SELECT."),
  reads,
  when: text.describe("A condition on the query's columns."),
});

// The standard's own rule reports a key that is left out.
export const waiverSchema = object({
  rule: z.string().nullish().describe("The id of one rule."),
  object: z.string().nullish().describe("One object, as the finding names it."),
  reason: z.string().nullish().describe("Why the rule can't be met yet."),
  until: z.string().nullish().describe("The waiver's last day, such as `2030-06-30`."),
});

const day = z.iso.date("a day, such as `2030-06-30`");
const entries = (name: z.ZodString, what: string): z.ZodDefault<z.ZodRecord<z.ZodString, typeof day>> =>
  z.record(name, day).default({}).describe(`${what}, each with the day on which it was retired.`);

const retired = object({
  columns: entries(matching(/^\w+\.\w+\.\w+$/, "`<source>.<table>.<column>`"), "Columns"),
  tables: entries(tableName, "Tables and models, by their first names"),
  sources: entries(snakeName, "Sources"),
  files: entries(retention, "Ages past which raw files may expire"),
  product: day.optional().describe("The day on which the whole product was retired."),
});

export const productSchema = object(
  {
    product: snakeName.describe("Names the catalog, the buckets and the main job. It can't change once deployed."),
    domain: label.describe("The business domain, kept as a tag."),
    owner: label.describe("The group that owns the product and may run its jobs."),
    team: matching(/^[a-z][a-z0-9]*([_-][a-z0-9]+)*$/, "lower-case letters, digits and hyphens")
      .default("dataops")
      .describe("Part of the buckets' names. It can't change once deployed."),
    description,
    schedule: schedule.default("manual"),
    sla: matching(/^(?=.*[1-9])(\d{1,3} ?h)? ?(\d{1,4} ?m(in)?)?$/, "hours and minutes, such as `2h`, `15m` or `1h30m`")
      .default("2h")
      .describe("A run that takes longer is reported."),
    notify: oneOrMore(email).optional().describe("Who hears of failures and overruns. By default the stack's address."),
    tags: z.record(label, label).default({}).describe("Extra tags for jobs and buckets."),
    spark: z.record(text, text).default({}).describe("Spark properties that serverless accepts."),
    retention: retention.optional().describe("How long raw files are kept. By default for ever."),
    include: oneOrMore(text)
      .optional()
      .describe("Globs of files with more `tables` and `models`, relative to this one."),
    retired: retired.prefault({}).describe("What the next deployment may destroy. `medallion retire` writes it."),
    jobs: z.enum(["single"]).optional().describe("Makes one job, with every step as a task."),
    engine: z.enum(["jobs", "pipeline"]).default("jobs").describe("What runs the steps."),
    schemas: oneOrMore(snakeName).optional().describe("Scratch schemas besides the standard five: `sandbox`, `temp`."),
    sources: z.record(snakeName, source).default({}).describe("Where data comes from. Each gets a volume in `raw`."),
    tables: z
      .record(tableName, table)
      .default({})
      .describe("Each `<source>.<table>` makes a bronze and a silver table."),
    models: z.record(modelName, model).default({}).describe("Tables (`tb_`) and views (`vw_`) made from SQL."),
    queries: z.record(snakeName, query).default({}).describe("Named questions with their SQL."),
    genie: genie.optional().describe("A Genie space over the product's tables."),
    dashboards: z.record(snakeName, dashboard).default({}).describe("Charts. Checked, but not deployed."),
    alerts: z.record(snakeName, alert).default({}).describe("SQL alerts. Checked, but not deployed."),
    waive: z.array(waiverSchema).default([]).describe("Exceptions, each for one rule on one object, with an end."),
    environments: z
      .record(text, z.record(z.string(), z.unknown()))
      .optional()
      .describe("Overrides, in the shape of this file, by stack name or environment code."),
  },
  ["access", "tests"],
);

export type ProductSpec = z.output<typeof productSchema>;
export type SourceSpec = z.output<typeof source>;
export type TableSpec = z.output<typeof table>;
export type ColumnSpec = z.output<typeof column>;
export type ModelSpec = z.output<typeof model>;
export type GenieSpec = z.output<typeof genie>;
export type ChartSpec = z.output<typeof chart>;
