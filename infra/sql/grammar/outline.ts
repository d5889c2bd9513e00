/**
 * Turns tokens into a sketch: `SELECT round(t.a, 2) x` becomes `SELECT _0 , _1 ( _2 , _3 ) AS _4`.
 *
 * Shown the real text, the library respells functions and types as another dialect's, loses the precision of
 * literals, and gives positions for few nodes. Shown a sketch, it decides only the structure.
 */
import { problemAt, type Span, type SqlProblem } from "../problem";
import { spanOf, type Expression } from "../syntax";
import { isName, keywordOf, type Token } from "../tokens";
import { STRING, type Inferred } from "../typing/data-type";
import { readType } from "../typing/read-type";
import {
  closingBracket,
  jsonPathEnd,
  nameOf,
  readLiteral,
  readNames,
  readStar,
  tableOptionEnd,
  windowFrameEnd,
} from "./leaves";
import { phraseAfterOperand, phraseBeforeOperand, RESERVED, startsQuery, wordsAt, type Phrase } from "./phrases";
import { Sketch, Unreadable, type Leaf, type Names } from "./sketch";

/** What is known inside one pair of brackets. */
interface Level {
  clause: string;
  call?: Names | undefined;
  /** The call's name in lower case. */
  callName?: string | undefined;
  /** The entries so far of the select list being read. */
  items?: Span[] | undefined;
}

/** Words that separate arguments as a comma does. */
const SEPARATORS = new Map([
  ["extract", ["FROM"]],
  ["substring", ["FROM", "FOR"]],
  ["substr", ["FROM", "FOR"]],
  ["trim", ["FROM"]],
  ["position", ["IN"]],
  ["overlay", ["PLACING", "FROM", "FOR"]],
]);

/** Faults that don't stop the reading, such as an unknown type, go to `problems`. Brackets must be balanced. */
export function outline(tokens: readonly Token[], as: "query" | "expression", problems: SqlProblem[]): Sketch {
  return new Outliner(tokens, as, problems).run();
}

class Outliner {
  private readonly sketch = new Sketch();
  private readonly enclosing: Level[] = [];
  private level: Level = { clause: "" };
  private at = 0;
  private wantsOperand = true;
  private queryMayStart: boolean;

  constructor(
    private readonly tokens: readonly Token[],
    private readonly as: "query" | "expression",
    private readonly problems: SqlProblem[],
  ) {
    this.queryMayStart = as === "query";
  }

  run(): Sketch {
    if (this.as === "expression") this.sketch.add("SELECT", spanOf(this.tokens));
    for (let token = this.tokens[0]; token; token = this.tokens[this.at]) {
      const mayStart = this.queryMayStart;
      this.queryMayStart = false;
      if (this.bracket(token) || this.windowPart() || (mayStart && this.queryStart(token))) continue;
      if (this.wantsOperand) this.operand(token);
      else this.afterOperand(token);
    }
    const last = this.tokens.at(-1);
    if (this.wantsOperand) throw new Unreadable(last, `something is missing after \`${last?.text}\``);
    this.endList();
    return this.sketch;
  }

  private bracket(token: Token): boolean {
    const symbol = keywordOf(token);
    if (symbol === "(" || symbol === "[") {
      const call = symbol === "(" && !this.wantsOperand ? this.sketch.leaves.at(-1) : undefined;
      const isWindow = this.sketch.last === "OVER" || (this.sketch.last === "AS" && this.level.clause === "WINDOW");
      if (this.sketch.last === "AS" && this.level.clause === "WITH") this.level.clause = "DEFINITION";
      this.enclosing.push(this.level);
      this.level = { clause: isWindow ? "OVER" : "" };
      if (call?.kind === "names") Object.assign(this.level, { call, callName: call.parts.at(-1)?.text.toLowerCase() });
      this.queryMayStart = this.level.call === undefined;
      this.show(symbol, 1, true);
      return true;
    }
    if (symbol !== ")" && symbol !== "]") return false;
    if (this.wantsOperand && this.sketch.last !== "(") throw new Unreadable(token);
    this.endList();
    if (this.level.call) this.level.call.end = token.end;
    this.level = this.enclosing.pop() ?? this.level;
    this.show(symbol, 1, false);
    if (this.level.clause === "DEFINITION") this.afterDefinition(token);
    return true;
  }

