import { jobName } from "../../standard";
import { idText, type ResolvedModel, type TableId } from "../resolve/resolved";
import { modelStep, type StepContext } from "../steps";
import { addressOf, qualify, sortedBy, type PlanContext } from "./context";
import { isTyped, writing, type FlowStep } from "./flow-step";

export function buildingStep(model: ResolvedModel, context: PlanContext, stepContext: StepContext): FlowStep {
  const { id, layer, body, keeps } = model;
  const { tables, views } = throughViews(model, context);
  const before = layer === "gold" ? "silver" : "bronze";
  const from = body.reads.length === 0 || body.reads.some(({ schema }) => schema === before) ? before : layer;
  const built = {
    table: addressOf(id, context.stack),
    layer,
    sql: qualify(body, id.product, context),
    columns: (model.columns ?? []).filter(isTyped).map(({ name, type }) => ({ name, type })),
    keeps,
    inputs: tables.map((table) => addressOf(table, context.stack)),
    views: views.map((view) => qualify(view.body, view.id.product, context)),
    deterministic: [model, ...views].every(({ body }) => body.query.deterministic),
  };
  return {
    ...writing(id, model.spec, modelStep(built, stepContext)),
    name: jobName(from, layer, id.name),
    description: `Builds ${layer}.${id.name} from its SQL.`,
    inputs: tables,
  };
}

/** The stored tables under a model, and the views on the way to them. */
function throughViews(model: ResolvedModel, { estate }: PlanContext): { tables: TableId[]; views: ResolvedModel[] } {
  const [tables, views]: [TableId[], ResolvedModel[]] = [[], []];
  const pending = new Map(model.body.reads.map((id) => [idText(id), id]));
  for (const [key, id] of pending) {
    const view = estate.models.get(key);
    if (!view?.isView) tables.push(id);
    else {
      views.push(view);
      for (const read of view.body.reads) pending.set(idText(read), read);
    }
  }
  return { tables: sortedBy(tables, idText), views };
}
