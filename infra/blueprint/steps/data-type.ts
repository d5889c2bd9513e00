/** A canonical type's text, taken apart as far as conversions need. */
import { quoteName } from "../../sql/quote";

export interface Field {
  readonly name: string;
  readonly type: DataType;
}

export type DataType =
  | { readonly kind: "scalar"; readonly name: string }
  | { readonly kind: "array"; readonly element: DataType }
  | { readonly kind: "map"; readonly key: DataType; readonly value: DataType }
  | { readonly kind: "struct"; readonly fields: readonly Field[] };

export function parseType(text: string): DataType {
  const [, kind, inner = ""] = /^(array|map|struct)<(.*)>$/s.exec(text.trim()) ?? [];
  if (kind === "array") return { kind, element: parseType(inner) };
  if (kind === "struct") return { kind, fields: splitAtCommas(inner).map(parseField) };
  if (kind === "map") {
    const [key = "", value = ""] = splitAtCommas(inner);
    return { kind, key: parseType(key), value: parseType(value) };
  }
  return { kind: "scalar", name: text.trim() };
}

export function typeSql(type: DataType): string {
  switch (type.kind) {
    case "scalar":
      return type.name;
    case "array":
      return `array<${typeSql(type.element)}>`;
    case "map":
      return `map<${typeSql(type.key)},${typeSql(type.value)}>`;
    case "struct":
      return `struct<${type.fields.map((field) => `${quoteName(field.name)}:${typeSql(field.type)}`).join(",")}>`;
  }
}

function parseField(text: string): Field {
  const [, quoted, plain = "", type = ""] = /^\s*(?:`((?:[^`]|``)*)`|([^:]*)):(.*)$/s.exec(text) ?? [];
  return { name: quoted?.replaceAll("``", "`") ?? plain.trim(), type: parseType(type) };
}

function splitAtCommas(text: string): string[] {
  const parts: string[] = [];
  let depth = 0;
  let start = 0;
  for (const { 0: token, index } of text.matchAll(/`[^`]*`|[<>(),]/g)) {
    if (token === "<" || token === "(") depth += 1;
    if (token === ">" || token === ")") depth -= 1;
    if (token === "," && depth === 0) {
      parts.push(text.slice(start, index));
      start = index + 1;
    }
  }
  return [...parts, text.slice(start)];
}
