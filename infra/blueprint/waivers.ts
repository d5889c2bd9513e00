import type { Place, Product } from "../config";
import { loadedTableName, soundWaiver, type Rule, type Waiver, type WrittenWaiver } from "../standard";

export interface ProductWaiver {
  readonly written: WrittenWaiver;
  readonly place: Place;
  /** Absent if it breaks a rule on waivers. */
  readonly waiver: Waiver | undefined;
}

export function waiversOf({ spec, place }: Product, rules: readonly Rule[]): ProductWaiver[] {
  return spec.waive.map((written, index) => {
    const sound = soundWaiver(written, rules);
    // A declared table stands for both the tables that it makes.
    const [source = "", table = ""] = written.object?.split(".") ?? [];
    const layers = Object.hasOwn(spec.tables, written.object ?? "") ? ["bronze", "silver"] : [];
    const made = layers.map((layer) => `${layer}.${loadedTableName(source, table)}`);
    const waiver = sound && { ...sound, names: [...sound.names, ...made], product: spec.product };
    return { written, place: place.at("waive", index), waiver };
  });
}
