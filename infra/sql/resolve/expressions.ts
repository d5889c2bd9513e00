import { didYouMean } from "../../suggest";
import { COLUMN_EFFORT } from "../limits";
import { countOf, problemAt, type Span } from "../problem";
import { sameName, type Call, type Expression, type Subquery, type WindowSpecification } from "../syntax";
import { AGGREGATE_FUNCTIONS, WINDOW_FUNCTIONS } from "../typing/aggregate-functions";
import { LAMBDA_PARAMETERS } from "../typing/collection-functions";
import { BOOLEAN, withinLimit, type Inferred } from "../typing/data-type";
import { FUNCTIONS, intendedFunction } from "../typing/functions";
import { GENERATORS } from "../typing/generators";
import { typesOf, type Argument } from "../typing/rule";
import { resolveName, selectField } from "./names";
import { allSources, newColumn, sourcesOf, type Column, type Source, type Sources } from "./rows";
import { inside, type Scope } from "./scope";
import { expandStar } from "./stars";

export interface Reference {
  column: Column;
  at: Span;
  /** Inside an aggregate, or inside a function that we don't know and that may be one. */
  aggregated: boolean;
}

/** Resolves expressions, and gathers what they hold. Subqueries add their sources and nothing else. */
export class Evaluation {
  readonly sources = new Set<Source>();
  readonly references: Reference[] = [];
  aggregate: Call | undefined;
  window: Call | undefined;
  generator: Call | undefined;
  private aggregateDepth = 0;

  typeOf(expression: Expression, scope: Scope): Inferred {
    switch (expression.kind) {
      case "literal":
        return expression.type;
      case "parameter":
        return undefined;
      case "column": {
        const { column, type } = resolveName(expression.parts, scope);
        this.use(column, expression);
        return type;
      }
      case "field": {
        const selected = selectField(this.typeOf(expression.of, scope), expression.name);
        if (!selected || !("rule" in selected)) return selected;
        scope.resolution.problems.push(selected);
        return undefined;
      }
      case "cast": {
        const { operand, spelling, to } = expression;
        const from = this.typeOf(operand, scope);
        if (to?.kind !== "string") noteIfText({ ...spelling, name: spelling.text }, operand, from, scope);
        return to;
      }
      case "alias":
        return this.typeOf(expression.of, scope);
      case "call":
        return this.call(expression, scope);
      case "subquery":
        return this.subquery(expression, scope);
      case "star":
        scope.resolution.invalid(expression, "`*` cannot stand here", "name a column");
        return undefined;
      case "lambda":
        scope.resolution.invalid(
          expression,
          "`->` makes a lambda, which only a function such as `transform` takes",
          "for JSON, write `column:field` or use get_json_object",
        );
        return undefined;
    }
  }

  /** With each `*` expanded. Nothing when a `*` covers unknown columns. */
  argumentsOf(call: Call, scope: Scope): Argument[] | undefined {
    checkName(call, scope);
    const values: Argument[] = [];
    let isComplete = true;
    for (const argument of call.arguments) {
      if (argument.kind === "lambda") {
        const types = LAMBDA_PARAMETERS.get(call.name)?.(typesOf(values)) ?? [];
        const columns = argument.parameters.map((name, at) => newColumn(name.text, types[at], new Set()));
        values.push({
          type: this.typeOf(argument.body, { ...inside(scope, { columns, open: [] }), from: scope.from ?? scope }),
        });
      } else if (argument.kind !== "star") {
        values.push({
          type: this.typeOf(argument, scope),
          value: argument.kind === "literal" ? argument.value : undefined,
          name: fieldName(argument),
        });
      } else if (call.name !== "count" || argument.qualifier.length > 0) {
        const { columns, open } = expandStar(argument, scope.from ?? scope);
        for (const column of columns) this.use(column, argument);
        this.add(sourcesOf(open));
        scope.resolution.spend(COLUMN_EFFORT * columns.length, argument);
        for (const { name, type } of columns) values.push({ name, type });
        isComplete &&= open.length === 0;
      }
    }
    return isComplete ? values : undefined;
  }

