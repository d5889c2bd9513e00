import { createHash } from "node:crypto";
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { filesUnder, writeWhole } from "../disk";
import { missing } from "../errors";

export type Values = Readonly<Record<string, unknown>>;

/** A type such as `databricks.Catalog`, and what tells one of that type from the others. */
export type Reference = readonly [type: string, key: string];

export interface Stored {
  readonly type: string;
  readonly key: string;
  readonly id: string;
  readonly state: Values;
  readonly inputs?: Values;
  /** What cannot be deleted while this exists. */
  readonly inside?: readonly Reference[];
}

/** Everything that was deployed, one file each, so that a change costs the same however much there is. */
export class Store {
  private readonly objects = new Map<string, Stored>();
  private readonly folder: string;

  constructor(stateFolder: string) {
    this.folder = join(stateFolder, "objects");
    for (const file of filesUnder(this.folder).filter((path) => path.endsWith(".json"))) {
      this.objects.set(file, JSON.parse(readFileSync(file, "utf8")) as Stored);
    }
  }

  find(reference: Reference): Stored | undefined {
    return this.objects.get(this.fileOf(reference));
  }

  demand(reference: Reference): Stored {
    const found = this.find(reference);
    if (!found) throw missing(titleOf(reference[0]), reference[1]);
    return found;
  }

  all(type?: string): Stored[] {
    return [...this.objects.values()].filter((object) => type === undefined || object.type === type);
  }

  put(object: Stored): void {
    const file = this.fileOf([object.type, object.key]);
    writeWhole(file, JSON.stringify(object));
    this.objects.set(file, object);
  }

  remove({ type, key }: Pick<Stored, "type" | "key">): void {
    const file = this.fileOf([type, key]);
    rmSync(file, { force: true });
    this.objects.delete(file);
  }

  private fileOf(reference: Reference): string {
    return join(this.folder, `${createHash("sha256").update(JSON.stringify(reference)).digest("hex")}.json`);
  }
}

/** `databricks.ExternalLocation` reads `External Location`. */
export function titleOf(type: string): string {
  return type.replace(/.*\./, "").replace(/(?<=[a-z])(?=[A-Z])/g, " ");
}
