/** From the library's query nodes to ours. Tells tables from CTEs on the way. */
import { dotted, sameName, spanOf } from "../syntax";
import type { Cte, Expression, Item, Join, Name, QueryNode, Relation, Select } from "../syntax";
import { ExpressionReader } from "./expressions";
import type { LeafReader } from "./leaf-reader";
import type { Node, NodeOf } from "./library";
import { Unreadable } from "./sketch";

type Identifier = { name: string };
type Keys = { expressions: { this: Node }[] } | null | undefined;
interface Ordering {
  order_by?: Keys;
  sort_by?: Keys;
  cluster_by?: Keys;
  distribute_by?: { expressions: Node[] } | null;
}

const SIDES: Readonly<Record<string, Join["side"]>> = {
  Inner: "inner",
  Cross: "inner",
  Implicit: "inner",
  Natural: "inner",
  Left: "left",
  NaturalLeft: "left",
  Right: "right",
  NaturalRight: "right",
  Full: "full",
  NaturalFull: "full",
  LeftSemi: "semi",
};

/** They read a table without naming it as one, so we would miss the dependency. */
const HIDES_A_TABLE = new Set(["table_changes", "stream", "table", "event_log", "vector_search"]);

export class QueryReader {
  readonly tables: Name[][] = [];
  readonly expressions: ExpressionReader;
  private visible: readonly Cte[] = [];

  constructor(private readonly leaves: LeafReader) {
    this.expressions = new ExpressionReader(leaves, (node) => this.query(node));
  }

  query(node: Node): QueryNode {
    if ("select" in node) return this.withDefinitions(node.select.with, () => this.select(node.select));
    if ("paren" in node) return this.query(node.paren.this);
    if ("values" in node) return this.aliasedQuery(this.values(node.values), node.values);
    if ("subquery" in node) return this.aliasedQuery(this.subquery(node.subquery), node.subquery);
    if (!("union" in node)) return this.leaves.giveUp();
    const { left, right, limit, offset } = node.union;
    this.expressions.all([limit, offset]);
    return this.withDefinitions(node.union.with, () =>
      this.ordered({ kind: "set", left: this.query(left), right: this.query(right) }, node.union),
    );
  }

  private withDefinitions(clause: NodeOf<"select">["with"], body: () => QueryNode): QueryNode {
    if (!clause) return body();
    const outside = this.visible;
    const definitions = clause.ctes.map((cte) => {
      const definition: Cte = { name: this.leaves.name(cte.alias.name), columns: this.leaves.nameList(cte.columns) };
      const including = [definition, ...this.visible];
      if (clause.recursive) this.visible = including;
      definition.query = this.query(cte.this);
      this.visible = including;
      return definition;
    });
    const query: QueryNode = { kind: "with", definitions, body: body() };
    this.visible = outside;
    return query;
  }

  private subquery(subquery: NodeOf<"subquery">): QueryNode {
    this.expressions.all([subquery.limit?.this, subquery.offset?.this]);
    return this.ordered(this.query(subquery.this), subquery);
  }

  private values(values: NodeOf<"values">): QueryNode {
    return { kind: "values", rows: values.expressions.map((row) => this.expressions.all(row.expressions)) };
  }

  /** `VALUES (1) AS t(a)` on its own. */
  private aliasedQuery(query: QueryNode, { alias, column_aliases }: NodeOf<"values"> | NodeOf<"subquery">): QueryNode {
    if (!alias) return query;
    const [from, span] = this.leaves.spanning(() =>
      this.aliased({ kind: "subquery", query, lateral: false }, alias, column_aliases),
    );
    const items = [
      { expression: { kind: "star", qualifier: [], except: [], ...span } satisfies Expression, aliases: [], ...span },
    ];
    return {
      kind: "select",
      items,
      from,
      where: undefined,
      groupBy: undefined,
      conditions: [],
      windows: [],
      order: [],
    };
  }

  private ordered(input: QueryNode, clauses: Ordering): QueryNode {
    const order = this.order(clauses);
    return order.length > 0 ? { kind: "ordered", input, order } : input;
  }

  private order({ order_by, sort_by, cluster_by, distribute_by }: Ordering): Expression[] {
    const keys = [order_by, sort_by, cluster_by].flatMap((clause) => clause?.expressions.map((key) => key.this) ?? []);
    const order = this.expressions.all([...keys, ...(distribute_by?.expressions ?? [])]);
    return isAll(order) ? [] : order;
  }

  private select(select: NodeOf<"select">): Select {
    const { expressions } = this;
    const groupBy = select.group_by ? expressions.all(select.group_by.expressions) : undefined;
    expressions.all([select.limit?.this, select.offset?.this]);
    return {
      kind: "select",
      items: this.selectList(select.expressions),
      from: this.from(select),
      where: expressions.all([select.where_clause?.this])[0],
      groupBy: groupBy && isAll(groupBy) ? "all" : groupBy,
      conditions: expressions.all([select.having?.this, select.qualify?.this]),
      windows: (select.windows ?? []).map(({ name, spec }) => ({
        name: this.leaves.name(name.name),
        specification: expressions.window(spec),
      })),
      order: this.order(select),
    };
  }

  private selectList([first, ...entries]: readonly Node[]): Item[] {
    // The library reads a bare VALUES or FROM as `SELECT * FROM …`.
    if (first && "star" in first)
      return [
        { expression: { kind: "star", qualifier: [], except: [], start: 0, end: 0 }, aliases: [], start: 0, end: 0 },
      ];
    const list = first && this.leaves.of(first);
    if (list?.kind !== "list" || list.items.length !== entries.length) return this.leaves.giveUp();
    return entries.map((entry, index) => ({ ...this.item(entry), ...list.items[index] }));
  }

