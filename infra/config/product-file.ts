import path from "node:path";
import { errorAt, type Finding } from "./finding";
import { Place } from "./place";
import { productSchema, type ProductSpec } from "./product-schema";
import { readSourceFile, SourceFile } from "./source-file";
import { overlay, type Path, type Tree } from "./tree";
import { validate } from "./validate";

export interface Sql {
  readonly text: string;
  readonly place: Place;
}

export interface Product {
  readonly spec: ProductSpec;
  readonly place: Place;
  /** Its own file, and those that it includes. */
  readonly files: readonly string[];
  /** Each model's query, from `sql` or from its `file`. */
  readonly modelSql: ReadonlyMap<string, Sql>;
  /** The entries of a section (`tables`) that faults left out of `spec`. What refers to them is not at fault. */
  readonly dropped: (section: string) => readonly string[];
  /** Whether a fault left out this entry, any entry if none is named, or the whole section. */
  readonly isDropped: (section: string, name?: string) => boolean;
}

export interface ProductReading {
  readonly product: Product | undefined;
  readonly findings: readonly Finding[];
}

const SECTIONS = new Set(["sources", "tables", "models", "queries", "dashboards", "alerts"]);
const STAND_INS = new Map(["domain", "owner"].map((key) => [key, "unknown"]));

/** A product's file, which each stack reads with its own overrides. */
export class ProductFile {
  private readonly readings = new Map<string, ProductReading>();

  constructor(
    private readonly root: string,
    private readonly tree: Tree,
    /** The other files whose tables and models are in `tree`. */
    readonly included: readonly string[] = [],
  ) {}

  get place(): Place {
    return Place.ofTree(this.tree);
  }

  get overridden(): string[] {
    const environments = this.place.at("environments").tree;
    return environments?.kind === "map" ? [...environments.entries.keys()] : [];
  }

  /** Applies the overrides with these names, in order. Stacks with the same overrides share one reading. */
  read(names: readonly string[]): ProductReading {
    const applied = [...new Set(names)].filter((name) => this.place.at("environments", name).tree?.kind === "map");
    const key = applied.join("\n");
    const reading = this.readings.get(key) ?? this.readWith(applied);
    this.readings.set(key, reading);
    return reading;
  }

  private readWith(applied: readonly string[]): ProductReading {
    const overrides = applied.map((name) => this.place.at("environments", name));
    const fixed = overrides.flatMap((override) =>
      ["product", "environments", "include"].map((key) => override.at(key)),
    );
    const refused = fixed
      .filter((place) => place.tree)
      .map((place) => errorAt(place.key, "invalid-value", "an environment can't override this key", "Remove it."));
    const trees = refused.length > 0 ? [] : overrides.flatMap((override) => override.tree ?? []);

    const {
      value: spec,
      place,
      dropped: parts,
      findings,
    } = validate(productSchema, trees.reduce(overlay, this.tree), partOf, STAND_INS);
    const all = [...refused, ...findings];
    if (!spec) return { product: undefined, findings: all };

    const modelSql = new Map<string, Sql>();
    for (const name of Object.keys(spec.models)) {
      const sql = this.sqlOf(spec, name, place.at("models", name));
      if ("rule" in sql) all.push(sql);
      else modelSql.set(name, sql);
    }
    const partsOf = (section: string): Path[] => parts.filter(([first]) => first === section);
    const dropped = (section: string): string[] => partsOf(section).flatMap((part) => part.slice(1).map(String));
    const isDropped = (section: string, name?: string): boolean =>
      partsOf(section).some(([, entry]) => entry === undefined || name === undefined || entry === name);
    return {
      product: { spec, place, files: [this.tree.file.name, ...this.included], modelSql, dropped, isDropped },
      findings: all,
    };
  }

  private sqlOf(spec: ProductSpec, name: string, place: Place): Sql | Finding {
    const { sql, file } = spec.models[name] ?? {};
    if (sql !== undefined && file !== undefined) {
      return errorAt(place.at("file").key, "invalid-value", `\`${name}\` has both \`sql\` and \`file\``, "Keep one.");
    }
    if (sql !== undefined) return { text: sql, place: place.at("sql") };
    if (file === undefined) {
      return errorAt(place.key, "missing-key", `\`${name}\` has no query`, "Add `sql`, or `file` with a `.sql` file.");
    }
    const at = place.at("file").value;
    const relative = path.posix.join(path.posix.dirname(at.file), file.replaceAll("\\", "/"));
    if (path.isAbsolute(file) || relative.startsWith("../")) {
      return errorAt(at, "invalid-value", `\`${file}\` is outside the project`, "Give a path relative to this file.");
    }
    const source = readSourceFile(this.root, relative, at);
    return source instanceof SourceFile ? { text: source.text, place: Place.ofText(source) } : source;
  }
}

function partOf(fault: Path): Path {
  return fault.slice(0, SECTIONS.has(String(fault[0])) ? 2 : 1);
}