  private afterDefinition(token: Token): void {
    this.level.clause = "WITH";
    if (this.next(",")) return;
    this.queryMayStart = this.wantsOperand = true;
    // The library drops a WITH that is followed by a parenthesis.
    if (this.next("(")) this.selectAllFrom(token);
  }

  private queryStart(token: Token): boolean {
    const keyword = keywordOf(token);
    if (!startsQuery(this.tokens, this.at)) return false;
    if (keyword === "SELECT") this.select(token);
    else if (keyword === "WITH")
      this.clause(
        "WITH",
        this.next("WITH", "RECURSIVE") ? 2 : 1,
        this.next("WITH", "RECURSIVE") ? "WITH RECURSIVE" : "WITH",
      );
    else if (keyword === "FROM") this.clause("FROM", 1);
    else if (keyword === "VALUES" && this.next("VALUES", "(")) this.clause("VALUES", 1);
    else if (keyword === "TABLE" && isName(this.tokens[this.at + 1]) && !phraseAfterOperand(this.tokens, this.at + 1)) {
      this.selectAllFrom(token);
      this.at++;
    } else return false;
    return true;
  }

  private select(token: Token): void {
    this.clause("SELECT", 1);
    this.skipQuantifier();
    const items = [this.openItem()];
    this.level.items = items;
    this.sketch.addLeaf({ kind: "list", items, start: token.start, end: token.end });
    this.sketch.add(",", token);
  }

  private selectAllFrom({ start, end }: Span): void {
    const span = { start, end };
    this.sketch.add("SELECT", span);
    this.sketch.addLeaf({ kind: "list", items: [span], ...span });
    this.sketch.add(",", span);
    this.sketch.addLeaf({ kind: "value", expression: { kind: "star", qualifier: [], except: [], ...span }, ...span });
    this.sketch.add("FROM", span);
    this.level.clause = "FROM";
  }