  private item(node: Node): Item {
    const aliased = "alias" in node ? node.alias : "pivot_alias" in node ? node.pivot_alias : undefined;
    const expression = this.expressions.read(aliased?.this ?? node);
    let aliases: Name[] = [];
    if ("alias" in node)
      aliases = this.leaves.nameList(node.alias.alias.name === "" ? node.alias.column_aliases : [node.alias.alias]);
    if ("pivot_alias" in node) {
      const alias = this.expressions.read(node.pivot_alias.alias);
      aliases = alias.kind === "column" ? alias.parts : [];
    }
    return { expression, aliases, ...spanOf([expression, ...aliases]) };
  }

  private from(select: NodeOf<"select">): Relation | undefined {
    const [first, ...others] = (select.from?.expressions ?? []).map((node) => this.relation(node));
    if (!first) return select.joins.length > 0 ? this.leaves.giveUp() : undefined;
    const cross = (left: Relation, right: Relation): Relation => ({ kind: "join", left, right, side: "inner" });
    const views = select.lateral_views.map((view) =>
      this.aliased(this.relation(view.this), view.table_alias, view.column_aliases),
    );
    return views.reduce(cross, this.joined(others.reduce(cross, first), select.joins));
  }

  private joined(first: Relation, joins: NodeOf<"select">["joins"]): Relation {
    return joins.reduce<Relation>((left, join) => {
      const side = SIDES[join.kind];
      if (!side || join.deferred_condition) return this.leaves.giveUp();
      const using = join.kind.startsWith("Natural") ? "natural" : this.leaves.nameList(join.using);
      return {
        kind: "join",
        left,
        right: this.relation(join.this),
        side,
        on: this.expressions.all([join.on])[0],
        using,
      };
    }, first);
  }

  private relation(node: Node): Relation {
    if ("table" in node)
      return this.aliased(this.table(node.table.name.name), node.table.alias, node.table.column_aliases);
    if ("paren" in node) return this.relation(node.paren.this);
    if ("alias" in node)
      return this.aliased(this.relation(node.alias.this), node.alias.alias, node.alias.column_aliases);
    if ("subquery" in node) {
      const { alias, column_aliases, lateral } = node.subquery;
      const inner = node.subquery.this;
      const input: Relation =
        "table" in inner || "joined_table" in inner || "pivot" in inner || "unpivot" in inner
          ? this.relation(inner)
          : { kind: "subquery", query: this.subquery(node.subquery), lateral };
      return this.aliased(input, alias, column_aliases);
    }
    if ("values" in node)
      return this.aliased(
        { kind: "subquery", query: this.values(node.values), lateral: false },
        node.values.alias,
        node.values.column_aliases,
      );
    if ("select" in node || "union" in node) return { kind: "subquery", query: this.query(node), lateral: false };
    if ("joined_table" in node)
      return this.aliased(
        this.joined(this.relation(node.joined_table.left), node.joined_table.joins),
        node.joined_table.alias,
        [],
      );
    if ("lateral" in node) {
      const { alias, column_aliases = [] } = node.lateral;
      return this.aliased(
        this.relation(node.lateral.this),
        alias ? { name: alias } : null,
        column_aliases.map((name) => ({ name })),
      );
    }
    if ("pivot" in node) return this.aliased(this.pivot(node.pivot), node.pivot.alias, node.pivot.alias_columns);
    if ("unpivot" in node)
      return this.aliased(this.unpivot(node.unpivot), node.unpivot.alias, node.unpivot.alias_columns);
    const call = this.expressions.callOf(node);
    if (HIDES_A_TABLE.has(call.name))
      throw new Unreadable(call.nameSpan, `the table inside \`${call.name}(…)\` cannot be followed`);
    return { kind: "function", call };
  }

  private table(placeholder: string): Relation {
    const { parts } = this.leaves.names(placeholder);
    const [name] = parts;
    const definition = parts.length === 1 ? this.visible.find((cte) => sameName(cte.name.text, name?.text)) : undefined;
    if (definition && !definition.query) definition.isRecursive = true;
    if (name && definition) return { kind: "cte", name, definition };
    this.tables.push(parts);
    return { kind: "table", parts };
  }

  private pivot(pivot: NodeOf<"pivot">): Relation {
    const [field, another] = pivot.fields;
    if (!field || another || !("in" in field)) return this.leaves.giveUp();
    const items = (nodes: readonly Node[]): Item[] => nodes.map((node) => this.item(node));
    const by = this.expressions.read(field.in.this);
    return {
      kind: "pivot",
      input: this.relation(pivot.this),
      aggregates: items(pivot.expressions),
      by,
      values: items(field.in.expressions),
    };
  }

  private unpivot(unpivot: NodeOf<"unpivot">): Relation {
    const values = this.leaves.nameList([unpivot.value_column, ...(unpivot.extra_value_columns ?? [])]);
    const groups = unpivot.columns
      .map((node) => this.item(node).expression)
      .map((group) => (group.kind === "call" && group.name === "struct" ? group.arguments : [group]));
    return {
      kind: "unpivot",
      input: this.relation(unpivot.this),
      label: this.leaves.name(unpivot.name_column.name),
      values,
      groups,
    };
  }

  private aliased(
    input: Relation,
    alias: Identifier | null | undefined,
    columns: readonly Identifier[] | undefined,
  ): Relation {
    // The library makes up the alias `_values`.
    const name = alias && alias.name !== "_values" ? this.leaves.name(alias.name) : undefined;
    if (!name && !columns?.length) return input;
    return { kind: "aliased", input, alias: { name, columns: this.leaves.nameList(columns) } };
  }
}

function isAll([first, second]: readonly Expression[]): boolean {
  return !second && first?.kind === "column" && sameName(dotted(first.parts), "all");
}
