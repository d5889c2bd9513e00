/** Clauses that give no column, and are resolved only for their faults. */
import { countOf } from "../problem";
import type { Expression } from "../syntax";
import { printType } from "../typing/data-type";
import { Evaluation } from "./expressions";
import type { Rows } from "./rows";
import type { Scope } from "./scope";

export function checkCondition(
  condition: Expression,
  scope: Scope,
  clause: "WHERE" | "ON" | "HAVING" | "QUALIFY",
): void {
  const { resolution } = scope;
  const evaluation = new Evaluation();
  const type = evaluation.typeOf(condition, scope);
  const { window, aggregate, references } = evaluation;
  // In a subquery, an aggregate of the enclosing query's columns is that query's.
  const isOwn = references.every(({ column, aggregated }) => !aggregated || scope.rows.columns.includes(column));
  if (window && clause !== "QUALIFY")
    resolution.invalid(window.nameSpan, `${clause} cannot hold a window function`, "move the condition to QUALIFY");
  else if (aggregate && isOwn && (clause === "WHERE" || clause === "ON"))
    resolution.invalid(aggregate.nameSpan, `${clause} cannot hold an aggregate`, "move the condition to HAVING");
  // Spark casts what HAVING is given.
  else if (type && clause !== "HAVING" && !["boolean", "string", "void"].includes(type.kind)) {
    resolution.invalid(
      condition,
      `${clause} needs a condition, but this is of type ${printType(type)}`,
      "compare it with something",
    );
  }
}

export function checkOrder(keys: readonly Expression[], rows: Rows, scope: Scope): void {
  for (const key of keys) {
    const position = key.kind === "literal" && key.type?.kind === "int" ? Number(key.value) : 1;
    if (rows.open.length === 0 && (position < 1 || position > rows.columns.length)) {
      scope.resolution.invalid(
        key,
        `there is no column ${position}: the query gives ${countOf(rows.columns.length, "column")}`,
        "write the column's name",
      );
    }
    new Evaluation().typeOf(key, scope);
  }
}
