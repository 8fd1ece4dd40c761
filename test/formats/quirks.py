"""Small files with one peculiarity each, which `npm test` keeps as fixtures.

python test/formats/quirks.py test/engine/sources/fixtures
"""

import datetime as dt
import math
import sys
from decimal import Decimal
from pathlib import Path

import datafusion
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq


def write_hinted(folder):
    def nested(values, kind):
        return pa.array([[value] for value in values], pa.list_(kind))

    # DataFusion stores these as bare integers.
    units = {
        "at": pa.array([1709211909, None], pa.timestamp("s")),
        "zoned": pa.array([1709211909, 0], pa.timestamp("s", "Europe/Paris")),
        "day": pa.array([1709164800000, None], pa.date64()),
        "clock": pa.array([47109, None], pa.time32("s")),
        "ats": nested([1709211909, None], pa.timestamp("s")),
    }
    frame = datafusion.SessionContext().from_arrow(pa.table(units))
    frame.write_parquet(str(folder / "bare-units.parquet"))

    views = {
        "view": pa.array([[1500], []], pa.list_view(pa.duration("ms"))),
        "span": pa.array([90, None], pa.duration("s")),
        "at": pa.array([0, None], pa.timestamp("us", "Asia/Tokyo")),
    }
    pq.write_table(pa.table(views), folder / "list-view.parquet")


def write_int96(folder):
    far = [dt.datetime(2024, 2, 29, 13, 5, 9, 250_001), dt.datetime(9999, 12, 31), dt.datetime(1, 1, 1)]
    columns = {
        "far": pa.array(far, pa.timestamp("us")),
        "near": pa.array([1, None, -1], pa.timestamp("ns")),
        "inside": pa.array([far, [], None], pa.list_(pa.timestamp("us"))),
    }
    options = {"use_deprecated_int96_timestamps": True}
    pq.write_table(pa.table(columns), folder / "int96.parquet", store_schema=False, **options)
    zoned = pa.table({"at": pa.array(far, pa.timestamp("ms", "Europe/Paris"))})
    pq.write_table(zoned, folder / "int96-hint.parquet", **options)


def write_indexed(folder):
    """Two row groups of ten pages, with page indexes and Bloom filters."""
    rows = range(1000)
    columns = {
        "id": pa.array(rows, pa.int64()),
        "even": pa.array([i * 37 % 500 * 2 for i in rows], pa.int32()),
        "word": [None if i % 9 == 0 else f"é{i * 7 % 40 * 2}" for i in rows],
        "x": [math.nan if i == 123 else i // 10 / 2 - 5 for i in rows],
        "big": pa.array([None if 300 <= i < 400 else 2**62 + i // 3 for i in rows], pa.int64()),
        "price": pa.array([Decimal(i % 50 - 25) / 4 for i in rows], pa.decimal128(20, 2)),
        "flag": [None if i % 5 == 0 else i % 3 == 0 for i in rows],
        "list": [[i % 7] * (i % 3) for i in rows],
        "pair": [None if i % 4 == 0 else {"a": i % 5} for i in rows],
    }
    options = {"row_group_size": 500, "max_rows_per_page": 50, "write_page_index": True}
    blooms = {name: {"ndv": 500, "fpp": 0.001} for name in ["even", "word"]}
    for name, coded in [("indexed", True), ("indexed-plain", False)]:
        pq.write_table(
            pa.table(columns),
            folder / f"{name}.parquet",
            use_dictionary=coded,
            compression="snappy" if coded else "zstd",
            data_page_version="1.0" if coded else "2.0",
            bloom_filter_options=blooms,
            **options,
        )


def main(folder):
    write_hinted(folder)
    write_int96(folder)
    write_indexed(folder)
    pl.DataFrame({"wide": pl.Series([1], dtype=pl.Int128)}).write_ipc(folder / "int128.arrow")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
