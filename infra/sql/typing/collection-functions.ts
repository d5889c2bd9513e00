/** Result types of functions on arrays, maps and structs. */
import { sameName } from "../syntax";
import { commonType } from "./coercion";
import {
  arrayOf,
  BIGINT,
  BOOLEAN,
  elementOf,
  INT,
  isInteger,
  keyOf,
  mapOf,
  STRING,
  structOf,
  valueOf,
  type Inferred,
} from "./data-type";
import { byName, common, first, type Argument, type Rule } from "./rule";

const everyOther = (args: readonly Argument[], start: 0 | 1): Argument[] => args.filter((_, at) => at % 2 === start);
const element: Rule = ([collection]) => elementOf(collection?.type) ?? valueOf(collection?.type);
const withElement = (array: Argument | undefined, added: Inferred): Inferred =>
  arrayOf(commonElement(elementOf(array?.type), added));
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
  "array_compact array_distinct array_sort sort_array shuffle slice filter": ([array]) =>
    arrayOf(elementOf(array?.type)),
  map_filter: first,
  "array_union array_intersect array_except": ([array, other]) => withElement(array, elementOf(other?.type)),
  map_concat: (args) => (args.length > 0 ? common(args) : undefined),
  "array_min array_max element_at try_element_at get": element,
  "array_append array_prepend array_remove": ([array, added]) => withElement(array, added?.type),
  array_insert: ([array, , added]) => withElement(array, added?.type),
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

/** Unlike anywhere else, an integer and a float meet here in float. */
function commonElement(a: Inferred, b: Inferred): Inferred {
  const float = [a, b].find((type) => type?.kind === "float");
  return float && (isInteger(a) || isInteger(b)) ? float : commonType([a, b]);
}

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
