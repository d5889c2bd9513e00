/** What binary operators stand between. */
import { spanOf, type Expression, type Name, type Star, type Subquery } from "../syntax";
import { isName } from "../tokens";
import { STRING } from "../typing/data-type";
import { readCall, readCastType } from "./calls";
import type { Cursor } from "./cursor";
import { operator, readExpression } from "./expressions";
import { readLiteral } from "./literals";
import { seesAlias, seesName, seesQuery } from "./lookahead";
import { readQueryNode } from "./queries";

const SIGNS: Readonly<Record<string, string>> = { "-": "negative", "+": "positive", "~": "&" };

export function readOperand(cursor: Cursor): Expression {
  const first = cursor.at;
  const literal = readLiteral(cursor);
  const sign = literal ? undefined : SIGNS[cursor.takeAny("-", "+", "~") ?? ""];
  if (sign) return operator(cursor, first, sign, [cursor.nested(readOperand)]);
  let operand = literal ?? readPrimary(cursor);
  for (let longer; (longer = readSuffix(cursor, first, operand)); operand = longer) cursor.link();
  return operand;
}

export function readSubquery(cursor: Cursor, use: Subquery["use"]): Subquery {
  const first = cursor.at;
  cursor.hasSubquery = true;
  return { kind: "subquery", query: cursor.inBrackets(readQueryNode), use, ...cursor.spanFrom(first) };
}

/** An entry of `struct(…)` or of a row, which may have a name. */
export function readField(cursor: Cursor): Expression {
  const of = readExpression(cursor);
  if (!cursor.take("AS") && !seesAlias(cursor)) return of;
  const name = cursor.name();
  return { kind: "alias", of, name, ...spanOf([of, name]) };
}

function readPrimary(cursor: Cursor): Expression {
  const first = cursor.at;
  const token = cursor.token();
  if (token?.kind === "parameter") {
    const parameter = { name: token.text.slice(1), start: token.start, end: token.end };
    cursor.parameters.push(parameter);
    cursor.at++;
    return { kind: "parameter", ...parameter };
  }
  if (cursor.word(cursor.sees("(") ? cursor.pastBrackets() : 1) === "->") return cursor.nested(readLambda);
  if (cursor.sees("(")) return readBracketed(cursor);
  if (cursor.take("*")) return readStar(cursor, first, []);
  if (cursor.word(1) !== "." && cursor.take("CASE")) return cursor.nested(() => readCase(cursor, first));
  if (cursor.sees("EXISTS", "(") && seesQuery(cursor, 2) && cursor.take("EXISTS"))
    return readSubquery(cursor, "exists");
  if (!seesName(cursor)) cursor.unexpected("a value");
  const parts = cursor.dottedName();
  if (cursor.take(".", "*")) return readStar(cursor, first, parts);
  return cursor.sees("(") ? readCall(cursor, first, parts) : { kind: "column", parts, ...cursor.spanFrom(first) };
}

function readBracketed(cursor: Cursor): Expression {
  if (seesQuery(cursor, 1)) return readSubquery(cursor, "value");
  const first = cursor.at;
  const fields = cursor.bracketedList(readField);
  const [only, second] = fields;
  if (!only || second) return operator(cursor, first, "struct", fields);
  if (only.kind === "alias") cursor.giveUp(only.name, `unexpected \`${only.name.text}\``, "add the missing operator");
  return only;
}

function readLambda(cursor: Cursor): Expression {
  const first = cursor.at;
  const parameters = cursor.sees("(") ? cursor.nameList() : [cursor.name()];
  cursor.expect("->");
  return { kind: "lambda", parameters, body: readExpression(cursor), ...cursor.spanFrom(first) };
}

function readStar(cursor: Cursor, first: number, qualifier: Name[]): Star {
  const excepts = cursor.sees("EXCEPT", "(") && !seesQuery(cursor, 2) && cursor.take("EXCEPT");
  const except = excepts ? cursor.bracketedList(() => cursor.dottedName()) : [];
  return { kind: "star", qualifier, except, ...cursor.spanFrom(first) };
}

function readCase(cursor: Cursor, first: number): Expression {
  const tests = cursor.sees("WHEN") ? [] : [readExpression(cursor)];
  const results: Expression[] = [];
  cursor.expect("WHEN");
  do {
    tests.push(readExpression(cursor));
    cursor.expect("THEN");
    results.push(readExpression(cursor));
  } while (cursor.take("WHEN"));
  if (cursor.take("ELSE")) results.push(readExpression(cursor));
  cursor.expect("END");
  return operator(cursor, first, "case", [operator(cursor, first, "=", tests), ...results]);
}

function readSuffix(cursor: Cursor, first: number, operand: Expression): Expression | undefined {
  const token = cursor.token();
  if (!token) return undefined;
  if (cursor.takeAny("::", "?::")) {
    const spelling = { text: token.text, ...spanOf([token]) };
    return { kind: "cast", operand, to: readCastType(cursor), spelling, ...cursor.spanFrom(first) };
  }
  if (cursor.take(".")) return { kind: "field", of: operand, name: cursor.name(), ...cursor.spanFrom(first) };
  if (cursor.take("[")) {
    const index = cursor.nested(readExpression);
    cursor.expect("]");
    return operator(cursor, first, "[]", [operand, index]);
  }
  if (cursor.sees("COLLATE") && seesName(cursor, 1) && cursor.take("COLLATE")) {
    cursor.dottedName();
    return operator(cursor, first, "collate", [operand]);
  }
  // After an operand, `raw :owner` is a path, though the lexer took it for a parameter.
  if (!cursor.sees(":") && token.kind !== "parameter") return undefined;
  const value = readJsonPath(cursor, token.kind === "parameter" ? token.text.slice(1) : undefined);
  return operator(cursor, first, ":", [operand, { kind: "literal", type: STRING, value, ...spanOf([token]) }]);
}

/** Reads `:items[0].price`, and gives its last name. */
function readJsonPath(cursor: Cursor, opening: string | undefined): string | undefined {
  cursor.at++;
  let last = opening ?? (cursor.sees("[") ? undefined : cursor.name().text);
  for (;;) {
    if (cursor.take(".")) last = cursor.name().text;
    else if (cursor.sees("[") && cursor.word(2) === "]" && !isName(cursor.token(1))) {
      cursor.at += 3;
      last = undefined;
    } else return last;
  }
}
