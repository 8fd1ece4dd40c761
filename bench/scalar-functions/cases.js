// The expressions to time, over the columns of data.py. Every built-in function must have one.
import { builtins } from "#engine/functions/builtins.js";

/** Arguments, and the functions to call with them. */
const CALLS = [
  ["x", "abs acos asin asinh atan atanh cbrt cos cosh cot degrees exp isnan iszero ln log log10"],
  ["x", "log2 radians signum sin sinh sqrt tan tanh arrow_typeof"],
  ["price", "ceil floor round trunc"],
  ["price, 1", "round trunc"],
  ["money, 1", "round"],
  ["k", "acosh factorial"],
  ["x, price", "atan2 nanvl greatest least"],
  ["x, 2", "power"],
  ["i, j", "gcd lcm nullif struct make_array make_map"],
  ["maybe, j", "coalesce nvl"],
  ["maybe, i, j", "nvl2"],
  ["i, x", "cast_to_type try_cast_to_type"],
  ["i, 'Float64'", "arrow_cast arrow_try_cast"],
  ["i", "to_hex"],
  ["j", "chr"],
  ["", "pi random uuid version now current_date current_time"],

  ["s", "ascii bit_length btrim character_length initcap lower ltrim octet_length reverse rtrim"],
  ["s", "upper md5 sha224 sha256 sha384 sha512"],
  ["s, 'the'", "contains ends_with starts_with strpos btrim"],
  ["s, 10", "left right substr"],
  ["s, k, 5", "substr"],
  ["s, 2", "repeat"],
  ["email, 30, '*'", "lpad rpad"],
  ["s, 'late', 'early'", "replace"],
  ["s, 'aeé', 'AE'", "translate"],
  ["email, '@', 2", "split_part"],
  ["email, '.', 2", "substr_index"],
  ["s, ' ', email", "concat"],
  ["'-', s, email", "concat_ws"],
  ["email, 'order.1@box.com'", "levenshtein"],
  ["int_text, '1,22,333'", "find_in_set"],
  ["s PLACING 'new' FROM 3 FOR 5", "overlay"],
  ["s, email", "greatest nullif"],
  ["s, 'blake3'", "digest"],
  ["email, 'hex'", "encode"],
  ["email, 'base64'", "encode"],
  ["hex_text, 'hex'", "decode"],
  ["s, 'refund|broken'", "regexp_like"],
  [String.raw`s, '\d{2}7\b'`, "regexp_like regexp_instr"],
  ["s, 'great.*late', 'i'", "regexp_like"],
  [String.raw`email, '^[\w.]+@\w+\.com$'`, "regexp_like"],
  [String.raw`email, '(\d+)@(\w+)'`, "regexp_match"],
  ["s, '[0-9]+', '#', 'g'", "regexp_replace"],
  [String.raw`email, '^[^@]+@([^.]+)\..*$', '\1'`, "regexp_replace"],
  ["s, '[aeiou]+'", "regexp_count"],

  ["'year', day", "date_part"],
  ["'dow', day", "date_part"],
  ["'month', ts", "date_part date_trunc"],
  ["'hour', ns", "date_part date_trunc"],
  ["'day', zoned", "date_part date_trunc"],
  ["INTERVAL '15 minutes', ts", "date_bin"],
  ["day, '%d/%m/%Y'", "to_char"],
  ["ts, '%Y-%m-%d %H:%M'", "to_char"],
  ["2000 + k, k, k", "make_date"],
  ["k, k, k", "make_time"],
  ["seconds", "from_unixtime to_timestamp to_timestamp_seconds to_timestamp_millis"],
  ["seconds", "to_timestamp_micros to_timestamp_nanos"],
  ["ts_text", "to_timestamp to_date to_unixtime"],
  ["ts_text, '%Y-%m-%d %H:%M:%S'", "to_timestamp"],
  ["time_text", "to_time"],
  ["ts", "to_unixtime"],
  ["zoned", "to_local_time"],

  ["list", "array_any_value array_avg array_compact array_dims array_distinct array_length"],
  ["list", "array_max array_min array_ndims array_pop_back array_pop_front array_product"],
  ["list", "array_reverse array_sort array_sum cardinality empty"],
  ["list, 3", "array_append array_element array_has array_position array_positions array_remove"],
  ["list, 3", "array_remove_all array_resize"],
  ["list, 2, 3", "array_remove_n array_replace array_replace_all array_slice"],
  ["list, 2, 3, 1", "array_replace_n"],
  ["3, list", "array_prepend"],
  ["list, other", "array_concat array_except array_has_all array_has_any array_intersect"],
  ["list, other", "array_union arrays_zip"],
  ["list, v -> v > 4", "array_any_match array_filter array_first array_transform"],
  ["list, ','", "array_to_string"],
  ["vector", "array_normalize"],
  ["vector, 2.0", "array_scale"],
  ["vector, vector", "array_add array_distance array_subtract cosine_distance inner_product"],
  ["[list, other]", "flatten"],
  ["i, 3", "array_repeat"],
  ["1, k", "generate_series range"],
  ["s, ' '", "string_to_array"],
  ["'a', i, 'b', x", "named_struct"],
  ["record, 'a'", "get_field"],
  ["[1, 2], [i, j]", "map"],
  ["pairs", "map_entries map_keys map_values"],
  ["pairs, 2", "map_extract"],
];

