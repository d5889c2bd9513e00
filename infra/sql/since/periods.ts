/**
 * Follows one column of one table to a query's result. A *period* is an output that is computed from that column
 * alone, row by row. Spark lets it through a GROUP BY only if a group has one value of it, so the result's rows of one
 * period come from the table's rows of that period and no others, and can be made again by themselves.
 */
import { parseQuery } from "../grammar/parse";
import { MAX_LENGTH } from "../limits";
import { attempt, problemAt, Refusal, type Span, type SqlProblem } from "../problem";
import { quoteName } from "../quote";
import { sameName, spanOf, type Expression, type Name, type QueryNode, type Relation, type Select } from "../syntax";
import { codeTokens } from "../tokens";
import { AGGREGATE_FUNCTIONS } from "../typing/aggregate-functions";
import { GENERATORS } from "../typing/generators";
import { covers, grainOf, type Grain } from "./grain";

export interface Period {
  readonly name: string;
  /** Its value for a row of the table. */
  readonly sql: string;
  readonly grain: Grain | undefined;
}

export interface Periods {
  readonly periods: readonly Period[];
  /** Where the condition on `:since` stands, and to what it cuts the parameter. */
  readonly filter: Span & { readonly grain: Grain };
}

export interface Followed {
  readonly isTable: (parts: string[]) => boolean;
  readonly column: string;
}

/** The periods among a relation's columns, and the name that qualifies them. */
interface Carried {
  readonly periods: readonly Period[];
  readonly qualifier: string | undefined;
}

const WITHOUT_SINCE = "move it to a model without `since` that reads this one";

/** `sql` must have been read without a problem. */
export function findPeriods(sql: string, followed: Followed): Periods | SqlProblem {
  const found = attempt(() => new Trail(sql, followed).follow());
  return found instanceof Refusal ? found.problem : found;
}

function refuse(at: Span, message: string, fix: string): never {
  throw new Refusal(problemAt(at, "sql-invalid", message, fix));
}

class Trail {
  private readonly barren = new Set<QueryNode>();
  private filter: Periods["filter"] | undefined;
  private mention: Span = { start: 0, end: 1 };

  constructor(
    private readonly sql: string,
    private readonly followed: Followed,
  ) {}

  follow(): Periods {
    const { read } = parseQuery(this.sql);
    const [mention, again] = read?.tables.filter((parts) => this.isTable(parts)) ?? [];
    if (!read || !mention)
      refuse(this.mention, "the query does not read the table that `since` names", "name it in FROM");
    this.mention = spanOf(mention);
    if (again) refuse(spanOf(again), "with `since`, the query may read its table only once", WITHOUT_SINCE);
    for (const { what, ...at } of read.acrossRows) {
      refuse(at, `${what} gives another result on a part of the rows, so it can't go with \`since\``, WITHOUT_SINCE);
    }
    const periods = this.query(read.tree);
    if (!periods) this.blocked("a subquery that gives a value or a condition");
    const { filter } = this;
    const [stray] = read.parameters.filter(({ start }) => !filter || start < filter.start || start >= filter.end);
    if (stray || !filter) {
      const condition = `${this.followed.column} >= :since`;
      refuse(
        stray ?? this.mention,
        stray
          ? "used this way, `:since` could leave out rows that a full rebuild has"
          : "the query does not use `:since`",
        `use it once, as a condition of WHERE that is joined by AND: \`${condition}\`, with \`:since\` cut by \`date_trunc\` or \`to_date\` as the key is. Late rows need no margin`,
      );
    }
    return { periods, filter };
  }

  /** Nothing, if the table is not among its sources. */
  private query(query: QueryNode): readonly Period[] | undefined {
    switch (query.kind) {
      case "values":
        return undefined;
      case "with":
        return this.query(query.body);
      case "ordered":
        return this.query(query.input);
      case "set":
        return (this.query(query.left) ?? this.query(query.right)) && this.blocked("UNION, INTERSECT or EXCEPT");
      case "select":
        return this.select(query);
    }
  }

  private select({ from, where, items }: Select): readonly Period[] | undefined {
    const input = from && this.relation(from);
    if (!input) return undefined;
    for (const condition of conjuncts(where)) this.filter ??= this.filterIn(condition, input);
    return items.flatMap(({ expression, aliases }): readonly Period[] => {
      if (expression.kind === "star") {
        const { qualifier, except } = expression;
        if (qualifier.length > 0 && !sameName(qualifier.at(-1)?.text, input.qualifier)) return [];
        return input.periods.filter(({ name }) => !except.some((parts) => sameName(parts.at(-1)?.text, name)));
      }
      const name =
        aliases[0]?.text ?? periodAt(expression.kind === "cast" ? expression.operand : expression, input)?.name;
      const sql = this.overTable(expression, input);
      if (name === undefined || sql === undefined || aliases.length > 1) return [];
      return [{ name, sql, grain: grainOf(expression, (leaf) => periodAt(leaf, input)?.grain) }];
    });
  }

