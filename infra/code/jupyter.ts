import { visit } from "jsonc-parser";
import { errorAt, type Finding, type SourceFile } from "../config";
import { withMagics, type Cell } from "./cells";
import { Excerpt, unescaped } from "./excerpt";

// The first that a notebook has decides. Databricks keeps a Python kernel under a SQL notebook.
const LANGUAGE_KEYS = [
  "metadata/application/vnd.databricks.v1+notebook/language",
  "metadata/kernelspec/language",
  "metadata/language_info/name",
];
const MAX_DEPTH = 500;

interface Notebook {
  hasCells: boolean;
  readonly cells: Map<unknown, { type?: unknown; readonly lines: Excerpt[] }>;
  readonly metadata: Map<string, string>;
}

class NotJson extends Error {
  constructor(readonly offset: number) {
    super("not JSON");
  }
}

/** The code cells of an `.ipynb` file, placed at their lines in the JSON. */
export function jupyterCells(file: SourceFile): Cell[] | Finding {
  const refuse = (offset: number, cause: string): Finding => {
    const fix = file.text.includes("\n<<<<<<< ")
      ? "Resolve the merge conflict in it."
      : "Restore it from git, or export it again from Databricks or Jupyter.";
    return errorAt(file.locate(offset, 1), "unreadable-file", `${file.name} is not a notebook: ${cause}`, fix);
  };
  if (file.text.trim() === "") return [];
  let notebook: Notebook;
  try {
    notebook = readNotebook(file);
  } catch (error) {
    if (error instanceof NotJson) return refuse(error.offset, "its JSON can't be read from here on");
    throw error;
  }
  if (!notebook.hasCells) return refuse(0, "it has no list of `cells`");
  const language = LANGUAGE_KEYS.map((key) => notebook.metadata.get(key)).find(Boolean) ?? "python";
  return [...notebook.cells.values()]
    .filter(({ type }) => type === "code")
    .map(({ lines }) => Excerpt.of(file).joining(lines.map(unescaped)))
    .flatMap((cell) =>
      withMagics(
        cell.replace(/\r\n?/g, () => "\n"),
        language.toLowerCase().replace(/^i?python\d*$/, "python"),
      ),
    );
}

function readNotebook(file: SourceFile): Notebook {
  const notebook: Notebook = { hasCells: false, cells: new Map(), metadata: new Map() };
  const whole = Excerpt.of(file);
  const enter = (offset: number, path: readonly unknown[]): boolean => {
    if (path.length > MAX_DEPTH) throw new NotJson(offset);
    return true;
  };
  visit(file.text, {
    onError: (_code, offset) => {
      throw new NotJson(offset);
    },
    onObjectBegin: (offset, _length, _line, _column, pathOf) => enter(offset, pathOf()),
    onArrayBegin: (offset, _length, _line, _column, pathOf) => {
      notebook.hasCells ||= pathOf().join() === "cells";
      return enter(offset, pathOf());
    },
    onLiteralValue: (value: unknown, offset, length, _line, _column, pathOf) => {
      const path = pathOf();
      const [section, index, key] = path;
      if (typeof value !== "string") return;
      if (section === "metadata") notebook.metadata.set(path.join("/"), value);
      if (section !== "cells") return;
      const cell = notebook.cells.get(index) ?? { lines: [] };
      notebook.cells.set(index, cell);
      if (key === "cell_type") cell.type = value;
      if (key === "source") cell.lines.push(whole.slice(offset + 1, offset + length - 1));
    },
  });
  return notebook;
}