  private skipQuantifier(): boolean {
    const isAll = this.next("ALL") && !/^([,.)=<>]|FROM|AS)$/.test(keywordOf(this.tokens[this.at + 1]));
    if (!isAll && !this.next("DISTINCT")) return false;
    this.at++;
    return true;
  }

  private windowPart(): boolean {
    if (this.level.clause !== "OVER") return false;
    const frameEnd = windowFrameEnd(this.tokens, this.at);
    if (frameEnd !== undefined) this.at = frameEnd;
    else if (["PARTITION", "DISTRIBUTE", "CLUSTER"].some((word) => this.next(word, "BY")))
      this.show("PARTITION BY", 2, true);
    else if (this.next("ORDER", "BY") || this.next("SORT", "BY")) this.show("ORDER BY", 2, true);
    else return false;
    return true;
  }

  private operand(token: Token): void {
    const { tokens, at, sketch } = this;
    if (sketch.last === "AS" && isName(token)) return this.names();
    if (sketch.last === "(" && this.opening(token)) return;
    const leaf = readLiteral(tokens, at) ?? readStar(tokens, at);
    if (leaf) return this.value(leaf.value, leaf.next);
    if (token.kind === "parameter")
      return this.value({ kind: "parameter", name: token.text.slice(1), ...spanOf([token]) }, at + 1);
    if (isName(token) && this.level.call && wordsAt(tokens, at + 1, "=>")) {
      this.level.call.namedArguments = true;
      this.at += 2;
      return;
    }
    if (this.next("GROUPING", "SETS", "(")) return this.groupingSets(token);
    if (this.next("EXISTS", "(") && startsQuery(tokens, at + 2)) return this.show("EXISTS", 1, true);
    if (this.next("WHEN") && sketch.last === "CASE") return this.show("WHEN", 1, true);
    if (this.next("VALUES") && /^(FROM|.*JOIN|,)$/.test(sketch.last) && /FROM|JOIN/.test(this.level.clause)) {
      if (!this.next("VALUES", "(")) throw new Unreadable(token, "each row of VALUES must be in parentheses");
      return this.show("VALUES", 1, true);
    }
    const prefix = wordsAt(tokens, at + 1, ".") ? undefined : phraseBeforeOperand(tokens, at);
    if (prefix) return this.show(prefix.shown, prefix.words.length, true);
    const isReserved = RESERVED.has(keywordOf(token)) && !wordsAt(tokens, at + 1, ".");
    if (!isName(token) || isReserved || this.next("GROUP", "BY") || this.next("ORDER", "BY"))
      throw new Unreadable(token);
    this.names();
  }

  /** What can stand only right after an opening parenthesis. */
  private opening(token: Token): boolean {
    const { call, callName } = this.level;
    if (!call && this.next("WHERE")) this.show("WHERE", 1, true);
    else if (!call && this.next("ORDER", "BY")) this.show("ORDER BY", 2, true);
    else if (callName === "extract" && isName(token) && wordsAt(this.tokens, this.at + 1, "FROM")) {
      this.value({ kind: "literal", type: STRING, value: token.text, ...spanOf([token]) }, this.at + 1);
    } else if (
      callName === "trim" &&
      /^(BOTH|LEADING|TRAILING|FROM)$/.test(keywordOf(token)) &&
      !wordsAt(this.tokens, this.at + 1, ")")
    )
      this.at++;
    else return call !== undefined && this.skipQuantifier();
    return true;
  }

  private afterOperand(token: Token): void {
    const { tokens, at, level } = this;
    const keyword = keywordOf(token);
    const isOutermost = this.as === "expression" && this.enclosing.length === 0;
    if (keyword === "," || SEPARATORS.get(level.callName ?? "")?.includes(keyword))
      return this.comma(token, isOutermost);
    if (this.suffix(token) || this.insideCall(token)) return;
    const optionEnd = /FROM|JOIN/.test(level.clause) ? tableOptionEnd(tokens, at) : undefined;
    if (optionEnd !== undefined) return void (this.at = optionEnd);
    if (this.next("GROUPING", "SETS", "(")) return this.show(",", 0, true);
    const phrase = phraseAfterOperand(tokens, at);
    if (
      isOutermost &&
      (phrase ? phrase.role === "clause" || /^(AS|ASC|NULLS FIRST)$/.test(phrase.shown) : isName(token))
    ) {
      throw new Unreadable(token, `one expression is expected, but it is followed by \`${token.text}\``);
    }
    if (phrase) return this.phrase(phrase);
    if (keyword === "SELECT" && !isOutermost) return this.select(token);
    if (!isName(token) || RESERVED.has(keyword)) throw new Unreadable(token);
    // An alias. The name of a lateral view is the only one that takes no AS.
    if (level.clause !== "LATERAL VIEW" || this.sketch.last !== ")") this.sketch.add("AS", token);
    this.names();
  }

  private phrase({ role, shown, words }: Phrase): void {
    if (role !== "clause") return this.show(shown, words.length, role === "operator");
    this.clause(shown, words.length);
    this.queryMayStart = shown === "UNION";
  }

  private comma(token: Token, isOutermost: boolean): void {
    if (isOutermost) throw new Unreadable(token, "one expression is expected, but a comma starts another");
    this.closeItem();
    this.show(",", 1, true);
    this.level.items?.push(this.openItem());
  }

  private suffix(token: Token): boolean {
    const symbol = keywordOf(token);
    const following = this.tokens[this.at + 1];
    let apply: (operand: Expression) => Expression;
    const spanFrom = (operand: Expression, last: number): Span => spanOf([operand, this.tokens[last] ?? token]);
    const call = (name: string, next: number): typeof apply => {
      const last = this.tokens[next - 1];
      const detail: Expression = {
        kind: "literal",
        type: STRING,
        value: isName(last) ? nameOf(last).text : undefined,
        ...spanOf([token]),
      };
      this.at = next;
      return (operand) => ({
        kind: "call",
        name,
        nameSpan: spanOf([token]),
        arguments: [operand, detail],
        ...spanFrom(operand, next - 1),
      });
    };
    if (symbol === "::" || symbol === "?::") {
      this.at++;
      const to = this.type(
        wordsAt(this.tokens, this.at + 1, "(") ? closingBracket(this.tokens, this.at + 2) + 1 : this.at + 1,
      );
      const last = this.at - 1;
      apply = (operand) => ({ kind: "cast", operand, to, spelling: nameOf(token), ...spanFrom(operand, last) });
    } else if (symbol === "." && isName(following)) {
      this.at += 2;
      apply = (of) => ({ kind: "field", of, name: nameOf(following), ...spanOf([of, following]) });
    } else if (symbol === ":" && jsonPathEnd(this.tokens, this.at + 1) > this.at + 1) {
      apply = call(":", jsonPathEnd(this.tokens, this.at + 1));
    } else if (symbol === "COLLATE" && isName(following) && !phraseAfterOperand(this.tokens, this.at + 1)) {
      apply = call("collate", this.at + 2);
    } else return false;
    this.sketch.add("[", token);
    this.sketch.addLeaf({ kind: "suffix", apply, start: token.start, end: token.end });
    this.sketch.add("]", token);
    return true;
  }

  /** `cast(x AS type)` and `struct(x AS name)`. */
  private insideCall(token: Token): boolean {
    const { call, callName } = this.level;
    if (call && (callName === "cast" || callName === "try_cast") && this.next("AS")) {
      const close = closingBracket(this.tokens, ++this.at);
      call.cast = { to: this.type(close) };
      if (this.at !== close) throw new Unreadable(this.tokens[this.at]);
      return true;
    }
    const name = this.next("AS") ? this.tokens[this.at + 1] : token;
    if (callName !== "struct" || !isName(name) || (name === token && phraseAfterOperand(this.tokens, this.at)))
      return false;
    this.sketch.add(",", token);
    this.leaf({ kind: "field-name", name: nameOf(name), ...spanOf([name]) }, this.at + (name === token ? 1 : 2));
    return true;
  }

  private type(nextIfFaulty: number): Inferred {
    const reading = readType(this.tokens, this.at, "query");
    if (!reading.ok) this.problems.push(reading.problem);
    this.at = reading.ok ? reading.next : nextIfFaulty;
    return reading.ok ? reading.type : undefined;
  }

  private groupingSets(token: Token): void {
    const span = spanOf([token]);
    this.leaf({ kind: "names", parts: [{ text: "grouping sets", ...span }], ...span }, this.at + 2);
  }

  private names(): void {
    const { value: parts, next } = readNames(this.tokens, this.at);
    for (const token of this.tokens.slice(this.at, next)) {
      if (token.kind !== "word" || /^\w+$/.test(token.text)) continue;
      this.problems.push(
        problemAt(
          token,
          "sql-syntax",
          `\`${token.text}\` has letters outside ASCII, so it needs back-ticks`,
          `put back-ticks round it: \`${token.text}\``,
        ),
      );
    }
    this.leaf({ kind: "names", parts, ...spanOf(parts) }, next);
  }

  private value(expression: Expression, next: number): void {
    this.leaf({ kind: "value", expression, start: expression.start, end: expression.end }, next);
  }

  private leaf(leaf: Leaf, next: number): void {
    this.sketch.addLeaf(leaf);
    this.at = next;
    this.wantsOperand = false;
  }

  private clause(name: string, length: number, shown = name): void {
    this.endList();
    this.level.clause = name;
    this.show(shown, length, true);
  }

  private show(text: string, length: number, wantsOperand: boolean): void {
    this.sketch.add(text, spanOf(this.tokens.slice(this.at, this.at + Math.max(length, 1))));
    this.at += length;
    this.wantsOperand = wantsOperand;
  }

  private next(...words: string[]): boolean {
    return wordsAt(this.tokens, this.at, ...words);
  }

  private openItem(): Span {
    return spanOf(this.tokens.slice(this.at, this.at + 1));
  }

  private closeItem(): void {
    const item = this.level.items?.at(-1);
    if (item) item.end = this.tokens[this.at - 1]?.end ?? item.end;
  }

  private endList(): void {
    this.closeItem();
    this.level.items = undefined;
  }
}
