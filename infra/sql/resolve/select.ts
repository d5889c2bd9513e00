import { countOf } from "../problem";
import type { Call, Expression, Item, Select } from "../syntax";
import { GENERATORS } from "../typing/collection-functions";
import { printType } from "../typing/data-type";
import { Evaluation, type Reference } from "./expressions";
import { checkGrouping, withTimeWindows } from "./grouping";
import { resolveName } from "./names";
import { generatedRows, renamed, resolveRelation } from "./relations";
import { newColumn, NO_ROWS, sideBySide, type Column, type Rows } from "./rows";
import { inside, type Scope } from "./scope";
import { expandStar } from "./stars";

/** One entry of a select list. */
export interface Output {
  rows: Rows;
  references: readonly Reference[];
  aggregates: boolean;
  /** It is nothing but columns of the input. */
  isPlain: boolean;
}

export function resolveSelect(select: Select, outer: Scope): Rows {
  const input = select.from ? resolveRelation(select.from, outer) : NO_ROWS;
  const from: Scope = { ...inside(outer, input), windows: select.windows };
  if (select.where) checkCondition(select.where, from, "WHERE");

  const grouped = withTimeWindows(select, from);
  // An entry may use the aliases before it, but a column of the same name comes first.
  const earlier: Column[] = [];
  const listScope: Scope = { ...grouped, outer: inside(outer, { columns: earlier, open: [] }) };
  const outputs = select.items.map((item) => {
    const output = resolveItem(item, listScope);
    if (item.aliases.length > 0) earlier.push(...output.rows.columns);
    return output;
  });
  const rows = sideBySide(outputs.map((output) => output.rows));

  const either: Scope = { ...grouped, yields: true, outer: inside(outer, rows) };
  checkGrouping(select, outputs, either);
  for (const condition of select.conditions) new Evaluation().typeOf(condition, either);
  checkOrder(select.order, rows, either);
  return rows;
}

export function checkCondition(condition: Expression, scope: Scope, clause: "WHERE" | "ON"): void {
  const { resolution } = scope;
  const evaluation = new Evaluation();
  const type = evaluation.typeOf(condition, scope);
  const { window, aggregate, references } = evaluation;
  // In a subquery, an aggregate of the enclosing query's columns is that query's.
  const isOwn = references.every(({ column, aggregated }) => !aggregated || scope.rows.columns.includes(column));
  if (window)
    resolution.invalid(window.nameSpan, `${clause} cannot hold a window function`, "move the condition to QUALIFY");
  else if (aggregate && isOwn)
    resolution.invalid(aggregate.nameSpan, `${clause} cannot hold an aggregate`, "move the condition to HAVING");
  else if (type && !["boolean", "string", "void"].includes(type.kind)) {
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

function resolveItem(item: Item, scope: Scope): Output {
  const output = evaluateItem(item, scope);
  const at = { start: item.start, end: item.end };
  return { ...output, rows: { ...output.rows, columns: output.rows.columns.map((column) => ({ ...column, at })) } };
}

function evaluateItem({ expression, aliases }: Item, scope: Scope): Output {
  if (expression.kind === "star") {
    const rows = expandStar(expression, scope);
    if (aliases[0]) scope.resolution.invalid(aliases[0], "`*` takes no alias", "remove it");
    if (expression.qualifier.length + scope.rows.columns.length + scope.rows.open.length === 0) {
      scope.resolution.invalid(expression, "`*` has no table to take columns from", "add a FROM clause");
    }
    return {
      rows,
      references: rows.columns.map((column) => ({ column, at: expression, aggregated: false })),
      aggregates: false,
      isPlain: true,
    };
  }
  if (expression.kind === "column" && aliases.length <= 1) {
    const { column, fields, type, isFunction } = resolveName(expression.parts, scope);
    const name = aliases[0]?.text ?? (isFunction ? undefined : expression.parts.at(-1)?.text);
    const isSame = aliases.length === 0 && fields.length === 0;
    const output = isSame ? { ...column, name, type, hidden: false } : newColumn(name, type, column.sources);
    return {
      rows: { columns: [output], open: [] },
      references: [{ column, at: expression, aggregated: false }],
      aggregates: false,
      isPlain: fields.length === 0,
    };
  }
  const evaluation = new Evaluation();
  const rows = isGenerator(expression, aliases.length)
    ? renamed(generatedRows(expression, evaluation, scope), aliases, scope.resolution)
    : {
        columns: [
          newColumn(
            aliases[0]?.text ?? impliedName(expression),
            evaluation.typeOf(expression, scope),
            evaluation.sources,
          ),
        ],
        open: [],
      };
  return { rows, references: evaluation.references, aggregates: evaluation.aggregate !== undefined, isPlain: false };
}

function isGenerator(expression: Expression, aliasCount: number): expression is Call {
  return expression.kind === "call" && (GENERATORS.has(expression.name) || aliasCount > 1);
}

/** The few expressions to which Spark gives a name that a person would use. */
function impliedName(expression: Expression): string | undefined {
  if (expression.kind === "cast" && expression.operand.kind === "column") {
    const name = expression.operand.parts.at(-1)?.text;
    return /^(current_(date|time|timestamp|user)|session_user)$/i.test(name ?? "") ? undefined : name;
  }
  if (expression.kind !== "call") return undefined;
  const [operand, path] = expression.arguments;
  if (expression.name === ":") return path?.kind === "literal" ? path.value : undefined;
  if (expression.name === "window" || expression.name === "session_window") return expression.name;
  return CAST_FUNCTIONS.has(expression.name) && operand?.kind === "column" ? operand.parts.at(-1)?.text : undefined;
}

const CAST_FUNCTIONS = new Set(
  "boolean tinyint smallint int bigint float double decimal date timestamp binary string".split(" "),
);
