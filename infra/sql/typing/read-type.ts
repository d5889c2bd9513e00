import { didYouMean } from "../../suggest";
import { attempt, problemAt, Refusal, type SqlProblem } from "../problem";
import { codeTokens, isName, keywordOf, unquote, type Token } from "../tokens";
import { arrayOf, decimal, INTERVAL_UNITS, mapOf, MAX_PRECISION, STRING, structOf, YEAR_TO_MONTH } from "./data-type";
import type { Inferred, SimpleName } from "./data-type";

/** In a `column`, only what a table can hold; in a `query`, whatever CAST takes. */
export type TypeUse = "column" | "query";
export type TypeReading = { ok: true; type: Inferred; next: number } | { ok: false; problem: SqlProblem };

const SIMPLE = new Map(
  Object.entries<SimpleName>({
    string: "string",
    boolean: "boolean",
    int: "int",
    integer: "int",
    bigint: "bigint",
    long: "bigint",
    smallint: "smallint",
    short: "smallint",
    tinyint: "tinyint",
    byte: "tinyint",
    double: "double",
    float: "float",
    real: "float",
    date: "date",
    timestamp: "timestamp",
    timestamp_ltz: "timestamp",
    timestamp_ntz: "timestamp_ntz",
    binary: "binary",
    variant: "variant",
  }),
);
const NAMES = [...SIMPLE.keys(), "decimal", "array", "map", "struct"];

/** What to write for the types of other systems. */
const INSTEAD = new Map(
  Object.entries({
    string: "varchar char character nvarchar nchar varchar2 text longtext mediumtext str uuid json jsonb enum time",
    boolean: "bool bit",
    timestamp: "datetime datetime2 timestamptz",
    bigint: "int8 int64 bigserial",
    int: "int4 int32 mediumint serial",
    double: "float8 float64",
    "decimal(18,2)": "number money currency",
    binary: "blob bytes bytea varbinary",
    "array<string>": "list",
  }).flatMap(([type, names]) => names.split(" ").map((name) => [name, type] as const)),
);
const MAX_DEPTH = 50;

/** Reads the type that starts at `tokens[from]`. */
export function readType(tokens: readonly Token[], from: number, use: TypeUse): TypeReading {
  return new TypeReader(tokens, from, use).attempt((reader) => reader.type(0));
}

export function readWholeType(text: string, use: TypeUse): TypeReading {
  return new TypeReader(codeTokens(text), 0, use).attempt((reader) => reader.finish(reader.type(0)));
}

/** The schema of `from_json`: a type, or a list of fields such as `a INT, b STRING`. */
export function schemaType(text: string): Inferred {
  const reading = readWholeType(text, "query");
  return reading.ok ? reading.type : parseType(`struct<${text}>`);
}

const parsed = new Map<string, Inferred>();

export function parseType(text: string): Inferred {
  if (!parsed.has(text)) {
    const reading = readWholeType(text, "query");
    parsed.set(text, reading.ok ? reading.type : undefined);
  }
  return parsed.get(text);
}

class TypeReader {
  constructor(
    private readonly tokens: readonly Token[],
    private at: number,
    private readonly use: TypeUse,
  ) {}

  attempt(read: (reader: this) => Inferred): TypeReading {
    const type = attempt(() => read(this));
    return type instanceof Refusal ? { ok: false, problem: type.problem } : { ok: true, type, next: this.at };
  }

  finish(type: Inferred): Inferred {
    const extra = this.tokens[this.at];
    if (extra) this.fail(`unexpected \`${extra.text}\` after the type`, "remove it");
    return type;
  }

  type(depth: number): Inferred {
    const token = this.tokens[this.at];
    if (depth > MAX_DEPTH) this.fail(`the type is nested more than ${MAX_DEPTH} deep`, "flatten it");
    if (token?.kind !== "word" && token?.kind !== "parameter") {
      this.fail("a type is missing", "write one, such as `string`, `bigint`, `decimal(15,2)` or `timestamp`");
    }
    // `struct<a :int>` is lexed as a name and a parameter.
    const name = token.text.replace(":", "").toLowerCase();
    const simple = SIMPLE.get(name);
    this.at++;
    if (name === "string" && this.use === "query" && this.take("COLLATE")) return void this.at++;
    if (simple && keywordOf(this.tokens[this.at]) === "(")
      this.fail(`\`${name}\` takes no size`, `write \`${simple}\``);
    if (simple) return { kind: simple };
    if (name === "decimal" || name === "dec" || name === "numeric") return this.decimal();
    if (name === "array") return this.between("<", ">", "array<string>", () => arrayOf(this.type(depth + 1)));
    if (name === "map") return this.between("<", ">", "map<string,int>", () => this.map(depth + 1));
    if (name === "struct") return this.between("<", ">", "struct<a:int,b:string>", () => this.struct(depth + 1));
    return this.use === "query" ? this.queryOnly(name) : this.unknown(name);
  }

