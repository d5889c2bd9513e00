import type { Literal } from "../syntax";
import { unquote } from "../tokens";
import { BINARY, BOOLEAN, DATE, STRING, TIMESTAMP, VOID, type Inferred } from "../typing/data-type";
import { intervalType, numberType } from "../typing/literals";
import type { Cursor } from "./cursor";

type Value = Pick<Literal, "type" | "value">;

const TYPED_STRINGS = new Map<string, Inferred>([
  ["DATE", DATE],
  ["TIMESTAMP", TIMESTAMP],
  ["TIMESTAMP_LTZ", TIMESTAMP],
  ["TIMESTAMP_NTZ", { kind: "timestamp_ntz" }],
  ["TIME", undefined],
  ["X", BINARY],
]);
const UNIT = /^(YEAR|MONTH|WEEK|DAY|HOUR|MINUTE|SECOND|MILLISECOND|MICROSECOND)S?$/;

export function readLiteral(cursor: Cursor): Literal | undefined {
  const first = cursor.at;
  const value = readNumber(cursor) ?? readString(cursor) ?? readNamedLiteral(cursor);
  return value && { kind: "literal", ...value, ...cursor.spanFrom(first) };
}

function readNumber(cursor: Cursor): Value | undefined {
  // The sign belongs to the number: -2147483648 is an int, though 2147483648 is not.
  const sign = cursor.word() === "-" ? "-" : "";
  const digits = cursor.token(sign.length);
  if (digits?.kind !== "number") return undefined;
  cursor.at += sign.length + 1;
  return { type: numberType(sign + digits.text), value: sign + digits.text };
}

function readString(cursor: Cursor): Value | undefined {
  let value: string | undefined;
  for (let token = cursor.token(); token?.kind === "string"; token = cursor.tokens[++cursor.at])
    value = (value ?? "") + unquote(token);
  return value === undefined ? undefined : { type: STRING, value };
}

function readNamedLiteral(cursor: Cursor): Value | undefined {
  const word = cursor.word();
  if (cursor.take("NULL")) return { type: VOID };
  if (cursor.takeAny("TRUE", "FALSE")) return { type: BOOLEAN, value: word.toLowerCase() };
  if (word === "INTERVAL") return readInterval(cursor);
  if (!TYPED_STRINGS.has(word) || cursor.token(1)?.kind !== "string") return undefined;
  cursor.at += 2;
  return { type: TYPED_STRINGS.get(word) };
}

/** Nothing when `interval` turns out to be a column. */
function readInterval(cursor: Cursor): Value | undefined {
  const units: string[] = [];
  let length = 1;
  for (;;) {
    const amount = /^[-+]$/.test(cursor.word(length)) ? length + 1 : length;
    const kind = cursor.token(amount)?.kind;
    const leads = kind === "number" || kind === "string" || (units.length > 0 && cursor.word(amount) === "TO");
    const unit = leads ? UNIT.exec(cursor.word(amount + 1))?.[1] : undefined;
    if (unit === undefined) break;
    units.push(unit);
    length = amount + 2;
  }
  const text = cursor.token(1);
  if (units.length > 0) {
    cursor.at += length;
    return { type: intervalType(units) };
  }
  if (text?.kind !== "string") return undefined;
  cursor.at += 2;
  const words = unquote(text).toUpperCase().split(/\s+/);
  return { type: intervalType(words.flatMap((word) => UNIT.exec(word)?.[1] ?? [])) };
}
