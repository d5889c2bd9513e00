/** A model's `key` and `export`, and what a view can't have. */
import { suggest } from "../../suggest";
import { Claims } from "../claims";
import type { Review } from "../review";
import type { ResolvedModel } from "./resolved";

type Model = Omit<ResolvedModel, "key" | "since">;

const STORING = ["key", "since", "export"] as const;

export function checkOptions({ spec, place, layer, isView }: Model, review: Review): void {
  for (const option of isView ? STORING.filter((name) => spec[name] !== undefined) : []) {
    const fix = `Remove \`${option}\`, or make it a table by naming it \`tb_…\`.`;
    review.error(place.at(option).key, "invalid-value", `a view has no runs, so it can't have \`${option}\``, fix);
  }
  if (spec.export && layer !== "gold" && !isView) {
    const fix = "Add a gold model that selects from this one, and export that.";
    review.error(place.at("export").key, "invalid-value", "only a gold table can be exported", fix);
  }
}

/** The key's columns as the model spells them, less those at fault. */
export function resolveKey({ spec, place, columns, isView }: Model, review: Review): string[] {
  if (!columns || isView) return [];
  const claims = new Claims("key column", review);
  return (spec.key ?? []).flatMap((written, index) => {
    const at = place.at("key").item(index).value;
    const column = columns.find(({ name }) => name.toLowerCase() === written.toLowerCase());
    if (!column) {
      const fix = suggest(
        written,
        columns.map(({ name }) => name),
        "columns",
      );
      review.error(at, "unknown-column", `the model has no column \`${written}\``, fix);
    } else if (/(^|[<:,] ?)(map<|variant\b)/.test(column.type ?? "")) {
      review.error(
        at,
        "invalid-value",
        `\`${written}\` is ${column.type}, which can't be compared`,
        "Choose other columns.",
      );
    } else if (claims.claim(column.name, at)) return [column.name];
    return [];
  });
}
