import type { Location } from "../../config";
import { codeTokens, isName, keywordOf, unquote, type Token } from "../../sql/tokens";
import { UNKNOWN, type Excerpt } from "../excerpt";

// Widgets (`${name}`), arguments of `spark.sql` (`{name}`) and templates (`{{ name }}`).
const PLACEHOLDER = /\$?\{\{?[^{}'"`\n]{0,200}\}\}?/g;

/** A run of SQL tokens. No grammar reads all of Databricks' DDL, so statements are taken apart by their words. */
export class Phrase {
  private constructor(
    readonly code: Excerpt,
    readonly tokens: readonly Token[],
  ) {}

  static of(written: Excerpt): Phrase {
    const code = written.replace(PLACEHOLDER, () => UNKNOWN);
    return new Phrase(code, codeTokens(code.text));
  }

  get length(): number {
    return this.tokens.length;
  }

  get text(): string {
    return this.code.text.slice(this.span.start, this.span.end);
  }

  get location(): Location {
    return this.code.locate(this.span);
  }

  get span(): { start: number; end: number } {
    return { start: this.tokens[0]?.start ?? 0, end: this.tokens.at(-1)?.end ?? 0 };
  }

  /** Whether a part of it is only known when the code runs. */
  get isOpen(): boolean {
    return this.tokens.some(({ text }) => text.includes(UNKNOWN));
  }

  /** A keyword in upper case, or a symbol. */
  word(at: number): string {
    return keywordOf(this.tokens[at]);
  }

  /** A name or a string without its quotes. */
  value(at: number): string {
    const token = this.tokens[at];
    return token ? unquote(token) : "";
  }

  has(at: number, words: string): boolean {
    return words.split(" ").every((word, offset) => this.word(at + offset) === word);
  }

  slice(start: number, end?: number): Phrase {
    return new Phrase(this.code, this.tokens.slice(start, end));
  }

  /** The parts of the dotted name that starts here. */
  name(at: number): string[] {
    const parts: string[] = [];
    for (; isName(this.tokens[at]); at += 2) {
      parts.push(this.value(at));
      if (this.word(at + 1) !== ".") break;
    }
    return parts;
  }

  /** Where these words first stand outside parentheses, or else the end. */
  find(words: string): number {
    for (let at = 0, depth = 0; at < this.length; at++) {
      if (depth === 0 && this.has(at, words)) return at;
      if (this.word(at) === "(") depth++;
      else if (this.word(at) === ")") depth--;
    }
    return this.length;
  }

  /** What is between the parenthesis here and the one that closes it. */
  inside(at: number): Phrase {
    const rest = this.slice(this.word(at) === "(" ? at + 1 : this.length);
    return rest.slice(0, rest.find(")"));
  }

  statements(): Phrase[] {
    return this.cut(this.tokens.flatMap((_, at) => (this.word(at) === ";" ? at : [])));
  }

  /** Divides at the commas that no parentheses, and no type's `<…>`, enclose. */
  items(): Phrase[] {
    const commas: number[] = [];
    for (let at = 0, round = 0, angled = 0; at < this.length; at++) {
      const word = this.word(at);
      if (word === "(") round++;
      else if (word === ")") round--;
      else if (word === "<" && /^(ARRAY|MAP|STRUCT)$/.test(this.word(at - 1))) angled++;
      else if (word === ">" && angled > 0) angled--;
      else if (word === "," && round === 0 && angled === 0) commas.push(at);
    }
    return this.cut(commas);
  }

  private cut(marks: readonly number[]): Phrase[] {
    return [-1, ...marks].map((mark, index) => this.slice(mark + 1, marks[index])).filter(({ length }) => length > 0);
  }
}
