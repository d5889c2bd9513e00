/** Result types of operators and of functions that take one row. */
import { arithmetic, ceilOrFloor, numeric, round } from "./arithmetic";
import { commonType } from "./coercion";
import {
  arrayOf,
  BIGINT,
  BINARY,
  BOOLEAN,
  DATE,
  DAY_TO_SECOND,
  decimal,
  DOUBLE,
  INT,
  isInteger,
  STRING,
  TIMESTAMP,
  YEAR_TO_MONTH,
} from "./data-type";
import type { Inferred } from "./data-type";
import { fieldType } from "./collection-functions";
import { parseType, schemaType } from "./read-type";
import { byName, common, first, typesOf, type Argument, type Rule } from "./rule";

const always =
  (type: Inferred): Rule =>
  () =>
    type;
const commonAfterFirst: Rule = (args) => common(args.slice(1));
const stringOrBinary: Rule = ([text]) => text?.type && (text.type.kind === "binary" ? BINARY : STRING);

export const SCALAR_FUNCTIONS = byName<Rule>({
  [`= and or not isnull isnotnull isnan equal_null like ilike rlike regexp regexp_like contains startswith endswith
    luhn_check is_valid_utf8 is_variant_null is_valid_variant is_member is_account_group_member boolean`]:
    always(BOOLEAN),
  [`base64 bin btrim char chr concat_ws conv format_number format_string printf hex initcap lcase lower ucase upper ltrim
    rtrim trim mask md5 sha sha1 sha2 regexp_extract regexp_replace regexp_substr repeat replace right soundex space
    split_part substring_index translate to_char to_varchar url_decode url_encode try_url_decode parse_url try_parse_url
    make_valid_utf8 validate_utf8 try_validate_utf8 quote randstr uuid typeof version collation string
    date_format from_unixtime dayname monthname current_timezone current_user session_user user current_catalog
    current_database current_schema input_file_name get_json_object to_json to_csv to_xml schema_of_json schema_of_csv
    schema_of_xml schema_of_variant xpath_string`]: always(STRING),
  [`ascii bit_length char_length character_length len length octet_length find_in_set charindex instr locate position levenshtein
    regexp_count regexp_instr bit_count hash spark_partition_id json_array_length xpath_int int
    year quarter month weekofyear day dayofmonth dayofweek dayofyear weekday hour minute second unix_date`]:
    always(INT),
  [`div crc32 xxhash64 factorial width_bucket monotonically_increasing_id unix_timestamp to_unix_timestamp unix_seconds
    unix_millis unix_micros timestampdiff timediff hll_sketch_estimate bitmap_count bitmap_bit_position
    bitmap_bucket_number xpath_long bigint`]: always(BIGINT),
  [`acos acosh asin asinh atan atan2 atanh cbrt cos cosh cot csc sec sin sinh tan tanh degrees radians e pi exp expm1 hypot
    ln log log10 log1p log2 pow power sqrt rint rand randn random months_between xpath_double xpath_number double`]:
    always(DOUBLE),
  [`current_date curdate to_date try_to_date date add_months last_day next_day make_date trunc date_sub date_from_unix_date`]:
    always(DATE),
  [`current_timestamp now getdate to_timestamp try_to_timestamp to_timestamp_ltz timestamp date_trunc from_utc_timestamp to_utc_timestamp
    make_timestamp try_make_timestamp make_timestamp_ltz try_make_timestamp_ltz timestamp_seconds timestamp_millis timestamp_micros`]:
    always(TIMESTAMP),
  "localtimestamp to_timestamp_ntz make_timestamp_ntz try_make_timestamp_ntz convert_timezone": always({
    kind: "timestamp_ntz",
  }),
  "aes_encrypt aes_decrypt try_aes_decrypt encode to_binary try_to_binary unbase64 unhex hll_union binary":
    always(BINARY),
  "parse_json try_parse_json to_variant_object": always({ kind: "variant" }),
  "split regexp_extract_all json_object_keys xpath": always(arrayOf(STRING)),
  "tinyint bit_get getbit": always({ kind: "tinyint" }),
  "smallint xpath_short": always({ kind: "smallint" }),
  "float xpath_float": always({ kind: "float" }),
  "raise_error assert_true": always({ kind: "void" }),
  xpath_boolean: always(BOOLEAN),
  decimal: always(decimal(10, 0)),
  sentences: always(arrayOf(arrayOf(STRING))),
  str_to_map: always(parseType("map<string,string>")),
  make_dt_interval: always(DAY_TO_SECOND),
  make_ym_interval: always(YEAR_TO_MONTH),

  "+ try_add": arithmetic("+"),
  "- try_subtract": arithmetic("-"),
  "* try_multiply": arithmetic("*"),
  "/ try_divide": arithmetic("/"),
  "mod pmod try_mod": arithmetic("%"),
  "abs negative positive": ([value]) => numeric(value?.type),
  "sign signum": always(DOUBLE),
  "round bround": round,
  "ceil ceiling floor": ceilOrFloor,
  "&": (args) => (typesOf(args).every(isInteger) ? common(args) : undefined),
  "shiftleft shiftright shiftrightunsigned": ([value]) =>
    value?.type?.kind === "bigint" ? BIGINT : isInteger(value?.type) ? INT : undefined,
  "to_number try_to_number": ([, format]) => formattedNumber(format?.value),

  "coalesce nvl ifnull greatest least": common,
  "case if iff nvl2": commonAfterFirst,
  "nullif nullifzero": first,
  zeroifnull: ([value]) => commonType([value?.type, INT]),
  nanvl: (args) =>
    typesOf(args).every((type) => type?.kind === "float")
      ? first(args)
      : typesOf(args).every(Boolean)
        ? DOUBLE
        : undefined,
  decode: (args) =>
    args.length === 2
      ? STRING
      : common(args.filter((_, at) => (at > 1 && at % 2 === 0) || (at === args.length - 1 && at % 2 === 1))),

  "substr substring left overlay": stringOrBinary,
  "lpad rpad": (args) => concatenated(args.filter((_, at) => at !== 1)),
  concat: concatenated,
  elt: (args) => concatenated(args.slice(1)),

  "date_add dateadd": (args) => (args.length === 2 ? DATE : shifted(args[2])),
  timestampadd: (args) => shifted(args[2]),
  "datediff date_diff": (args) => (args.length === 2 ? INT : BIGINT),
  "extract date_part datepart": ([field, source]) => extracted(field?.value, source?.type),
  "window session_window": ([time]) => {
    const kind = time?.type?.kind;
    return kind && parseType(`struct<start:${kind},end:${kind}>`.replace(/date|string/g, "timestamp"));
  },
  window_time: ([window]) => fieldType(window?.type, "end"),

  "from_json from_csv from_xml": ([, schema]) => (schema?.value === undefined ? undefined : schemaType(schema.value)),
  "variant_get try_variant_get": ([, , type]) => (type ? parseType(type.value ?? "") : { kind: "variant" }),
  ":": ([json]) => (json?.type?.kind === "variant" || json?.type?.kind === "string" ? json.type : undefined),
});

