import type { Location, Place, Sql } from "../../config";
import { readQuery } from "../../sql";
import type { Review } from "../review";
import { idText, type ResolvedSql, type TableId, type TypedColumn } from "./resolved";
import { asSentence, reportProblems } from "./sql-problems";

export interface Relation {
  readonly id: TableId;
  /** Absent if a fault in its declaration hides them. */
  readonly columns: readonly TypedColumn[] | undefined;
}

/** Finds the table that a name means, and reports at `at` if it means none. */
export type FindTable = (parts: readonly string[], at: Location) => Relation | undefined;

/** The table that `parts` means in SQL of this product. */
export function tableIdOf(parts: readonly string[], product: string): TableId | undefined {
  const [name, schema, owner = product] = parts.map((part) => part.toLowerCase()).reverse();
  return name === undefined || schema === undefined || parts.length > 3 ? undefined : { product: owner, schema, name };
}

/** Reads a query. One that declares what it `reads` is taken on trust, for Spark to judge when it runs. */
export function resolveSql(
  sql: Sql,
  declared: { readonly reads?: readonly string[]; readonly place: Place },
  find: FindTable,
  review: Review,
): ResolvedSql {
  const query = readQuery(sql.text);
  if (!query.unreadable) reportProblems(query.problems, sql.place, review);
  else if (!declared.reads) {
    const hint =
      "If Databricks takes this SQL, list the tables under `reads`, and a model's typed outputs under `columns`.";
    const problems = query.problems.map((problem) => ({ ...problem, fix: `${asSentence(problem.fix)} ${hint}` }));
    reportProblems(problems, sql.place, review);
  }

  const isRead = query.problems.length === 0 && !query.unreadable;
  const relations = new Map<string, Relation | undefined>();
  for (const { parts, start, end } of isRead ? query.tables : []) {
    relations.set(parts.join(".").toLowerCase(), find(parts, sql.place.within(start, end)));
  }
  for (const [index, name] of (declared.reads ?? []).entries()) {
    relations.set(name.toLowerCase(), find(name.split("."), declared.place.at("reads").item(index).value));
  }
  for (const { start, end } of query.parameters) {
    const message = `nothing gives a value to the parameter \`${sql.text.slice(start, end)}\``;
    review.error(sql.place.within(start, end), "sql-invalid", message, "Write the value itself.");
  }
  const found = [...relations.values()].flatMap((relation) => (relation ? [relation.id] : []));
  const reads = [...new Map(found.map((id) => [idText(id), id])).values()];
  if (!isRead || declared.reads) return { sql, query, reads, outputs: undefined, sound: false };

  const resolved = query.resolve((parts) => {
    const relation = relations.get(parts.join(".").toLowerCase());
    return relation?.columns && { id: idText(relation.id), columns: [...relation.columns] };
  });
  reportProblems(resolved.problems, sql.place, review);
  const inputsKnown = [...relations.values()].every((relation) => relation?.columns?.every(({ type }) => type));
  const sound = inputsKnown && resolved.problems.length === 0 && query.parameters.length === 0;
  return { sql, query, reads, outputs: resolved.complete ? resolved.columns : undefined, sound };
}
