/** The columns of what stands in FROM. */
import { COLUMN_EFFORT } from "../limits";
import { countOf } from "../problem";
import { spanOf, type Call, type Name, type Relation } from "../syntax";
import { GENERATORS } from "../typing/generators";
import { parseType } from "../typing/read-type";
import { Evaluation } from "./expressions";
import { resolveJoin } from "./joins";
import { resolvePivot, resolveUnpivot } from "./pivots";
import { allSources, newColumn, NO_ROWS, openRows, requalified, visibleColumns, type Rows } from "./rows";
import { inside, type Resolution, type Scope } from "./scope";

/** `left` is what precedes it in FROM, which only lateral relations see. */
export function resolveRelation(relation: Relation, outer: Scope, left: Rows = NO_ROWS): Rows {
  const { resolution } = outer;
  switch (relation.kind) {
    case "table":
      return tableRows(relation.parts, resolution);
    case "cte": {
      const rows = resolution.ctes.get(relation.definition) ?? openRows(new Set());
      resolution.spend(COLUMN_EFFORT * (rows.columns.length + rows.open.length) + left.columns.length, relation.name);
      return requalified(rows, [relation.name.text]);
    }
    case "subquery":
      return requalified(resolution.query(relation.query, relation.lateral ? inside(outer, left) : outer), []);
    case "function":
      return generatedRows(relation.call, new Evaluation(), inside(outer, left));
    case "aliased": {
      const { name, columns } = relation.alias;
      return requalified(
        renamed(resolveRelation(relation.input, outer, left), columns, resolution),
        name ? [name.text] : [],
      );
    }
    case "join": {
      const first = resolveRelation(relation.left, outer, left);
      return resolveJoin(relation, first, resolveRelation(relation.right, outer, first), outer);
    }
    case "pivot":
      return resolvePivot(relation, inside(outer, resolveRelation(relation.input, outer, left)));
    case "unpivot":
      return resolveUnpivot(relation, inside(outer, resolveRelation(relation.input, outer, left)));
  }
}

function tableRows(parts: readonly Name[], resolution: Resolution): Rows {
  const qualifier = parts.map((part) => part.text);
  const table = resolution.lookup([...qualifier]);
  if (!table) return openRows(new Set(), qualifier);
  const columns = table.columns.map(({ name, type }) => ({
    name,
    type: type === undefined ? undefined : parseType(type),
    sources: new Set([resolution.source(table.id, name)]),
    qualifier,
    identity: {},
  }));
  return { columns, open: [] };
}

export function generatedRows(call: Call, evaluation: Evaluation, scope: Scope): Rows {
  const values = evaluation.argumentsOf(call, scope);
  const columns = values && GENERATORS.get(call.name)?.(values);
  if (!columns) return openRows(evaluation.sources);
  return { columns: columns.map(({ name, type }) => newColumn(name, type, evaluation.sources)), open: [] };
}

/** Applies a list of column aliases, which may be empty. */
export function renamed(rows: Rows, names: readonly Name[], resolution: Resolution): Rows {
  if (names.length === 0) return rows;
  const columns = visibleColumns(rows);
  const linesUp = rows.open.length === 0 && columns.length === names.length;
  if (!linesUp && rows.open.length === 0) {
    resolution.invalid(
      spanOf(names),
      `${countOf(names.length, "name")} given for ${countOf(columns.length, "column")}`,
      "give one name for each column",
    );
  }
  const renamedColumns = names.map((name, at) => {
    const column = linesUp ? columns[at] : undefined;
    return newColumn(name.text, column?.type, column?.sources ?? allSources(rows));
  });
  return { columns: renamedColumns, open: [] };
}
