/** What a job runs, as JSON. notebooks/medallion_runtime/plan.py declares the same shapes. */
import { quoteTable } from "../../sql/quote";
import type { Expectation, ReadingOptions, StepContext, TableName } from "./inputs";

export interface Assignment {
  readonly name: string;
  readonly sql: string;
  /** What the user wrote that this evaluates, to be named if Spark fails in it. */
  readonly about?: string;
}

/** Columns set at once, each from the columns of the stage before. */
export type Stage = readonly Assignment[];

interface CommonStep {
  /** `<layer>.<table>`, as the control tables and messages name it. */
  readonly table: string;
  /** The quoted name of the table that the step writes. */
  readonly target: string;
  readonly control: { readonly files: string; readonly runs: string; readonly quarantine: string };
  readonly settings: Readonly<Record<string, string>>;
}

export interface SourceColumn {
  readonly name: string;
  readonly type: string;
  /** The source fields that match it, its own name first. */
  readonly names: readonly string[];
  /** A file without it is refused. */
  readonly needed: boolean;
}

export interface BronzeStep extends CommonStep {
  readonly kind: "bronze";
  readonly folder: string;
  readonly reading: ReadingOptions;
  readonly columns: readonly SourceColumn[];
  /** Whether the table stores `nr_record`. */
  readonly numbered: boolean;
  readonly keepDuplicates: boolean;
  /** From a reader's fields to typed columns, `_rejected` and `_reasons`. */
  readonly stages: readonly Stage[];
  /** The target's columns, but for `dt_ingestion`. */
  readonly select: readonly string[];
}

export interface SilverStep extends CommonStep {
  readonly kind: "silver";
  readonly source: string;
  /** From bronze rows to silver's columns, `_original`, `_reasons` and each expectation's flag. */
  readonly stages: readonly Stage[];
  readonly expectations: readonly (Pick<Expectation, "name" | "action"> & { readonly flag: string })[];
  /** The temporary view through which `write` reads the accepted rows. */
  readonly view: string;
  readonly write: { readonly merge: string } | { readonly append: string };
}

export interface ModelStep extends CommonStep {
  readonly kind: "model";
  readonly sql: string;
  /** What the query must return. */
  readonly columns: readonly string[];
  /** What it may also return, as `*` does: its inputs' control fields, which give way to the model's own. */
  readonly ignored: readonly string[];
  readonly controlFields: Stage;
  readonly inputs: readonly string[];
  readonly views: readonly string[];
  readonly deterministic: boolean;
}

export type Step = BronzeStep | SilverStep | ModelStep;

const ENTRY_NOTEBOOKS: Record<Step["kind"], string> = {
  bronze: "raw_to_bronze",
  silver: "bronze_to_silver",
  model: "build_model",
};

export function entryNotebook(step: Step): string {
  return ENTRY_NOTEBOOKS[step.kind];
}

/** The guards on values count on these. A product may change them only for steps that hold its own SQL. */
export const STRICT_SETTINGS = { "spark.sql.ansi.enabled": "true", "spark.sql.legacy.timeParserPolicy": "CORRECTED" };

export function commonStep(layer: string, table: TableName, context: StepContext): CommonStep {
  const control = (name: string): string => quoteTable({ catalog: context.catalog, schema: "control", name });
  return {
    table: `${layer}.${table.name}`,
    target: quoteTable(table),
    control: { files: control("files"), runs: control("runs"), quarantine: control("quarantine") },
    settings: { ...STRICT_SETTINGS, ...context.spark, "spark.sql.session.timeZone": context.timeZone },
  };
}