  private call(call: Call, scope: Scope): Inferred {
    const rule = FUNCTIONS.get(call.name);
    const generator = GENERATORS.get(call.name);
    const isAggregate =
      !call.over && (AGGREGATE_FUNCTIONS.has(call.name) || call.filter !== undefined || call.withinGroup !== undefined);
    const mayAggregate = Number(isAggregate || (!rule && !generator && !call.over));
    if (isAggregate) this.aggregate ??= call;
    if (generator) this.generator ??= call;
    if (call.over || WINDOW_FUNCTIONS.has(call.name)) this.window ??= call;
    if (!call.over && WINDOW_FUNCTIONS.has(call.name)) {
      scope.resolution.invalid(
        call.nameSpan,
        `\`${call.name}\` needs a window`,
        "add `OVER (PARTITION BY … ORDER BY …)`",
      );
    }

    this.aggregateDepth += mayAggregate;
    const values = this.argumentsOf(call, scope);
    const keys = (call.withinGroup ?? []).map((key) => ({ type: this.typeOf(key, scope) }));
    if (call.filter) this.typeOf(call.filter, scope);
    this.aggregateDepth -= mayAggregate;
    if (call.over) this.over(call.over, scope, new Set());

    const [operand] = call.arguments;
    if (operand) noteIfText({ ...call.nameSpan, name: call.name }, operand, values?.[0]?.type, scope);
    // A rule that needs its arguments finds none when they are given by name or are unknown in number.
    if (!values || call.named) return rule?.length === 0 ? rule([]) : undefined;
    return withinLimit(rule?.([...values, ...keys]));
  }

  private over({ name, expressions }: WindowSpecification, scope: Scope, seen: Set<WindowSpecification>): void {
    for (const expression of expressions) this.typeOf(expression, { ...scope, windows: [] });
    if (!name) return;
    const windows = scope.windows ?? [];
    const named = windows.find((window) => sameName(window.name.text, name.text))?.specification;
    if (!named) {
      const fix =
        didYouMean(
          name.text,
          windows.map((window) => window.name.text),
        ) ?? `define it with \`WINDOW ${name.text} AS (…)\``;
      scope.resolution.invalid(name, `there is no window \`${name.text}\``, fix);
    } else if (!seen.has(named)) this.over(named, scope, seen.add(named));
  }

  private subquery(subquery: Subquery, scope: Scope): Inferred {
    const { resolution } = scope;
    const before = resolution.touched.length;
    const rows = resolution.query(subquery.query, scope);
    // EXISTS gives out no column, but tells about those that its conditions test.
    this.add(subquery.use === "exists" ? sourcesOf(resolution.touched.slice(before)) : allSources(rows));
    if (subquery.use !== "value") return BOOLEAN;
    if (rows.columns.length > 1) {
      resolution.invalid(
        subquery,
        `a subquery used as a value gives one column, but this one gives ${countOf(rows.columns.length, "column")}`,
        "select one column, or put them in a struct(…)",
      );
    }
    return rows.columns.length === 1 && rows.open.length === 0 ? rows.columns[0]?.type : undefined;
  }

  private use(column: Column, at: Span): void {
    this.references.push({ column, at, aggregated: this.aggregateDepth > 0 });
    this.add(column.sources);
  }

  private add(sources: Sources): void {
    for (const source of sources) this.sources.add(source);
  }
}

function checkName({ name, nameSpan }: Call, { resolution }: Scope): void {
  const meant = intendedFunction(name);
  if (meant === undefined) return;
  const problem = problemAt(nameSpan, "sql-invalid", `unknown function \`${name}\``, `Did you mean \`${meant}\`?`);
  resolution.problems.push({ ...problem, mayBeValid: true });
}

function fieldName(expression: Expression): string | undefined {
  if (expression.kind === "column") return expression.parts.at(-1)?.text;
  if (expression.kind === "field" || expression.kind === "alias") return expression.name.text;
  const key = expression.kind === "call" && expression.name === "[]" ? expression.arguments[1] : undefined;
  return key?.kind === "literal" && key.type?.kind === "string" ? key.value : undefined;
}

function noteIfText(
  applied: Span & { name: string },
  operand: Expression,
  type: Inferred,
  { resolution }: Scope,
): void {
  const isText = type?.kind === "string" || type?.kind === "variant";
  if (isText && operand.kind !== "literal") resolution.appliedToText.push(applied);
}
