/** Reads a project's hand-written `.py`, `.sql` and `.ipynb` files into subjects for the standard's rules. */
import { readSourceFile, SourceFile, type Finding } from "../config";
import { sourceCells, type Cell } from "./cells";
import { Excerpt } from "./excerpt";
import { findCode } from "./files";
import { isWorthParsing } from "./python/telltales";
import { Sightings } from "./sightings";
import { readSqlCell } from "./sql/statements";

export { Sightings } from "./sightings";

export interface CodeOptions {
  /** Files to read wherever they lie. */
  readonly named?: readonly string[];
  /** The files that are checked elsewhere. */
  readonly known: ReadonlySet<string>;
  /** A project's own rule may object to any call, so no file can be passed over. */
  readonly hasOwnRules: boolean;
}

/** The parsers are loaded only if a file needs them. */
export async function readCode(root: string, { named = [], known, hasOwnRules }: CodeOptions): Promise<Sightings> {
  const sightings = new Sightings();
  for (const name of new Set([...findCode(root), ...named])) {
    const cells = typeof name !== "string" ? name : known.has(name) ? [] : await cellsOf(root, name);
    if (!Array.isArray(cells)) {
      sightings.findings.push(cells);
      continue;
    }
    const codeIn = (wanted: string): Excerpt[] =>
      cells.filter(({ language, code }) => language === wanted && code.text.trim()).map(({ code }) => code);
    const python = codeIn("python");
    if (hasOwnRules ? python.length > 0 : isWorthParsing(python)) {
      (await import("./python/calls.js")).readPython(python, sightings);
    }
    const session = { schema: undefined };
    for (const code of codeIn("sql")) readSqlCell(code, session, sightings);
  }
  return sightings;
}

async function cellsOf(root: string, name: string): Promise<Cell[] | Finding> {
  const file = readSourceFile(root, name);
  if (!(file instanceof SourceFile)) return file;
  if (/\.ipynb$/i.test(name)) return (await import("./jupyter.js")).jupyterCells(file);
  return sourceCells(Excerpt.of(file), /\.sql$/i.test(name) ? "sql" : "python");
}
