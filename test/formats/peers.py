"""Holds Fusebook's Parquet to other engines', where statistics and indexes decide what is read.

Each engine writes one table. Fusebook must answer queries on each file as DuckDB does on the table
itself, and the others must do so on the file that Fusebook wrote.
"""

import json
import math
import random
import subprocess
import sys
import tempfile
from decimal import Decimal
from pathlib import Path

import datafusion
import duckdb
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq

ROWS, GROUP_ROWS = 60_000, 24_576

FILTERS = [
    "id BETWEEN 24570 AND 24590",
    "id > 59000 AND tiny <> 0",
    "tiny = -7 AND byte = 200",
    "tiny IN (-100, 5, 99)",
    "sparse = 3000",
    "sparse = 3001",
    "sparse IS NULL AND id < 30000",
    "big > 4611686018427387904",
    "unsigned >= 4294967000",
    "price < -499.5 AND wide > 0",
    "wide = 0.25",
    "ratio <= 0",
    "day = DATE '2024-02-29'",
    "moment < TIMESTAMP '1970-01-01 00:10:00'",
    "word = 'é7'",
    "word IN ('absent', 'é70')",
    "word <> '' AND word < 'é1'",
    "long >= 'xxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxx59'",
    "flag = true AND tiny > 90",
]
# NaN is the greatest number, though most writers leave it out of their bounds.
NAN_FILTERS = ["x > 5", "x < 2", "x = 2"]
EXTREMES = ["id", "tiny", "byte", "sparse", "big", "unsigned", "price", "wide", "day", "word", "long", "kind"]


