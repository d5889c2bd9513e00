import { asDecimal, bounded, commonType } from "./coercion";
import {
  BIGINT,
  countsMonths,
  DATE,
  DAY_TO_SECOND,
  DAYS,
  decimal,
  DOUBLE,
  isDatetime,
  isFloating,
  isInteger,
  isNumeric,
  MAX_PRECISION,
  TIMESTAMP,
  YEAR_TO_MONTH,
} from "./data-type";
import type { DataType, Decimal, Inferred, Interval } from "./data-type";
import { integerValue, type Argument, type Rule } from "./rule";

export type Operator = "+" | "-" | "*" | "/" | "%";

export function arithmetic(operator: Operator): Rule {
  return ([left, right]) => {
    const [a, b] = [left?.type, right?.type];
    if (!left || !right || !a || !b) return undefined;
    if ([a, b].some((type) => isDatetime(type) || type.kind === "interval")) return temporal(operator, a, b);
    if (operator === "/" && a.kind === "void") return DOUBLE;
    const [x, y] = [operandDecimal(left, b), operandDecimal(right, a)];
    if (x && y && (a.kind === "decimal" || b.kind === "decimal")) return decimalResult(operator, x, y);
    const common = commonType([a, b]);
    if (!isNumeric(common)) return undefined;
    return operator === "/" ? DOUBLE : common;
  };
}

/** Beside a decimal, a literal counts for its own digits: `price * 100` takes 100 as decimal(3,0). */
function operandDecimal({ type, value }: Argument, other: DataType): Decimal | undefined {
  if (value !== undefined && isInteger(type) && type?.kind !== "tinyint")
    return decimal(Math.max(value.replace(/^-?0*|\D/g, "").length, 1), 0);
  return asDecimal(type?.kind === "void" ? other : type);
}

function decimalResult(operator: Operator, a: Decimal, b: Decimal): Decimal {
  const [wholeA, wholeB] = [a.precision - a.scale, b.precision - b.scale];
  const scale = Math.max(a.scale, b.scale);
  switch (operator) {
    case "+":
    case "-":
      return adjusted(Math.max(wholeA, wholeB) + 1, scale);
    case "*":
      return adjusted(wholeA + wholeB + 1, a.scale + b.scale);
    case "/":
      return adjusted(wholeA + b.scale, Math.max(6, a.scale + b.precision + 1));
    case "%":
      return adjusted(Math.min(wholeA, wholeB), scale);
  }
}

/** Past 38 digits Spark gives up digits after the point, but keeps six of them. */
function adjusted(whole: number, scale: number): Decimal {
  if (whole + scale <= MAX_PRECISION) return decimal(whole + scale, scale);
  return decimal(MAX_PRECISION, Math.max(MAX_PRECISION - whole, Math.min(scale, 6)));
}

function temporal(operator: Operator, a: DataType, b: DataType): Inferred {
  if (operator === "%") return undefined;
  if (operator === "*" || operator === "/") {
    if (a.kind === "interval" && isNumeric(b)) return fullRange(a);
    return operator === "*" && b.kind === "interval" && isNumeric(a) ? fullRange(b) : undefined;
  }
  if (a.kind === "interval" && b.kind === "interval") return commonType([a, b]);
  if (operator === "-" && isDatetime(a) && isDatetime(b))
    return a.kind === "date" && b.kind === "date" ? DAYS : DAY_TO_SECOND;
  const [moment, amount] = operator === "+" && !isDatetime(a) ? [b, a] : [a, b];
  if (moment.kind === "date" && isInteger(amount) && amount.kind !== "bigint") return DATE;
  if (!isDatetime(moment) || amount.kind !== "interval") return undefined;
  return moment.kind === "date" && amount.to > DAYS.to ? TIMESTAMP : moment;
}

export function fullRange(interval: Interval): Interval {
  return countsMonths(interval) ? YEAR_TO_MONTH : DAY_TO_SECOND;
}

/** Where a number is wanted, text and NULL count as double. */
export function numeric(type: Inferred): Inferred {
  if (type?.kind === "string" || type?.kind === "void") return DOUBLE;
  return isNumeric(type) || type?.kind === "interval" ? type : undefined;
}

export const round: Rule = ([value, places]) => {
  const type = numeric(value?.type);
  if (type?.kind !== "decimal") return type;
  return rounded(type, places ? integerValue(places) : 0);
};

export const ceilOrFloor: Rule = ([value, places]) => {
  const type = numeric(value?.type);
  if (places) {
    const exact = isFloating(type) ? (type?.kind === "float" ? decimal(14, 7) : decimal(30, 15)) : asDecimal(type);
    return exact && isNumeric(value?.type) ? rounded(exact, integerValue(places)) : undefined;
  }
  if (type?.kind !== "decimal") return type && BIGINT;
  return type.scale === 0 ? type : bounded(type.precision - type.scale + 1, 0);
};

function rounded({ precision, scale }: Decimal, places: number | undefined): Inferred {
  if (places === undefined) return undefined;
  // Rounding up can add a digit: 9.9 becomes 10.
  const whole = precision - scale + 1;
  if (places < 0) return bounded(Math.max(whole, 1 - places), 0);
  return bounded(whole + Math.min(scale, places), Math.min(scale, places));
}
