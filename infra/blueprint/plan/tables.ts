import { createTableSql, createViewSql } from "../../sql/ddl";
import type { TableDefinition, TablePlan, ViewPlan } from "../plans";
import { bronzeColumns, modelColumns, silverColumns, type LayerColumn } from "../resolve/layer-columns";
import { idText, type ResolvedModel, type ResolvedTable, type TableId } from "../resolve/resolved";
import { retiredColumnsOf } from "../resolve/past";
import { asDeclared } from "../resolve/tables";
import { locatePart } from "../review";
import { CONTROL_TABLES } from "../steps";
import {
  addressOf,
  formerNamesOf,
  fullNameOf,
  lifecycleOf,
  qualify,
  resourceOf,
  sortedBy,
  type PlanContext,
} from "./context";

const PROPERTIES = {
  "delta.autoOptimize.autoCompact": "true",
  "delta.autoOptimize.optimizeWrite": "true",
  // On from the start, so that a column can later be renamed or dropped without a protocol upgrade.
  "delta.columnMapping.mode": "name",
};
const WITH_DEFAULTS = { ...PROPERTIES, "delta.feature.allowColumnDefaults": "supported" };

type Draft = Omit<TableDefinition, "catalog" | "schema" | "name" | "owner" | "properties" | "columns"> &
  Pick<TablePlan, "reads" | "lineage"> & { readonly columns: readonly LayerColumn[] };

export function planTables(context: PlanContext): TablePlan[] {
  const { product } = context;
  const control = CONTROL_TABLES.map(({ name, comment, columns }) => {
    const shaped = columns.map((column) => ({ ...column, nullable: true }));
    const draft = { columns: shaped, clusterBy: [], comment, key: [], rebuildable: false, reads: [] };
    return finish({ product: product.name, schema: "control", name }, draft, context);
  });
  const loaded = product.tables.flatMap((table) => planLoadedTable(table, context));
  const models = product.models.flatMap((model) => (model.isView ? [] : planModelTable(model, context)));
  return sortedBy([...loaded, ...models, ...control], ({ id }) => id);
}

function planLoadedTable(table: ResolvedTable, context: PlanContext): TablePlan[] {
  const { spec, place, name, key } = table;
  const clusterBy = (layer: "bronze" | "silver"): string[] =>
    asDeclared(Array.isArray(spec.clusterBy) ? spec.clusterBy : spec.clusterBy?.[layer], table.columns);
  for (const { name: column } of table.columns.filter(({ name, as }) => as && clusterBy("bronze").includes(name))) {
    const message = `\`${column}\` is derived in silver, so bronze can't be clustered by it`;
    const fix = `Give each layer its own: \`clusterBy: { bronze: <column>, silver: ${column} }\`.`;
    context.review.error(locatePart(place, { key: "clusterBy", item: column }), "cluster-by-required", message, fix);
  }

  const bronze = { product: context.product.name, schema: "bronze", name };
  const retiredColumns = retiredColumnsOf(table, context.product.spec.retired.columns).map(({ column }) => column);
  const past = { declaredAs: table.declared, formerNames: formerNamesOf(spec), retiredColumns };
  const common = { comment: spec.description, key: key.toSorted(), rebuildable: false, ...past };
  const drafts: [TableId, Draft][] = [
    [
      { ...bronze, schema: "silver" },
      { ...common, columns: silverColumns(table), clusterBy: clusterBy("silver"), reads: [idText(bronze)] },
    ],
    [bronze, { ...common, columns: bronzeColumns(table), clusterBy: clusterBy("bronze"), reads: [] }],
  ];
  return drafts.map(([id, draft]) => judged(finish(id, draft, context), draft, table, context));
}

function planModelTable(model: ResolvedModel, context: PlanContext): TablePlan[] {
  const { spec, id, body } = model;
  const columns = modelColumns(model);
  if (!columns) return [];
  const lineage = Object.fromEntries(
    model.columns?.map(({ name, sources }) => [name, sources.map(({ table, column }) => `${table}.${column}`)]) ?? [],
  );
  const clusterBy = asDeclared(spec.clusterBy, columns);
  const reads = body.reads.map(idText).sort();
  const draft = {
    columns,
    clusterBy,
    comment: spec.description,
    key: [],
    rebuildable: true,
    reads,
    lineage,
    formerNames: formerNamesOf(spec),
  };
  return [judged(finish(id, draft, context), draft, model, context)];
}

function finish(id: TableId, draft: Draft, context: PlanContext): TablePlan {
  const { stack } = context;
  // A missing type has been reported, and a blueprint with errors is never deployed.
  const columns = draft.columns.map((column) => ({ ...column, type: column.type ?? "void" }));
  // The runtime reads these, so that old files still load once `renamedFrom` has left the product file.
  const renames = (id.schema === "bronze" ? columns : []).flatMap(({ name, renamedFrom = [] }) =>
    renamedFrom.map((former) => [`medallion.renamed.${former}`, name]),
  );
  const properties = {
    ...(columns.some((column) => column.default) ? WITH_DEFAULTS : PROPERTIES),
    ...Object.fromEntries(renames),
  };
  const table = {
    ...addressOf(id, stack),
    ...draft,
    columns,
    properties,
    owner: stack.groups.deployers,
    lifecycle: lifecycleOf(context),
  };
  return { id: idText(id), resource: resourceOf(id, draft.formerNames ?? []), ...table, ddl: createTableSql(table) };
}

function judged(
  table: TablePlan,
  { columns }: Draft,
  declaration: ResolvedTable | ResolvedModel,
  { review }: PlanContext,
): TablePlan {
  const { spec, place } = declaration;
  const partitionedBy = spec.partitionBy ?? spec.partitionedBy ?? [];
  const { catalog, schema, name, clusterBy, properties, comment } = table;
  const subject = { schema, name, comment, columns, clusterBy, properties, partitionedBy, format: "delta" };
  const declared = "declared" in declaration ? declaration.declared : `${schema}.${name}`;
  review.judge("table", { ...subject, generated: true }, place, [
    declared,
    table.resource,
    `${catalog}.${schema}.${name}`,
  ]);
  return table;
}

export function planViews(context: PlanContext): ViewPlan[] {
  const { product, stack, review } = context;
  const views = product.models
    .filter((model) => model.isView)
    .map(({ id, spec, place, body, columns = [] }) => {
      review.judge("view", { schema: id.schema, name: id.name }, place, [
        `${id.schema}.${id.name}`,
        idText(id),
        fullNameOf(id, stack),
      ]);
      if (spec.clusterBy) {
        const fix = "Remove `clusterBy`, or make it a table by naming it `tb_…`.";
        review.error(
          place.at("clusterBy").key,
          "invalid-value",
          "a view stores nothing, so it can't be clustered",
          fix,
        );
      }
      const view = {
        ...addressOf(id, stack),
        owner: stack.groups.deployers,
        sql: qualify(body, product.name, context),
        columns: columns.map(({ name, type }) => `${name} ${type ?? ""}`.trim()),
        comment: spec.description,
      };
      return {
        id: idText(id),
        resource: resourceOf(id, formerNamesOf(spec)),
        ...view,
        ddl: createViewSql(view),
        reads: body.reads.map(idText).sort(),
      };
    });
  return sortedBy(views, ({ id }) => id);
}
