import type { StackSettings } from "../../config";
import { qualifyTables, quoteTable } from "../../sql";
import type { TableAddress } from "../../sql/ddl";
import { catalogName } from "../../standard";
import type { RuntimePlan } from "../plans";
import { tableIdOf } from "../resolve/reads";
import type { Estate, ResolvedProduct, ResolvedSql, TableId } from "../resolve/resolved";
import type { Review } from "../review";

/** One product on one stack. */
export interface PlanContext {
  readonly product: ResolvedProduct;
  readonly catalog: string;
  readonly stack: StackSettings;
  readonly runtime: RuntimePlan;
  readonly estate: Estate;
  readonly review: Review;
}

export function addressOf({ product, schema, name }: TableId, { environment }: StackSettings): TableAddress {
  return { catalog: catalogName(product, environment), schema, name };
}

export function fullNameOf(id: TableId, stack: StackSettings): string {
  const { catalog, schema, name } = addressOf(id, stack);
  return `${catalog}.${schema}.${name}`;
}

/** The SQL with this environment's three-part names. */
export function qualify({ sql, query }: ResolvedSql, owner: string, { estate, stack }: PlanContext): string {
  return qualifyTables(sql.text, query, (parts) => {
    const id = tableIdOf(parts, owner);
    return id && estate.products.has(id.product) ? quoteTable(addressOf(id, stack)) : undefined;
  }).trim();
}

/** In byte order, as Databricks sorts lists, so that neither a locale nor the order in a file shows as a change. */
export function sortedBy<Item>(items: Iterable<Item>, keyOf: (item: Item) => string): Item[] {
  return [...items].sort((a, b) => (keyOf(a) < keyOf(b) ? -1 : keyOf(a) > keyOf(b) ? 1 : 0));
}

/** One level for each group, the first given: a group with two drifts for ever. */
export function oneLevelEach<Entry extends { readonly group: string }>(entries: readonly Entry[]): Entry[] {
  return entries.filter((entry) => entries.find(({ group }) => group === entry.group) === entry);
}
