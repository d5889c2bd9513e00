import { MAX_CHAIN, MAX_NESTING, pastLimit } from "../limits";
import { problemAt, Refusal, type Span, type SqlProblem } from "../problem";
import type { AcrossRows, Cte, Name, Parameter } from "../syntax";
import { isName, keywordOf, unquote, type Token } from "../tokens";
import { adviceAt } from "./advice";

/** The innermost first. */
interface VisibleCtes {
  readonly cte: Cte;
  readonly outer: VisibleCtes | undefined;
}

/** The state of reading one text, whose brackets must be balanced. */
export class Cursor {
  readonly tables: Name[][] = [];
  readonly parameters: Parameter[] = [];
  readonly acrossRows: AcrossRows[] = [];
  ctes: VisibleCtes | undefined;
  hasSubquery = false;
  at = 0;
  private readonly words: string[];
  private readonly closers = new Map<number, number>();
  private depth = 0;
  private height = 0;

  constructor(readonly tokens: readonly Token[]) {
    this.words = tokens.map(keywordOf);
    const open: number[] = [];
    this.words.forEach((word, at) => {
      if (word === "(") open.push(at);
      else if (word === ")") this.closers.set(open.pop() ?? -1, at);
    });
  }

  token(ahead = 0): Token | undefined {
    return this.tokens[this.at + ahead];
  }

  /** A keyword in upper case or a symbol; empty for any other token. */
  word(ahead = 0): string {
    return this.words[this.at + ahead] ?? "";
  }

  /** How far ahead the token is that follows the parentheses which open `ahead`. */
  pastBrackets(ahead = 0): number {
    return (this.closers.get(this.at + ahead) ?? this.tokens.length) + 1 - this.at;
  }

  sees(...words: string[]): boolean {
    return words.every((word, ahead) => this.word(ahead) === word);
  }

  take(...words: string[]): boolean {
    if (!this.sees(...words)) return false;
    this.at += words.length;
    return true;
  }

  takeAny(...choices: string[]): string | undefined {
    return choices.includes(this.word()) ? this.words[this.at++] : undefined;
  }

  expect(...choices: string[]): string {
    return this.takeAny(...choices) ?? this.unexpected(choices.map((word) => `\`${word}\``).join(" or "));
  }

  name(): Name {
    const token = this.token();
    if (!isName(token)) this.unexpected("a name");
    if (token.kind === "word" && /\W/.test(token.text))
      this.giveUp(token, `\`${token.text}\` has letters outside ASCII`, "put back-ticks round it");
    this.at++;
    return { text: unquote(token), start: token.start, end: token.end };
  }

  /** `a`, or `a.b.c`. */
  dottedName(): Name[] {
    const parts = [this.name()];
    while (this.sees(".") && isName(this.token(1))) {
      this.at++;
      parts.push(this.name());
    }
    return parts;
  }

  list<T>(read: (cursor: Cursor) => T): T[] {
    const items = [read(this)];
    while (this.take(",")) items.push(read(this));
    return items;
  }

  inBrackets<T>(read: (cursor: Cursor) => T): T {
    this.expect("(");
    const inner = this.nested(read);
    if (!this.take(")")) this.unexpected();
    return inner;
  }

  bracketedList<T>(read: (cursor: Cursor) => T): T[] {
    return this.inBrackets(() => this.list(read));
  }

  /** `(a, b)`, if it stands here. */
  nameList(): Name[] {
    return this.sees("(") ? this.bracketedList(() => this.name()) : [];
  }

  /** From the token at `first` to the last one taken. */
  spanFrom(first: number): Span {
    return { start: this.tokens[first]?.start ?? 0, end: this.tokens[this.at - 1]?.end ?? 0 };
  }

  /** Notes what has been taken since the token at `first`. */
  noteAcrossRows(what: string, first: number): void {
    this.acrossRows.push({ what, ...this.spanFrom(first) });
  }

  /** Every recursion of the grammar passes through here. */
  nested<T>(read: (cursor: Cursor) => T): T {
    if (++this.depth > MAX_NESTING)
      throw pastLimit(this.spanFrom(this.at - 1), `the SQL is nested more than ${MAX_NESTING} deep`);
    const inner = read(this);
    this.depth--;
    return inner;
  }

  /** Reads a run such as `a + b + c`, which makes the tree one level taller for each `link()`. */
  chain<T>(read: (cursor: Cursor) => T): T {
    const beside = this.height;
    this.height = 0;
    const result = read(this);
    this.height = Math.max(beside, this.height);
    return result;
  }

  link(): void {
    if (++this.height > MAX_CHAIN)
      throw pastLimit(this.spanFrom(this.at - 1), `more than ${MAX_CHAIN} operators, joins or unions are chained`);
  }

  unexpected(wanted?: string): never {
    const [previous, token] = [this.token(-1), this.token()];
    if (!token) {
      const message = `${wanted ?? "something"} is missing after \`${previous?.text}\``;
      this.giveUp(this.spanFrom(this.at - 1), message, "add it, or remove this");
    }
    const shown = `\`${token.text.length > 40 ? `${token.text.slice(0, 40)}…` : token.text}\``;
    const fix = adviceAt(token, previous, wanted !== undefined);
    this.giveUp(token, wanted ? `expected ${wanted}, but found ${shown}` : `unexpected ${shown}`, fix);
  }

  giveUp(at: Span, message: string, fix: string, rule: SqlProblem["rule"] = "sql-syntax"): never {
    throw new Refusal({ ...problemAt(at, rule, message, fix), mayBeValid: true });
  }
}