  private relation(relation: Relation): Carried | undefined {
    switch (relation.kind) {
      case "function":
        return undefined;
      case "table": {
        const { column } = this.followed;
        const periods = [{ name: column, sql: quoteName(column), grain: "exact" } as const];
        return this.isTable(relation.parts) ? { periods, qualifier: relation.parts.at(-1)?.text } : undefined;
      }
      case "cte": {
        const { query, uses = 0, isRecursive, columns } = relation.definition;
        const periods = query && !isRecursive ? this.cte(query) : undefined;
        if (periods && uses > 1) this.blocked(`\`${relation.name.text}\`, which is read more than once`);
        return periods && this.named(periods, relation.name, columns);
      }
      case "subquery": {
        const periods = this.query(relation.query);
        if (periods && relation.lateral) this.blocked("a lateral subquery");
        return periods && { periods, qualifier: undefined };
      }
      case "aliased": {
        const input = this.relation(relation.input);
        return input && this.named(input.periods, relation.alias.name, relation.alias.columns);
      }
      case "join": {
        const left = this.relation(relation.left);
        const carried = left ?? this.relation(relation.right);
        const keeping = left ? ["inner", "left", "semi"] : ["inner", "right"];
        return carried && !keeping.includes(relation.side) ? this.blocked("the optional side of a join") : carried;
      }
      case "pivot":
      case "unpivot":
        return this.relation(relation.input) && this.blocked(relation.kind.toUpperCase());
    }
  }

  /** CTEs that each read the one before twice would otherwise take exponential time. */
  private cte(query: QueryNode): readonly Period[] | undefined {
    const periods = this.barren.has(query) ? undefined : this.query(query);
    if (!periods) this.barren.add(query);
    return periods;
  }

  private named(periods: readonly Period[], name: Name | undefined, columns: readonly Name[]): Carried {
    if (columns.length > 0) this.blocked("a list of column aliases");
    return { periods, qualifier: name?.text };
  }

  /** `column >= :since`, where the parameter is cut at least as far as the column. */
  private filterIn(condition: Expression, input: Carried): Periods["filter"] | undefined {
    if (condition.kind !== "call" || condition.name !== "=") return undefined;
    const [left, right, third] = condition.arguments;
    if (!left || !right || third) return undefined;
    const between = codeTokens(this.sql.slice(left.end, right.start)).filter(({ text }) => !/^[()]$/.test(text));
    const symbol = between.map(({ text }) => text).join(" ");
    if (symbol !== ">=" && symbol !== "<=") return undefined;
    const [value, bound] = symbol === ">=" ? [left, right] : [right, left];
    const ofValue = grainOf(value, (leaf) => periodAt(leaf, input)?.grain);
    const grain = grainOf(bound, (leaf) => (leaf.kind === "parameter" ? "exact" : undefined));
    return ofValue && grain && covers(grain, ofValue)
      ? { start: condition.start, end: condition.end, grain }
      : undefined;
  }

  /** The expression in terms of the table's column, if it depends on that and on nothing else. */
  private overTable(expression: Expression, input: Carried): string | undefined {
    const leaves = leavesOf(expression).sort((a, b) => a.start - b.start);
    let [text, copied] = ["", expression.start];
    for (const leaf of leaves) {
      const period = periodAt(leaf, input);
      if (!period) return undefined;
      text += this.sql.slice(copied, leaf.start) + (period.grain === "exact" ? period.sql : `(${period.sql})`);
      copied = leaf.end;
    }
    return leaves.length > 0 && text.length < MAX_LENGTH ? text + this.sql.slice(copied, expression.end) : undefined;
  }

  private isTable(parts: readonly Name[]): boolean {
    return this.followed.isTable(parts.map(({ text }) => text));
  }

  private blocked(by: string): never {
    const fix = "select from the table, joined to others if need be, and leave the rest to a model that reads this one";
    return refuse(this.mention, `with \`since\`, this table's rows can't pass through ${by}`, fix);
  }
}

function conjuncts(condition: Expression | undefined): Expression[] {
  if (!condition) return [];
  return condition.kind === "call" && condition.name === "and" ? condition.arguments.flatMap(conjuncts) : [condition];
}

function periodAt(expression: Expression, { periods, qualifier }: Carried): Period | undefined {
  if (expression.kind !== "column") return undefined;
  const [own, before] = expression.parts.map(({ text }) => text).reverse();
  return before === undefined || sameName(before, qualifier)
    ? periods.find(({ name }) => sameName(name, own))
    : undefined;
}

/** All in an expression that is neither a constant nor a function of one row. */
function leavesOf(expression: Expression): Expression[] {
  if (expression.kind === "literal") return [];
  if (expression.kind === "cast") return leavesOf(expression.operand);
  if (expression.kind !== "call") return [expression];
  const { name } = expression;
  const isOfOneRow = !AGGREGATE_FUNCTIONS.has(name) && !GENERATORS.has(name) && !/\.|window/.test(name);
  return isOfOneRow ? expression.arguments.flatMap(leavesOf) : [expression];
}
