import { PlanError, quote } from "../../errors.js";

// Settings that choose among DataFusion's operators, shape its EXPLAIN or lay out its files. They
// cannot change a result, so a script that sets them runs, and they do nothing. Values are checked.

interface Kind {
  readonly expects: string;
  fits(value: string): boolean;
}

function matching(pattern: RegExp, expects: string): Kind {
  return { expects, fits: (value) => pattern.test(value) };
}

function atLeast(least: number): Kind {
  return {
    expects: `a whole number of at least ${least}`,
    fits: (value) => /^\d+$/.test(value) && Number(value) >= least,
  };
}

const ANYTHING = matching(/^/, "anything");
const FLAG = matching(/^(true|false)$/i, "true or false");

const DURATION: Kind = {
  expects: "a duration such as '90s' or '1m30s'",
  fits(value) {
    const [found, minutes = 0, seconds = 0] = /^(?:(\d+)m)?(?:(\d+)s)?$/.exec(value) ?? [];
    return !!found && BigInt(minutes) * 60n + BigInt(seconds) < 2n ** 64n;
  },
};

/** How a Parquet file's bytes are arranged, which changes none of its rows. */
const PARQUET_LAYOUT: readonly (readonly [names: string, kind: Kind])[] = [
  ["(data_pagesize_limit|data_page_row_count_limit|dictionary_page_size_limit)", atLeast(1)],
  ["(max_row_group_bytes|write_batch_size|bloom_filter_ndv)", atLeast(1)],
  ["(statistics|column_index)_truncate_length", atLeast(1)],
  ["(dictionary_enabled|bloom_filter_enabled|bloom_filter_on_write)", FLAG],
  ["bloom_filter_fpp", matching(/^0?\.\d+$/, "a fraction")],
  ["statistics_enabled", matching(/^(none|chunk|page)$/i, "none, chunk or page")],
  ["content_defined_chunking.enabled", FLAG],
  ["content_defined_chunking.(min|max)_chunk_size", atLeast(1)],
  ["content_defined_chunking.norm_level", matching(/^-?\d+$/, "a whole number")],
];

/** How DataFusion's own shell prints values, and the defaults. Its Python package ignores them too. */
export const SHELL_FORMATS: ReadonlyMap<string, string | null> = new Map(
  Object.entries({
    date_format: "%Y-%m-%d",
    datetime_format: "%Y-%m-%dT%H:%M:%S%.f",
    duration_format: "pretty",
    null: "",
    safe: "true",
    time_format: "%H:%M:%S%.f",
    timestamp_format: "%Y-%m-%dT%H:%M:%S%.f",
    timestamp_tz_format: null,
    types_info: "false",
  }).map(([name, value]) => [`datafusion.format.${name}`, value]),
);

/** By the name after `datafusion.`; the first that fits counts. */
const TUNING: readonly (readonly [names: string, kind: Kind])[] = [
  [
    "explain.format",
    matching(/^(indent|tree|pgjson|graphviz)$/i, "indent, tree, pgjson or graphviz"),
  ],
  ["(optimizer|explain).\\w+", ANYTHING],
  ["catalog.create_default_catalog_and_schema", FLAG],
  ["execution.(coalesce_batches|collect_statistics|enforce_batch_size_in_joins)", FLAG],
  ["execution.(enable_migration_aggregate|enable_file_stream_work_stealing)", FLAG],
  ["execution.(split_file_groups_by_statistics|skip_physical_aggregate_schema_check)", FLAG],
  ["execution.(target_partitions|planning_concurrency|hash_join_buffering_capacity)", atLeast(0)],
  ["execution.(meta_fetch_concurrency|max_spill_file_size_bytes)", atLeast(1)],
  ["execution.(minimum_parallel_output_files|soft_max_rows_per_output_file)", atLeast(1)],
  ["execution.max_buffered_batches_per_output_file", atLeast(2)],
  [
    "execution.(skip_partial_aggregation|sort|spill|use_row_number|perfect_hash_join)_\\w+",
    ANYTHING,
  ],
  ["execution.parquet.(pushdown_filters|reorder_filters|enable_page_index|pruning)", FLAG],
  ["execution.parquet.(bloom_filter_on_read|schema_force_view_types)", FLAG],
  ["execution.parquet.(allow_single_file_parallelism|force_filter_selections)", FLAG],
  ["execution.parquet.(max_predicate_cache_size|max_in_list_size|metadata_size_hint)", atLeast(0)],
  ...PARQUET_LAYOUT.map(([names, kind]) => [`execution.parquet.${names}`, kind] as const),
  ["format.(safe|types_info)", FLAG],
  ["format.duration_format", matching(/^(pretty|iso8601)$/i, "pretty or iso8601")],
  ["format.(null|(date|datetime|time|timestamp|timestamp_tz)_format)", ANYTHING],
  ["runtime.max_spill_merge_fan_in", atLeast(0)],
  ["runtime.\\w+_cache_limit", ANYTHING],
  ["runtime.\\w+_cache_ttl", DURATION],
  ["sql_parser.(enable_subquery_sort_elimination|map_string_types_to_utf8view)", FLAG],
];

function kindOf(name: string): Kind | undefined {
  const isIt = (names: string): boolean =>
    new RegExp(`^datafusion.${names}$`.replaceAll(".", "\\.")).test(name);
  return TUNING.find(([names]) => isIt(names))?.[1];
}

export function isTuning(name: string): boolean {
  return kindOf(name) !== undefined;
}

/** Whether this is an option that only lays out a Parquet file, perhaps one column's. */
export function isParquetLayout(key: string): boolean {
  return PARQUET_LAYOUT.some(([names]) => new RegExp(`^${names}(::.+)?$`).test(key));
}

export function checkTuning(name: string, value: string): string {
  const { fits, expects } = kindOf(name) ?? ANYTHING;
  if (fits(value)) return name.endsWith(".duration_format") ? value.toLowerCase() : value;
  throw new PlanError(`${name} takes ${expects}, but got ${quote(value)}.`);
}
