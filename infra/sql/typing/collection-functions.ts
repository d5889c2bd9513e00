/** Result types of functions on arrays, maps and structs, generators among them. */
import { sameName } from "../syntax";
import { commonType } from "./coercion";
import {
  arrayOf,
  BIGINT,
  BOOLEAN,
  elementOf,
  INT,
  keyOf,
  mapOf,
  STRING,
  structOf,
  valueOf,
  type Inferred,
} from "./data-type";
import { byName, first, integerValue, typesOf, type Argument, type Rule } from "./rule";

const everyOther = (args: readonly Argument[], start: 0 | 1): Argument[] => args.filter((_, at) => at % 2 === start);
const common: Rule = (args) => commonType(typesOf(args));
const element: Rule = ([collection]) => elementOf(collection?.type) ?? valueOf(collection?.type);
const withElement = (array: Argument | undefined, added: Argument | undefined): Inferred =>
  arrayOf(commonType([elementOf(array?.type), added?.type]));
const entry = (map: Inferred): Inferred =>
  structOf([
    { name: "key", type: keyOf(map) },
    { name: "value", type: valueOf(map) },
  ]);

export const COLLECTION_FUNCTIONS = byName<Rule>({
  "array_contains arrays_overlap map_contains_key exists forall": () => BOOLEAN,
  "size cardinality array_size": () => INT,
  array_position: () => BIGINT,
  array_join: () => STRING,
  "array_compact array_distinct array_sort sort_array shuffle slice filter map_filter": first,
  "array_union array_intersect array_except map_concat": (args) => (args.length > 0 ? common(args) : undefined),
  "array_min array_max element_at try_element_at get": element,
  "array_append array_prepend array_remove": ([array, added]) => withElement(array, added),
  array_insert: ([array, , added]) => withElement(array, added),
  array: (args) => arrayOf(common(args)),
  array_repeat: ([value]) => arrayOf(value?.type),
  sequence: (args) => arrayOf(common(args.filter((argument) => argument.type?.kind !== "interval"))),
  flatten: ([arrays]) => elementOf(arrays?.type),
  reverse: ([value]) =>
    value?.type && (value.type.kind === "array" || value.type.kind === "binary" ? value.type : STRING),
  arrays_zip: (args) =>
    arrayOf(structOf(args.map(({ name, type }, at) => ({ name: name ?? String(at), type: elementOf(type) })))),
  "[]": (args) =>
    fieldType(args[0]?.type, args[1]?.type?.kind === "string" ? args[1].value : undefined) ??
    (args[1]?.type && element(args)),

  map: (args) => mapOf(common(everyOther(args, 0)), common(everyOther(args, 1))),
  map_from_arrays: ([keys, values]) => mapOf(elementOf(keys?.type), elementOf(values?.type)),
  map_from_entries: ([entries]) => {
    const pair = elementOf(entries?.type);
    return pair?.kind === "struct" ? mapOf(pair.fields[0]?.type, pair.fields[1]?.type) : undefined;
  },
  map_keys: ([map]) => arrayOf(keyOf(map?.type)),
  map_values: ([map]) => arrayOf(valueOf(map?.type)),
  map_entries: ([map]) => arrayOf(entry(map?.type)),

  struct: (args) => structOf(args.map(({ name, type }, at) => ({ name: name ?? `col${at + 1}`, type }))),
  named_struct: (args) =>
    structOf(everyOther(args, 0).map((name, at) => ({ name: name.value, type: args[2 * at + 1]?.type }))),

  "transform zip_with": (args) => arrayOf(args.at(-1)?.type),
  transform_keys: ([map, body]) => mapOf(body?.type, valueOf(map?.type)),
  transform_values: ([map, body]) => mapOf(keyOf(map?.type), body?.type),
  map_zip_with: ([a, b, body]) => mapOf(commonType([keyOf(a?.type), keyOf(b?.type)]), body?.type),
  "aggregate reduce": ([, start, , finish]) => (finish ?? start)?.type,
});

/** The types of a lambda's parameters, from the arguments before it. */
export const LAMBDA_PARAMETERS = byName<(before: readonly Inferred[]) => Inferred[]>({
  "transform filter exists forall": ([array]) => [elementOf(array), INT],
  array_sort: ([array]) => [elementOf(array), elementOf(array)],
  zip_with: ([a, b]) => [elementOf(a), elementOf(b)],
  "transform_keys transform_values map_filter": ([map]) => [keyOf(map), valueOf(map)],
  map_zip_with: ([a, b]) => [commonType([keyOf(a), keyOf(b)]), valueOf(a), valueOf(b)],
  "aggregate reduce": ([array, start]) => [start, elementOf(array)],
});

/** The type of `value.name`. Through an array of structs it gives an array. */
export function fieldType(type: Inferred, name: string | undefined): Inferred {
  if (type?.kind === "array")
    return type.element.kind === "struct" ? arrayOf(fieldType(type.element, name)) : undefined;
  return type?.kind === "struct" ? type.fields.find((field) => sameName(field.name, name))?.type : valueOf(type);
}

/** The columns that a generator gives, or nothing when even their number is unknown. */
export type Generator = (args: readonly Argument[]) => { name: string; type: Inferred }[] | undefined;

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
