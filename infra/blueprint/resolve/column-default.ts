import { quoteText, typeFamily } from "../../sql";

const INTEGER_BITS: Readonly<Record<string, bigint>> = { tinyint: 7n, smallint: 15n, int: 31n, bigint: 63n };

/** What a `default` of this type must look like, if `value` doesn't fit it exactly. */
export function defaultFault(value: string, type: string): string | undefined {
  switch (typeFamily(type)) {
    case "string":
      return undefined;
    case "boolean":
      return /^(true|false)$/i.test(value) ? undefined : "Write `true` or `false`.";
    case "integer": {
      const limit = 2n ** (INTEGER_BITS[type] ?? 63n);
      const fits = /^-?\d+$/.test(value) && BigInt(value) >= -limit && BigInt(value) < limit;
      return fits ? undefined : `Write a whole number from ${-limit} to ${limit - 1n}.`;
    }
    case "decimal": {
      const [precision = 0, scale = 0] = type.match(/\d+/g)?.map(Number) ?? [];
      const fits = new RegExp(`^-?(?=\\d)0*\\d{0,${precision - scale}}(\\.\\d{0,${scale}}0*)?$`).test(value);
      return fits ? undefined : `Write at most ${precision - scale} digits before the point and ${scale} after it.`;
    }
    case "float":
      return /^-?\d+(\.\d+)?(e[+-]?\d+)?$/i.test(value) && isFinite(Number(value)) ? undefined : "Write a number.";
    case "date":
      return isDate(value) ? undefined : "Write a date such as `2024-01-31`.";
    case "timestamp": {
      const time = /^([ T]([01]\d|2[0-3]):[0-5]\d:[0-5]\d(\.\d{1,6})?(Z|[+-](0\d|1[0-4]):[0-5]\d)?)?$/;
      const fits = isDate(value.slice(0, 10)) && time.test(value.slice(10));
      return fits ? undefined : "Write a time such as `2024-01-31 23:59:59`. For a computed value, use `clean`.";
    }
    default:
      return "Use `clean` with `coalesce` for a value of this type.";
  }
}

export function defaultSql(value: string, type: string): string {
  const family = typeFamily(type);
  if (family === "string") return quoteText(value);
  return family === "boolean" ? value.toLowerCase() : `CAST(${quoteText(value)} AS ${type})`;
}

function isDate(text: string): boolean {
  return /^\d{4}-\d\d-\d\d$/.test(text) && new Date(text).toJSON()?.startsWith(text) === true;
}
