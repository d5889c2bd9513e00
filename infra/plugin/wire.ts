/** Values as the engine sends them. The SDK's own helpers are not used, as loading it takes a second. */
import { Struct } from "google-protobuf/google/protobuf/struct_pb";
import { isDeepStrictEqual } from "node:util";

export type Properties = Record<string, unknown>;

export const UNKNOWN = "04da6b54-80e4-46f7-96ec-b56ff0331ba9";

export function fromWire(struct: Struct | undefined): Properties {
  return struct?.toJavaScript() ?? {};
}

export function toWire(properties: unknown): Struct {
  // The round trip drops `undefined`, which a Struct can't hold.
  return Struct.fromJavaScript(JSON.parse(JSON.stringify(properties)));
}

/** Whether a preview does not know all of the value yet. */
export function hasUnknown(value: unknown): boolean {
  return JSON.stringify(value).includes(UNKNOWN);
}

export function changedKeys(olds: Properties, news: Properties): string[] {
  return Object.keys({ ...olds, ...news }).filter(
    (key) => !key.startsWith("__") && !isDeepStrictEqual(olds[key], news[key]),
  );
}
