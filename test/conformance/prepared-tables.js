// What DataFusion's harness registers in code before it runs certain files.
import { existsSync } from "node:fs";
import { SessionContext, udf } from "fusebook";

const AVRO = "../../testing/data/avro/alltypes_plain.avro";

const MANY_TYPES = `
  CREATE DATABASE my_catalog;
  CREATE SCHEMA my_catalog.my_schema;
  CREATE TABLE my_catalog.my_schema.table_with_many_types (
    int32_col INT NOT NULL, float64_col DOUBLE, utf8_col TEXT, large_utf8_col TEXT NOT NULL,
    binary_col BYTEA NOT NULL, large_binary_col BYTEA NOT NULL, timestamp_nanos TIMESTAMP NOT NULL
  ) AS VALUES (1, 1.0, 'foo', 'bar', 'foo', 'foo', arrow_cast(123, 'Timestamp(ns)'))`;

const METADATA = `
  CREATE TABLE table_with_metadata (
    id INT, name TEXT, l_name TEXT, ts TIMESTAMP NOT NULL, nonnull_name TEXT NOT NULL
  ) AS VALUES
    (1, NULL, NULL, '2020-09-08T13:42:29.190855123', 'no_foo'),
    (NULL, 'bar', 'l_bar', '2020-09-08T13:42:29.190855123', 'no_bar'),
    (3, 'baz', 'l_baz', '2020-09-08T13:42:29.190855123', 'no_baz')`;

const RANGES = `(range_key INT NOT NULL, non_range_key INT NOT NULL, value INT NOT NULL) AS VALUES`;
const RANGE_ROWS = `${RANGES} ${[1, 5, 10, 15, 20, 25, 30, 35].map((key, k) => `(${key}, ${1 + (k % 2)}, ${10 * key})`)}`;

const PEOPLE = `
  CREATE TABLE dict_struct_table AS SELECT person AS dict_struct, person AS plain_struct FROM (
    SELECT {name: ['Alice', 'Bob', 'Carol'][id], id: id::INT} AS person FROM unnest([1, 2, 3, 1, 2]) t(id)
  );
  CREATE TABLE dict_struct_nullable (ds STRUCT<name TEXT, id INT>)
  AS VALUES ({name: 'X', id: 10}), (NULL), ({name: 'Y', id: 20}), (NULL)`;

const SCRIPTS = {
  "dictionary_struct.slt": PEOPLE,
  "range_partitioning.slt": `
    CREATE TABLE range_partitioned ${RANGE_ROWS};
    CREATE TABLE range_partitioned_shifted ${RANGE_ROWS};
    CREATE TABLE range_partitioned_narrow ${RANGE_ROWS};
    CREATE TABLE unbounded_range_like ${RANGE_ROWS};
    CREATE TABLE unbounded_range_like_shifted ${RANGE_ROWS};
    CREATE TABLE range_partitioned_sparse ${RANGES}
      (5, 2, 50), (8, 3, 80), (10, 1, 100), (20, 1, 200), (30, 1, 300), (40, 4, 400)`,
  "cte.slt": `
    CREATE SCHEMA strict_schema;
    CREATE TABLE strict_schema.orders (order_id INT NOT NULL) AS VALUES (1), (2)`,
  "joins.slt": `${MANY_TYPES};
    CREATE TABLE test_partition_table (c1 INT UNSIGNED, c2 BIGINT UNSIGNED, c3 BOOLEAN)
    AS SELECT 0, value, value % 2 = 0 FROM generate_series(1, 10)`,
  "information_schema_columns.slt": MANY_TYPES,
  "map.slt": "CREATE TABLE table_with_map (int_field BIGINT, map_field MAP(BIGINT, BIGINT))",
  "arrow_field.slt": METADATA,
};

export function preparation(fileName) {
  return SCRIPTS[fileName] ?? "";
}

export async function contextFor(fileName) {
  const ctx = new SessionContext();
  // The Rust default. The Python package, and so Fusebook, starts with it on.
  await ctx.run("SET datafusion.catalog.information_schema = false");
  await ctx.run(preparation(fileName));
  if (fileName === "joins.slt") {
    ctx.registerUdf(udf((a, b) => a + b, ["Float64", "Float64"], "Float64", { name: "example" }));
  }
  if (fileName === "avro.slt" && existsSync(AVRO)) {
    ctx.registerView("alltypes_plain_multi_files", ctx.readAvro(AVRO).union(ctx.readAvro(AVRO)));
  }
  return ctx;
}
