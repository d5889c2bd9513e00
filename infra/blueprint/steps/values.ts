/** Values of any declared type from text. Arrays, maps and structs are written as JSON. */
import { quoteText } from "../../sql/quote";
import { NULLS_FIX, type Conversion, type Notation } from "./conversion";
import { typeSql, type DataType } from "./data-type";
import { isNumber, numberFrom } from "./numbers";
import { bind, cases, isOneOf, matches, trimmed, when } from "./sql-text";
import { isTemporal, timeFrom } from "./times";

const TRUE_WORDS = ["true", "t", "yes", "y", "1", "1.0", "sim", "s", "verdadeiro", "v"];
const FALSE_WORDS = ["false", "f", "no", "n", "0", "0.0", "não", "nao", "falso"];

export function fromText(text: string, type: DataType, notation: Notation): Conversion {
  if (type.kind !== "scalar") {
    // Spark's parser stops after the first value, so the brackets make it read all of the text.
    const values = `try_cast(try_parse_json(concat('[', ${text}, ']')) AS array<variant>)`;
    const { value, faulty } = fromJson("_json[0]", type, notation, 0);
    const otherwise = {
      cause: "is not JSON whose every part fits the declared type",
      fix: "declare a string to keep it as text",
    };
    return { value: bind(values, "_json", when(`size(_json) = 1 AND NOT ${faulty}`, value)), faults: [], otherwise };
  }
  if (isNumber(type.name)) return numberFrom(text, type.name, notation);
  if (isTemporal(type.name)) return timeFrom(text, type.name, notation);
  const [value, cause] = otherScalar(text, type.name);
  return { value, faults: [], otherwise: { cause, fix: NULLS_FIX } };
}

/** The text of a JSON value, written as the source writes a value of that type in a string. */
export function jsonText(json: string, type: DataType, { decimal }: Notation): string {
  const text = `CAST(${json} AS string)`;
  if (type.kind !== "scalar") return text;
  if (type.name === "variant") return `nullif(to_json(${json}), 'null')`;
  if (isNumber(type.name)) {
    return decimal === "," ? `if(schema_of_variant(${json}) = 'STRING', ${text}, replace(${text}, '.', ','))` : text;
  }
  if (!isTemporal(type.name) && type.name !== "string") return text;
  const millis = `try_variant_get(${json}, '$["$date"]', 'bigint')`;
  const instant = `concat(timestampadd(MILLISECOND, ${millis}, TIMESTAMP_NTZ'1970-01-01 00:00:00'), 'Z')`;
  return cases([[`${millis} BETWEEN -62135596800000 AND 253402300799999`, `replace(${instant}, ' ', 'T')`]], text);
}

export function isString(type: DataType): boolean {
  return type.kind === "scalar" && type.name === "string";
}

function otherScalar(text: string, type: string): [value: string, cause: string] {
  switch (type) {
    case "boolean": {
      const word = `lower(${text})`;
      const value = cases([
        [isOneOf(word, TRUE_WORDS), "true"],
        [isOneOf(word, FALSE_WORDS), "false"],
      ]);
      return [value, "is not true, false, yes, no, sim, não, 1 or 0"];
    }
    case "binary":
      return [when(matches(text, String.raw`[A-Za-z0-9+/=\s]*`), `try_to_binary(${text}, 'base64')`), "is not Base64"];
    case "variant":
      return [`try_parse_json(${text})`, "is not JSON"];
    default:
      return [`try_cast(${text} AS ${type})`, `is not a ${type}`];
  }
}

interface Part {
  readonly value: string;
  /** Never null. */
  readonly faulty: string;
}

function fromJson(json: string, type: DataType, notation: Notation, depth: number): Part {
  if (type.kind === "scalar") return leaf(jsonText(json, type, notation), type, notation);
  const item = `_item${depth}`;
  const parts = `try_cast(${json} AS ${type.kind === "array" ? "array<variant>" : "map<string,variant>"})`;
  const whole = (value: string, faulty: string): Part => ({
    value: when(`${parts} IS NOT NULL`, value),
    faulty: `if(${parts} IS NULL, CAST(${json} AS string) IS NOT NULL, ${faulty})`,
  });
  switch (type.kind) {
    case "array": {
      const element = fromJson(item, type.element, notation, depth + 1);
      return whole(
        `transform(${parts}, ${item} -> ${element.value})`,
        `exists(${parts}, ${item} -> ${element.faulty})`,
      );
    }
    case "map": {
      const entries = `map_entries(${parts})`;
      const key = leaf(`${item}.key`, type.key, { formats: [], zone: notation.zone });
      const value = fromJson(`${item}.value`, type.value, notation, depth + 1);
      const keys = `transform(${entries}, ${item} -> ${key.value})`;
      const keysCollide = `size(array_distinct(array_compact(${keys}))) < size(${parts})`;
      return whole(
        `map_from_arrays(${keys}, transform(${entries}, ${item} -> ${value.value}))`,
        `(${keysCollide} OR exists(${entries}, ${item} -> ${value.faulty}))`,
      );
    }
    case "struct": {
      const fields = type.fields.map(({ name, type }) => {
        const { value, faulty } = fromJson(item, type, notation, depth + 1);
        const found = member(parts, name);
        return { value: `${quoteText(name)}, ${bind(found, item, value)}`, faulty: bind(found, item, faulty) };
      });
      const value = `named_struct(${fields.map((field) => field.value).join(", ")})`;
      return whole(value, `(${fields.map((field) => field.faulty).join(" OR ")})`);
    }
  }
}

function leaf(text: string, type: DataType, notation: Notation): Part {
  if (isString(type)) return { value: text, faulty: "false" };
  const value = `CAST(${fromText("_leaf", type, notation).value} AS ${typeSql(type)})`;
  return {
    value: bind(trimmed(text), "_leaf", value),
    faulty: bind(trimmed(text), "_leaf", `_leaf IS NOT NULL AND ${value} IS NULL`),
  };
}

/** The member of that exact name, else the first that differs only in case, spaces or underscores. */
function member(members: string, name: string): string {
  const loose = quoteText(name.toLowerCase().replace(/[ _]/g, ""));
  const alike = `filter(map_entries(${members}), _member -> translate(lower(_member.key), ' _', '') = ${loose})`;
  return `coalesce(try_element_at(${members}, ${quoteText(name)}), get(${alike}, 0).value)`;
}
