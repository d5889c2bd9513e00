import { AGGREGATE_FUNCTIONS, WINDOW_FUNCTIONS } from "./aggregate-functions";
import { COLLECTION_FUNCTIONS } from "./collection-functions";
import type { Rule } from "./rule";
import { SCALAR_FUNCTIONS } from "./scalar-functions";

/** Every function and operator whose result has a known type, generators aside. */
export const FUNCTIONS: ReadonlyMap<string, Rule> = new Map([
  ...SCALAR_FUNCTIONS,
  ...COLLECTION_FUNCTIONS,
  ...AGGREGATE_FUNCTIONS,
  ...WINDOW_FUNCTIONS,
]);