const OPERATORS = [
  ...["i + j", "i / j", "i % j", "x * price", "money * money", "i < j", "i & j", "i IN (1, 5, 9)"],
  ...["day + INTERVAL '1 month'", "ts + INTERVAL '1 day'", "ts - ts"],
  ...["CASE WHEN flag THEN i ELSE j END", "CASE WHEN flag THEN s ELSE email END"],
  ...["s = 'the box'", "s < 'order'", "s = email", "s < email", "email IN ('a@b.c', 'd@e.f')"],
  ...["s || email", "s LIKE 'the%'", "s LIKE '%refund%'", "s LIKE '%late%b_x%'"],
  ...["s ILIKE '%great%'", "s ILIKE '%CAFÉ%'", "s ~ 'refund'", "s ~* '^great'"],
];

/** A column, and the types to cast it to. */
const CASTS = {
  i: "INT, DOUBLE, DECIMAL(18,2), BOOLEAN, VARCHAR",
  x: "REAL, VARCHAR",
  price: "BIGINT, DECIMAL(12,2), VARCHAR",
  money: "BIGINT, DOUBLE, DECIMAL(12,1), VARCHAR",
  flag: "INT, VARCHAR",
  day: "TIMESTAMP, VARCHAR",
  ts: "DATE, TIME, TIMESTAMP, BIGINT, VARCHAR",
  ns: "DATE, VARCHAR",
  zoned: "DATE, VARCHAR",
  int_text: "BIGINT",
  float_text: "DOUBLE",
  price_text: "DOUBLE, DECIMAL(12,2)",
  flag_text: "BOOLEAN",
  day_text: "DATE",
  ts_text: "TIMESTAMP",
  time_text: "TIME",
  s: "BYTEA",
  "CAST(s AS BYTEA)": "VARCHAR",
  "CAST(x AS REAL)": "VARCHAR",
  list: "DOUBLE[], VARCHAR",
};

const called = new Set(CALLS.flatMap(([, names]) => names.split(" ")));
const missing = builtins
  .names("scalar")
  .filter((name) => !called.has(builtins.find("scalar", name).name));
if (missing.length > 0) throw new Error(`These functions have no case: ${missing.join(", ")}.`);

export const CASES = [
  ...CALLS.flatMap(([args, names]) => names.split(" ").map((name) => `${name}(${args})`)),
  ...OPERATORS,
  ...Object.entries(CASTS).flatMap(([column, types]) =>
    types.split(", ").map((type) => `CAST(${column} AS ${type})`),
  ),
  "TRY_CAST(email AS BIGINT)",
];

/** Their values are not compared. */
export const VOLATILE = "random uuid version now current_time"
  .split(" ")
  .map((name) => `${name}()`);
