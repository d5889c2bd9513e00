/** The columns of functions that give rows. */
import { BIGINT, elementOf, INT, STRING, type Inferred } from "./data-type";
import { byName, common, integerValue, type Argument } from "./rule";

/** The columns that a generator gives, or nothing when even their number is unknown. */
type Generator = (args: readonly Argument[]) => { name: string; type: Inferred }[] | undefined;

const explode: Generator = ([collection]) => {
  const type = collection?.type;
  if (type?.kind === "array") return [{ name: "col", type: type.element }];
  return type?.kind === "map"
    ? [
        { name: "key", type: type.key },
        { name: "value", type: type.value },
      ]
    : undefined;
};

export const GENERATORS = byName<Generator>({
  "explode explode_outer": explode,
  "posexplode posexplode_outer": (args) => {
    const columns = explode(args);
    return columns && [{ name: "pos", type: INT }, ...columns];
  },
  "inline inline_outer": ([array]) => {
    const row = elementOf(array?.type);
    return row?.kind === "struct" ? [...row.fields] : undefined;
  },
  json_tuple: (args) => args.slice(1).map((_, at) => ({ name: `c${at}`, type: STRING })),
  stack: ([count, ...values]) => {
    const rows = integerValue(count);
    if (rows === undefined || rows < 1) return undefined;
    const width = Math.ceil(values.length / rows);
    return values
      .slice(0, width)
      .map((_, column) => ({ name: `col${column}`, type: common(values.filter((_, at) => at % width === column)) }));
  },
  "variant_explode variant_explode_outer": () => [
    { name: "pos", type: INT },
    { name: "key", type: STRING },
    { name: "value", type: { kind: "variant" } },
  ],
  range: () => [{ name: "id", type: BIGINT }],
});