function concatenated(args: readonly Argument[]): Inferred {
  const kinds = typesOf(args).map((type) => type?.kind);
  if (kinds.includes("array")) return common(args);
  if (kinds.length > 0 && kinds.every((kind) => kind === "binary")) return BINARY;
  // With one argument that is plainly neither, the others can be no arrays and the result is no binary.
  return kinds.every(Boolean) || kinds.some((kind) => kind && kind !== "binary" && kind !== "void")
    ? STRING
    : undefined;
}

function shifted(moment: Argument | undefined): Inferred {
  return moment?.type && (moment.type.kind === "timestamp_ntz" ? moment.type : TIMESTAMP);
}

function extracted(field: string | undefined, source: Inferred): Inferred {
  if (field === undefined || !source) return undefined;
  if (/^(s|secs?|seconds?)$/i.test(field)) return decimal(8, 6);
  return source.kind !== "interval" || /^(y|years?|yrs?|d|days?)$/i.test(field) ? INT : { kind: "tinyint" };
}

function formattedNumber(format: string | undefined): Inferred {
  const [whole = 0, scale = 0] = format?.split(/[.D]/i).map((part) => part.replace(/[^09]/g, "").length) ?? [];
  return whole + scale > 0 ? decimal(whole + scale, scale) : undefined;
}
