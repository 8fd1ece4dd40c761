// For docs/coverage.md: names of Python's datafusion that Fusebook lacks, and what to use instead.

export const NOTES = {
  DataFrame: [
    ["find_qualified_columns", "`df.col(name)`"],
    ["to_pylist to_pydict", "`toArray`, `toColumns`"],
    ["to_pandas to_polars", "`toArrowTable`"],
    ["default_str_repr", "`toText`"],
    ["into_view", "`ctx.registerView` takes the frame itself."],
    ["write_parquet_with_options", "`writeParquet` takes the options."],
    [
      "collect_partitioned execute_stream_partitioned repartition repartition_by_hash",
      "A result is one ordered stream of batches, with no partitions.",
    ],
  ],
  SessionContext: [
    ["from_pylist from_pydict", "`fromRows`, `fromColumns`"],
    [
      "create_dataframe from_pandas from_polars read_batch read_batches register_batch register_record_batches register_dataset",
      "`fromArrow`, which also takes a name to register",
    ],
    ["register_table_provider", "`registerTable`"],
    ["table_provider", "`table`"],
    ["parse_sql_expr", "`df.parseSqlExpr`"],
    ["enable_url_table", "SQL can always read a file: `FROM 'data.csv'`."],
    ["read_empty", "`emptyTable`"],
    ["register_listing_table", "`registerParquet` and its siblings take folders."],
    ["copied_config enable_ident_normalization parse_capacity_limit", "`settings`, `configure`"],
    ["sql_with_options", "`sql` only reads; `run` may also create and write."],
    ["udf udaf udwf", "Keep the function that you registered, or call it in SQL."],
    ["global_ctx session_id session_start_time", "A session is only an object that you hold."],
    [
      "register_catalog_provider register_catalog_provider_list register_table_factory refresh_catalogs",
      "Catalogs are in memory: `createCatalog`. For a source of your own, `registerTable`.",
    ],
    [
      "add_physical_optimizer_rule create_dataframe_from_logical_plan execute execute_logical_plan remove_optimizer_rule set_query_planner",
      "Plans can be printed, but are not public objects.",
    ],
    [
      "logical_extension_codec_ids physical_extension_codec_ids with_extensions with_logical_extension_codec with_physical_extension_codec with_python_udf_inlining",
      "These connect Python to Rust extensions.",
    ],
  ],
  Expr: [
    ["column", "`col`"],
    ["literal string_literal", "`lit`"],
    ["canonical_name column_name schema_name", "`toString`"],
    ["literal_with_metadata", "Columns carry no metadata."],
    [
      "from_bytes python_value rex_call_operands rex_call_operator rex_type to_bytes to_variant types variant_name",
      "An expression's tree is not public.",
    ],
  ],
  functions: [
    ["arrow_field arrow_metadata with_metadata", "Columns carry no metadata."],
    ["union_extract union_tag", "There is no Union type."],
  ],
};
