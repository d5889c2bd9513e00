import { canonicalType } from "../../sql/types";
import { CONTROL_FIELDS, controlFieldOf, type ColumnSubject } from "../../standard";
import { UNKNOWN } from "../excerpt";
import type { Phrase } from "./phrase";

export interface WrittenColumn extends ColumnSubject {
  readonly at: Phrase;
}

const CONSTRAINT =
  /^(CONSTRAINT \S+ (CHECK|EXPECT|PRIMARY|FOREIGN|UNIQUE)|(PRIMARY|FOREIGN) KEY .*|(CHECK|UNIQUE) \( .*)$/;
const AFTER_TYPE = ["NOT NULL", "DEFAULT", "COMMENT", "GENERATED", "CONSTRAINT", "PRIMARY", "REFERENCES", "MASK"];

/** The columns of a table's own list. */
export function listedColumns(list: Phrase): WrittenColumn[] {
  return list
    .items()
    .filter((item) => !CONSTRAINT.test([0, 1, 2].map((at) => item.word(at) || "name").join(" ")))
    .map((item) => {
      const definition = item.slice(1);
      const type = canonicalType(definition.slice(0, Math.min(...AFTER_TYPE.map((w) => definition.find(w)))).text);
      const nullable = Math.min(definition.find("NOT NULL"), definition.find("PRIMARY KEY")) === definition.length;
      return { name: item.value(0), type: type.ok ? type.type : undefined, nullable, at: item.slice(0, 1) };
    });
}

/**
 * The columns of `AS SELECT`, if it names each one. Their types depend on tables that only the workspace knows,
 * so control fields are taken to have the right ones.
 */
export function selectedColumns(query: Phrase): WrittenColumn[] | undefined {
  const select = query.slice(query.find("SELECT") + 1);
  const items = select.slice(select.word(0) === "DISTINCT" ? 1 : 0, select.find("FROM")).items();
  const isNamed = (item: Phrase): boolean =>
    item.name(item.length - 1).length === 1 && !item.value(item.length - 1).includes(UNKNOWN);
  if (items.length === 0 || !items.every(isNamed)) return undefined;
  return items.map((item) => {
    const name = item.value(item.length - 1);
    const field = controlFieldOf(name);
    return { name, type: field && CONTROL_FIELDS[field].type, nullable: !field, at: item.slice(-1) };
  });
}
