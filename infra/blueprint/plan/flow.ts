import { ALLOWED_SPARK_PROPERTIES, jobName } from "../../standard";
import { idText, type ResolvedModel, type ResolvedTable, type TableId } from "../resolve/resolved";
import { bronzeStep, modelStep, silverStep } from "../steps";
import type { LoadedTable, Step, StepContext } from "../steps";
import { landingFolder } from "./catalog";
import { addressOf, formerNamesOf, qualify, resourceOf, sortedBy, type PlanContext } from "./context";

/** One step of a product, and its place among the others. */
export interface FlowStep {
  /** The table that it writes. */
  readonly target: string;
  readonly resource: string;
  /** The name of its job, and of its task. */
  readonly name: string;
  readonly description: string;
  readonly step: Step;
  /** The tables that must be filled first. */
  readonly inputs: readonly TableId[];
}

export function planFlow(context: PlanContext): FlowStep[] {
  const { product, catalog, stack } = context;
  const allowed = Object.entries(product.spec.spark).filter(([name]) => ALLOWED_SPARK_PROPERTIES.has(name));
  const stepContext = {
    catalog,
    timeZone: stack.timeZone,
    spark: Object.fromEntries(sortedBy(allowed, ([name]) => name)),
  };
  const steps = [
    ...product.tables.flatMap((table) => loadingSteps(table, context, stepContext)),
    ...product.models.flatMap((model) => (model.isView ? [] : [buildingStep(model, context, stepContext)])),
  ];
  return sortedBy(steps, ({ name }) => name);
}

function loadingSteps(
  table: ResolvedTable,
  { product, stack, catalog }: PlanContext,
  context: StepContext,
): FlowStep[] {
  const bronze = { product: product.name, schema: "bronze", name: table.name };
  const silver = { ...bronze, schema: "silver" };
  // Lists whose order means nothing are sorted, so that reordering one in the file changes no step.
  const loaded: LoadedTable = {
    sourceTable: table.declared,
    folder: landingFolder(catalog, table),
    bronze: addressOf(bronze, stack),
    silver: addressOf(silver, stack),
    reading: {
      ...table.reading,
      nulls: table.reading.nulls?.toSorted(),
      timezone: table.reading.timezone ?? stack.timeZone,
    },
    columns: table.columns.filter(isTyped).map((column) => ({ ...column, from: column.from.toSorted() })),
    key: table.key.toSorted(),
    latestBy: table.latestBy,
    keepDuplicates: table.spec.duplicates === "keep",
    expectations: sortedBy(table.expectations, ({ name }) => name),
  };
  return [
    {
      ...writing(bronze, table.spec, bronzeStep(loaded, context)),
      name: jobName("raw", "bronze", table.name),
      description: `Loads new files of ${table.declared} into bronze.${table.name}.`,
      inputs: [],
    },
    {
      ...writing(silver, table.spec, silverStep(loaded, context)),
      name: jobName("bronze", "silver", table.name),
      description: `Cleans and checks new bronze rows into silver.${table.name}.`,
      inputs: [bronze],
    },
  ];
}

function buildingStep(model: ResolvedModel, context: PlanContext, stepContext: StepContext): FlowStep {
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

/** The control tables know a table by its first name, so that its progress outlives a rename. */
function writing(
  id: TableId,
  spec: Parameters<typeof formerNamesOf>[0],
  step: Step,
): Pick<FlowStep, "target" | "resource" | "step"> {
  const resource = resourceOf(id, formerNamesOf(spec));
  return { target: idText(id), resource, step: { ...step, table: resource.slice(id.product.length + 1) } };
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

function isTyped<Column extends { type: string | undefined }>(column: Column): column is Column & { type: string } {
  return column.type !== undefined;
}
