/** Result types of functions that take many rows. */
import { fullRange, numeric } from "./arithmetic";
import { bounded } from "./coercion";
import { arrayOf, BIGINT, BINARY, BOOLEAN, DOUBLE, INT, isInteger, STRING, structOf, type Inferred } from "./data-type";
import { byName, first, type Argument, type Rule } from "./rule";

const continuous = (type: Inferred): Inferred => (type?.kind === "interval" ? fullRange(type) : type && DOUBLE);
const oneOrMany = (type: Inferred, fraction: Argument | undefined): Inferred =>
  fraction?.type && (fraction.type.kind === "array" ? arrayOf(type) : type);

function average(value: Argument | undefined): Inferred {
  const type = numeric(value?.type);
  return type?.kind === "decimal" ? bounded(type.precision + 4, type.scale + 4) : continuous(type);
}

/** The keys of WITHIN GROUP follow the arguments. */
export const AGGREGATE_FUNCTIONS = byName<Rule>({
  "count count_if approx_count_distinct regr_count grouping_id": () => BIGINT,
  [`corr covar_pop covar_samp kurtosis skewness std stddev stddev_pop stddev_samp variance var_pop var_samp
    regr_intercept regr_r2 regr_slope regr_sxx regr_sxy regr_syy`]: () => DOUBLE,
  "any some every bool_and bool_or": () => BOOLEAN,
  "min max any_value first first_value last last_value mode": first,
  "min_by max_by": ([value, , count]) => (count ? arrayOf(value?.type) : value?.type),
  "bit_and bit_or bit_xor": ([value]) => (isInteger(value?.type) ? value?.type : undefined),
  "hll_sketch_agg hll_union_agg bitmap_construct_agg bitmap_or_agg bitmap_and_agg count_min_sketch": () => BINARY,
  approx_top_k: ([value]) =>
    arrayOf(
      structOf([
        { name: "item", type: value?.type },
        { name: "count", type: BIGINT },
      ]),
    ),
  "array_agg collect_list collect_set": ([value]) => arrayOf(value?.type),
  "listagg string_agg": ([value]) => value?.type && (value.type.kind === "binary" ? BINARY : STRING),
  schema_of_variant_agg: () => STRING,
  grouping: () => ({ kind: "tinyint" }),
  "sum try_sum": ([value]) => {
    const type = numeric(value?.type);
    if (type?.kind === "decimal") return bounded(type.precision + 10, type.scale);
    return isInteger(type) ? BIGINT : type?.kind === "float" ? DOUBLE : type;
  },
  "avg mean try_avg regr_avgy": ([value]) => average(value),
  regr_avgx: ([, value]) => average(value),
  median: ([value]) => continuous(numeric(value?.type)),
  percentile: ([value, fraction]) => oneOrMany(continuous(numeric(value?.type)), fraction),
  "percentile_cont percentile_disc": ([fraction, key]) => oneOrMany(continuous(numeric(key?.type)), fraction),
  "approx_percentile percentile_approx": ([value, fraction]) =>
    oneOrMany(numeric(value?.type) ?? value?.type, fraction),
});

export const WINDOW_FUNCTIONS = byName<Rule>({
  "row_number rank dense_rank ntile": () => INT,
  "percent_rank cume_dist": () => DOUBLE,
  "lag lead nth_value": first,
});
