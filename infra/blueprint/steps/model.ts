/** A SQL model: the user's query, and the control fields that follow its columns. */
import { quoteTable, quoteText } from "../../sql/quote";
import { CONTROL_FIELDS } from "../../standard";
import type { StepContext, TableName } from "./inputs";
import { commonStep, type CommonStep, type Stage } from "./step";

export interface BuiltModel {
  readonly table: TableName;
  readonly layer: "silver" | "gold";
  /** One query with three-part names. It may end in a comment, but not in a semicolon. */
  readonly sql: string;
  /** Business columns. Silver may also select `dt_ingestion` and `nm_file_origin`, which `keeps` then lists. */
  readonly columns: readonly { readonly name: string; readonly type: string }[];
  readonly keeps: readonly ("dt_ingestion" | "nm_file_origin")[];
  /** The tables that it reads, with views replaced by the tables under them. */
  readonly inputs: readonly TableName[];
  /** The SQL of the views on the way, since editing one changes the result. */
  readonly views: readonly string[];
  /** False if the result depends on more than its inputs' rows, as with `current_date()`. */
  readonly deterministic: boolean;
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

export function modelStep(model: BuiltModel, context: StepContext): ModelStep {
  return {
    kind: "model",
    ...commonStep(model.layer, model.table, context),
    sql: model.sql,
    columns: [...new Set([...model.columns.map(({ name }) => name), ...model.keeps])],
    ignored: Object.keys(CONTROL_FIELDS).filter((name) => !model.keeps.some((kept) => kept === name)),
    controlFields: controlFields(model),
    inputs: [...new Set(model.inputs.map(quoteTable))].sort(),
    views: model.views,
    deterministic: model.deterministic,
  };
}

function controlFields({ layer, inputs, keeps }: BuiltModel): Stage {
  const names = quoteText([...new Set(inputs.map(({ name }) => name))].sort().join(","));
  const common = [
    { name: "dt_processing", sql: "current_timestamp()" },
    { name: "source_processing", sql: layer === "gold" ? "'SILVER'" : "'BRONZE'" },
    { name: "source_table", sql: names },
  ];
  if (layer === "gold") return common;

  const ingestions = inputs.map((input) => `SELECT dt_ingestion FROM ${quoteTable(input)}`).join(" UNION ALL ");
  const latest = inputs.length === 0 ? [] : [`(SELECT max(dt_ingestion) FROM (${ingestions}))`];
  // An outer join can leave a kept field null, which the table would refuse.
  const inherited = (name: BuiltModel["keeps"][number], fallbacks: readonly string[]): Stage[number] => {
    return { name, sql: `coalesce(${[...(keeps.includes(name) ? [name] : []), ...fallbacks].join(", ")})` };
  };
  return [
    inherited("dt_ingestion", [...latest, "current_timestamp()"]),
    ...common,
    inherited("nm_file_origin", [names]),
  ];
}