  private queryOnly(name: string): Inferred {
    if (name === "void") return { kind: "void" };
    if (name === "interval") return this.interval();
    const isText = ["varchar", "char", "character"].includes(name);
    if (!isText && !["time", "geometry", "geography"].includes(name)) return this.unknown(name);
    if (isText || keywordOf(this.tokens[this.at]) === "(") this.between("(", ")", "string", () => void this.at++);
    return isText ? STRING : undefined;
  }

  private unknown(name: string): never {
    this.at--;
    const instead = INSTEAD.get(name);
    if (instead) this.fail(`\`${name}\` is not a supported type`, `write \`${instead}\``);
    if (name === "interval")
      this.fail("a column cannot be an interval", "store a number of days or seconds, as `bigint`");
    this.fail(
      `unknown type \`${name}\``,
      didYouMean(name, NAMES) ??
        `use one of ${[...new Set(SIMPLE.values())].join(", ")}, decimal(p,s), array<…>, map<…> or struct<…>`,
    );
  }

  private decimal(): Inferred {
    if (keywordOf(this.tokens[this.at]) !== "(") return decimal(10, 0);
    return this.between("(", ")", "decimal(15,2)", () => {
      const precision = this.wholeNumber("precision", 1, MAX_PRECISION);
      return decimal(precision, this.take(",") ? this.wholeNumber("scale", 0, precision) : 0);
    });
  }

  private wholeNumber(what: string, least: number, most: number): number {
    const text = this.tokens[this.at]?.text ?? "";
    if (!/^\d+$/.test(text) || Number(text) < least || Number(text) > most) {
      this.fail(
        `this decimal's ${what} must be from ${least} to ${most}`,
        "write the digits in all, then those after the point, as in `decimal(15,2)`",
      );
    }
    this.at++;
    return Number(text);
  }

  private map(depth: number): Inferred {
    const key = this.type(depth);
    this.expect(",", "map<string,int>");
    return mapOf(key, this.type(depth));
  }

  private struct(depth: number): Inferred {
    const fields = new Map<string, { name: string; type: Inferred }>();
    let repeats = false;
    do {
      const token = this.tokens[this.at];
      if (!isName(token)) this.fail("a field's name is missing", "write it as in `struct<a:int,b:string>`");
      const name = unquote(token);
      repeats ||= fields.has(name.toLowerCase());
      if (repeats && this.use === "column")
        this.fail(`the field \`${name}\` is there twice`, "rename one; letter case does not tell fields apart");
      this.at++;
      this.take(":");
      fields.set(name.toLowerCase(), { name, type: this.type(depth) });
      if (this.use === "query" && this.take("NOT")) this.take("NULL");
      if (this.use === "query" && this.take("COMMENT")) this.at++;
    } while (this.take(","));
    return repeats ? undefined : structOf([...fields.values()]);
  }

  private interval(): Inferred {
    const unit = (): number => INTERVAL_UNITS.findIndex((name) => this.take(name.toUpperCase()));
    const from = unit();
    const to = from >= 0 && this.take("TO") ? unit() : from;
    return from < 0 || to < from || (from <= YEAR_TO_MONTH.to && to > YEAR_TO_MONTH.to)
      ? undefined
      : { kind: "interval", from, to };
  }

  private between(open: string, close: string, example: string, read: () => Inferred): Inferred {
    if (this.use === "query" && open === "<" && this.take("<>")) return structOf([]);
    this.expect(open, example);
    const type = read();
    this.expect(close, example);
    return type;
  }

  private expect(symbol: string, example: string): void {
    if (!this.take(symbol)) this.fail(`the type lacks a \`${symbol}\``, `write it as in \`${example}\``);
  }

  private take(keyword: string): boolean {
    if (keywordOf(this.tokens[this.at]) !== keyword) return false;
    this.at++;
    return true;
  }

  private fail(message: string, fix: string): never {
    const at = this.tokens[this.at] ?? this.tokens.at(-1) ?? { start: 0, end: 0 };
    throw new Refusal(problemAt(at, "sql-invalid", message, fix));
  }
}