def table():
    rng, rows = random.Random(15), range(ROWS)

    def column(kind, make, nulls=0.1):
        return pa.array([None if rng.random() < nulls else make(i) for i in rows], kind)

    return pa.table(
        {
            "id": column(pa.int64(), int, 0),
            "tiny": column(pa.int8(), lambda _: rng.randrange(-100, 100)),
            "byte": column(pa.uint8(), lambda _: rng.randrange(256)),
            "sparse": column(pa.int32(), lambda _: rng.randrange(900) * 10, 0.9),
            "big": column(pa.int64(), lambda _: 2**62 + rng.randrange(-50, 50)),
            "unsigned": column(pa.uint32(), lambda i: 2**32 - 1 - i * 50_000),
            "price": column(pa.decimal128(9, 2), lambda _: Decimal(rng.randrange(-50_000, 50_000)) / 100),
            "wide": column(pa.decimal128(30, 2), lambda _: Decimal(rng.randrange(-99, 99)) / 4),
            "ratio": column(pa.float32(), lambda i: i // 1000 / 4),
            "x": column(pa.float64(), lambda i: math.nan if i == 7 else 1 + i % 2, 0),
            "day": column(pa.date32(), lambda i: 19_700 + i // 500),
            "moment": column(pa.timestamp("us"), lambda i: i * 10**6),
            "word": column(pa.string(), lambda _: rng.choice(["", f"é{rng.randrange(60)}"])),
            "long": column(pa.string(), lambda i: f"{'x' * 70}{i:05}"),
            "flag": column(pa.bool_(), lambda _: rng.random() < 0.5),
            "kind": column(pa.string(), lambda i: "bc"[i % 2]),
        }
    )


def write_by_peers(folder, data):
    blooms = {name: {"ndv": 1000} for name in ["tiny", "byte", "sparse", "word", "day"]}
    options = {"write_page_index": True, "bloom_filter_options": blooms, "max_rows_per_page": 3000}
    pq.write_table(data, folder / "pyarrow.parquet", row_group_size=GROUP_ROWS, **options)
    for version in ["V1", "V2"]:
        options = f"ROW_GROUP_SIZE {GROUP_ROWS}, PARQUET_VERSION {version}"
        duckdb.sql(f"COPY (FROM data) TO '{folder}/duckdb-{version}.parquet' ({options})")
    # The categories that no row has must not be taken for the least and the greatest value.
    frame = pl.from_arrow(data).with_columns(pl.col("kind").cast(pl.Enum(list("abcd"))))
    frame.write_parquet(folder / "polars.parquet", row_group_size=GROUP_ROWS, data_page_size=4096)
    options = datafusion.ParquetWriterOptions(
        max_row_group_size=GROUP_ROWS,
        data_page_row_count_limit=2048,
        bloom_filter_on_write=True,
        bloom_filter_ndv=GROUP_ROWS,
    )
    frame = datafusion.SessionContext().from_arrow(data)
    frame.write_parquet_with_options(str(folder / "datafusion.parquet"), options)


def queries(filters):
    digest = "count(*), CAST(sum(id) AS BIGINT), count(word), min(long), CAST(sum(tiny) AS BIGINT)"
    yield from (f"SELECT {digest} FROM t WHERE {condition}" for condition in filters)
    for name in EXTREMES:
        yield f"SELECT count({name}), CAST(min({name}) AS VARCHAR), CAST(max({name}) AS VARCHAR) FROM t"


def fusebook(scripts):
    command = ["node", Path(__file__).with_name("query.js")]
    output = subprocess.run(command, input=json.dumps(scripts), text=True, stdout=subprocess.PIPE, check=True)
    return json.loads(output.stdout)


def on_file(path, query):
    return query.replace("FROM t", f"FROM '{path}'")


def check_annotations(path):
    """pyarrow derives each kind of annotation from the other, so DuckDB reports what is stored."""
    query = f"SELECT name, converted_type, logical_type IS NOT NULL FROM parquet_schema('{path}')"
    stored = {name: rest for name, *rest in duckdb.sql(query).fetchall()}
    for name, legacy in [("tiny", "INT_8"), ("unsigned", "UINT_32"), ("moment", "TIMESTAMP_MICROS")]:
        yield f"the annotations of {name}", stored[name], [legacy, True]


def comparisons(folder):
    """Each is a title, what was found and what was expected."""
    data = table()
    write_by_peers(folder, data)
    reference = duckdb.connect()
    reference.register("source", data)
    reference.sql("CREATE TABLE t AS FROM source")
    every = list(queries(FILTERS + NAN_FILTERS))
    expected = {query: [list(row) for row in reference.sql(query).fetchall()] for query in every}

    ours = folder / "fusebook.parquet"
    options = f"OPTIONS ('format.max_row_group_size' '{GROUP_ROWS}')"
    fusebook([f"COPY (SELECT * FROM '{folder}/pyarrow.parquet') TO '{ours}' {options}"])
    asked = [(path, query) for path in sorted(folder.iterdir()) for query in every]
    for (path, query), rows in zip(asked, fusebook([on_file(*each) for each in asked]), strict=True):
        yield f"Fusebook: {on_file(path.name, query)}", rows, expected[query]

    context = datafusion.SessionContext()
    context.register_parquet("t", str(ours))
    for query in every:
        rows = duckdb.sql(on_file(ours, query)).fetchall()
        yield f"DuckDB: {query}", [list(row) for row in rows], expected[query]
        rows = context.sql(query).to_pylist()
        yield f"DataFusion: {query}", [list(row.values()) for row in rows], expected[query]
    yield "Polars: the whole file", pl.read_parquet(ours).equals(pl.from_arrow(data)), True
    yield "Polars: x > 5", pl.scan_parquet(ours).filter(pl.col("x") > 5).collect().height, 1
    yield from check_annotations(ours)


def main():
    with tempfile.TemporaryDirectory() as name:
        results = list(comparisons(Path(name)))
    failures = [(title, found, wanted) for title, found, wanted in results if found != wanted]
    for title, found, wanted in failures:
        print(f"{title}\n  gave {found}\n  for  {wanted}")
    print(f"{len(results)} comparisons, {len(failures)} failures")
    sys.exit(len(failures) > 0)


if __name__ == "__main__":
    main()
