import type { Excerpt } from "./excerpt";

export interface Cell {
  /** `python` and `sql` are read; any other is not. */
  readonly language: string;
  readonly code: Excerpt;
}

const SEPARATOR = /^(?:#|--) COMMAND -{4,}[ \t]*$/gm;
const HEADING = /^(?:#|--) (?:Databricks notebook source|DBTITLE \d).*/gm;
const MAGIC_PREFIX = /^(?:#|--) MAGIC ?/gm;
const CELL_MAGIC = /^\s*(%%?)([\w-]+)/;
// Commands of IPython, which are not Python.
const LINE_MAGIC = /^(?:%(\w{2,})|!(?!=))(.*)/gm;

const LANGUAGES = new Map([
  ...["sql", "sparksql"].map((magic) => [magic, "sql"] as const),
  ...["python", "py", "pyspark"].map((magic) => [magic, "python"] as const),
  ...["md", "md-sandbox", "markdown", "sh", "bash", "fs", "scala", "r", "html", "writefile", "skip"].map(
    (magic) => [magic, "other"] as const,
  ),
]);

/** The cells of a notebook in Databricks' source format. A plain file is one cell. */
export function sourceCells(file: Excerpt, language: string): Cell[] {
  return file.split(SEPARATOR).flatMap((whole) => {
    const cell = whole.replace(HEADING, () => "");
    const lines = cell.split(MAGIC_PREFIX).slice(1);
    const magic = cell.joining(lines.map((line) => line.slice(0, line.text.indexOf("\n") + 1 || undefined)));
    // To the file's own language the magic lines are comments, so the cell is read both ways.
    return [...withMagics(cell, language), ...(CELL_MAGIC.test(magic.text) ? withMagics(magic, "python") : [])];
  });
}

/** A cell in the language that its first line names, if it does. */
export function withMagics(cell: Excerpt, usual: string): Cell[] {
  const [head = "", , name = ""] = CELL_MAGIC.exec(cell.text) ?? [];
  const named = LANGUAGES.get(name.toLowerCase());
  const [language, code] = named ? [named, cell.slice(head.length)] : [usual, cell];
  if (language !== "python") return [{ language, code }];
  const sqlLines = [...code.text.matchAll(LINE_MAGIC)]
    .filter(([, magic]) => magic === "sql")
    .map((line) => ({ language: "sql", code: code.slice(line.index + "%sql".length, line.index + line[0].length) }));
  return [{ language, code: code.replace(LINE_MAGIC, () => "") }, ...sqlLines];
}
