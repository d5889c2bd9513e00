import type { Location, SourceFile } from "../config";

/** Stands for text that is only known when the code runs. It is a letter, so that `tb_{name}` stays one SQL word. */
export const UNKNOWN = "\u2D48";

export function shown(text: string): string {
  return text.replace(new RegExp(`${UNKNOWN}+`, "g"), "…");
}

/** Code taken out of a file, such as a cell or the value of a string. Each character remembers where it was written. */
export class Excerpt {
  private constructor(
    readonly file: SourceFile,
    readonly text: string,
    private readonly originOf: (offset: number) => number,
  ) {}

  static of(file: SourceFile): Excerpt {
    return new Excerpt(file, file.text, (offset) => offset);
  }

  slice(start: number, end = this.text.length): Excerpt {
    return new Excerpt(this.file, this.text.slice(start, end), (offset) => this.originOf(start + offset));
  }

  /** Other text, placed where this starts. */
  standIn(text: string): Excerpt {
    return new Excerpt(this.file, text, () => this.originOf(0));
  }

  /** These pieces of the same file, one after the other. */
  joining(pieces: readonly Excerpt[]): Excerpt {
    const starts: number[] = [];
    let text = "";
    for (const piece of pieces) {
      starts.push(text.length);
      text += piece.text;
    }
    return new Excerpt(this.file, text, (offset) => {
      const index = starts.findLastIndex((start) => start <= offset);
      return (pieces[index] ?? this).originOf(offset - (starts[index] ?? 0));
    });
  }

  /** `pattern` must be global. */
  replace(pattern: RegExp, replacement: (match: RegExpExecArray) => string | Excerpt): Excerpt {
    const pieces: Excerpt[] = [];
    let done = 0;
    for (const match of this.text.matchAll(pattern)) {
      const value = replacement(match);
      const piece = typeof value === "string" ? this.slice(match.index, match.index).standIn(value) : value;
      pieces.push(this.slice(done, match.index), piece);
      done = match.index + match[0].length;
    }
    return pieces.length === 0 ? this : this.joining([...pieces, this.slice(done)]);
  }

  /** The parts between the matches of a global pattern. */
  split(pattern: RegExp): Excerpt[] {
    const matches = [...this.text.matchAll(pattern)];
    const starts = [0, ...matches.map((match) => match.index + match[0].length)];
    return starts.map((start, index) => this.slice(start, matches[index]?.index));
  }

  /** Where a span of this text is in the file. */
  span({ start, end }: { start: number; end: number }): { file: SourceFile; start: number; end: number } {
    const first = this.originOf(start);
    return { file: this.file, start: first, end: Math.max(first, this.originOf(Math.max(start, end - 1))) + 1 };
  }

  locate(span: { start: number; end: number }): Location {
    const { start, end } = this.span(span);
    return this.file.locate(start, end - start);
  }
}

const ESCAPE = /\\(?:u([0-9a-fA-F]{4})|([\n\\/'"nrt]))/g;
const ESCAPED: Readonly<Record<string, string>> = { n: "\n", r: "\r", t: "\t", "\n": "" };

/** The value of a string's inside. JSON, Python and SQL agree on the escapes that matter here. */
export function unescaped(inside: Excerpt): Excerpt {
  return inside.replace(ESCAPE, ([, code, character = ""]) =>
    code === undefined ? (ESCAPED[character] ?? character) : String.fromCharCode(parseInt(code, 16)),
  );
}
