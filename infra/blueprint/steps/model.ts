/** A SQL model: the user's query, and the control fields that follow its columns. */
import { quoteTable, quoteText } from "../../sql/quote";
import { CONTROL_FIELDS } from "../../standard";
import type { BuiltModel, StepContext } from "./inputs";
import { commonStep, type ModelStep, type Stage } from "./step";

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
