import type { Item, Pivot, Unpivot } from "../syntax";
import { commonType } from "../typing/coercion";
import { STRING } from "../typing/data-type";
import { Evaluation } from "./expressions";
import { newColumn, sourcesOf, visibleColumns, type Column, type Rows } from "./rows";
import type { Scope } from "./scope";

/** `scope` holds the input's columns. */
export function resolvePivot(pivot: Pivot, scope: Scope): Rows {
  const by = new Evaluation();
  by.typeOf(pivot.by, scope);
  const aggregates = pivot.aggregates.map(({ expression, aliases }) => {
    const evaluation = new Evaluation();
    return { name: aliases[0]?.text, type: evaluation.typeOf(expression, scope), evaluation };
  });
  const cells = pivot.values.flatMap((value) => {
    const label = labelOf(value);
    return aggregates.map(({ name, type, evaluation }) => {
      const fullName = aggregates.length === 1 ? label : label && name && `${label}_${name}`;
      return newColumn(fullName, type, sourcesOf([evaluation, by]));
    });
  });
  return replacing([by, ...aggregates.map((aggregate) => aggregate.evaluation)], cells, scope.rows);
}

function labelOf({ expression, aliases }: Item): string | undefined {
  if (aliases[0] || expression.kind !== "literal") return aliases[0]?.text;
  return expression.type?.kind === "string" || /^(true|false|0|-?[1-9]\d*)$/.test(expression.value ?? "")
    ? expression.value
    : undefined;
}

export function resolveUnpivot(unpivot: Unpivot, scope: Scope): Rows {
  const values = unpivot.values.map((name, at) => {
    const evaluation = new Evaluation();
    const types = unpivot.groups.map(({ [at]: column }) => column && evaluation.typeOf(column, scope));
    return { evaluation, column: newColumn(name.text, commonType(types), evaluation.sources) };
  });
  const added = [newColumn(unpivot.label.text, STRING, new Set()), ...values.map((value) => value.column)];
  return replacing(
    values.map((value) => value.evaluation),
    added,
    scope.rows,
  );
}

function replacing(consumers: readonly Evaluation[], added: readonly Column[], input: Rows): Rows {
  const consumed = new Set(consumers.flatMap(({ references }) => references.map(({ column }) => column.identity)));
  return {
    columns: [...visibleColumns(input).filter((column) => !consumed.has(column.identity)), ...added],
    open: input.open,
  };
}
