"""Files that pyarrow and fastavro write, in every codec and encoding that Fusebook reads.

Run with a folder, it writes the few small ones that `npm test` keeps as fixtures.
"""

import datetime as dt
import random
import sys
import uuid
from decimal import Decimal
from pathlib import Path

import fastavro
import pyarrow as pa
import pyarrow.parquet as pq

AVRO_CODECS = ["null", "deflate", "snappy", "bzip2", "xz"]
WORDS = ["", "a", "café", "two words", "東京", 'say "hi", twice\n', "x" * 70]


def table(rows):
    """Every type that Parquet holds, with nulls at every level."""
    rng = random.Random(7)

    def maybe(make):
        return lambda: None if rng.random() < 0.2 else make()

    def whole(bits, signed=True):
        least = -(2 ** (bits - 1)) if signed else 0
        return lambda: rng.choice([least, least + 2**bits - 1, least + rng.getrandbits(bits)])

    def between(low, high):
        return lambda: rng.randrange(low, high)

    def decimal(digits, scale):
        return lambda: Decimal(f"{rng.randrange(1 - 10**digits, 10**digits)}e-{scale}")

    def items(make):
        return lambda: [maybe(make)() for _ in range(rng.randrange(4))]

    def word():
        return rng.choice(WORDS)

    point = pa.struct([("x", pa.float64()), ("tags", pa.list_(pa.string()))])
    columns = {
        "flag": (pa.bool_(), lambda: rng.random() < 0.5),
        **{f"i{b}": (pa.type_for_alias(f"int{b}"), whole(b)) for b in (8, 16, 32, 64)},
        **{f"u{b}": (pa.type_for_alias(f"uint{b}"), whole(b, False)) for b in (8, 16, 32, 64)},
        "few": (pa.int64(), between(-5, 5)),
        "f32": (pa.float32(), rng.random),
        "f64": (pa.float64(), lambda: rng.choice([rng.random(), -1e300, 0.0, 2.0])),
        "word": (pa.string(), word),
        "unique": (pa.string(), lambda: f"key-{rng.getrandbits(40)}"),
        "bytes": (pa.binary(), lambda: rng.randbytes(rng.randrange(20))),
        "d9": (pa.decimal128(9, 2), decimal(9, 2)),
        "d18": (pa.decimal128(18, 4), decimal(18, 4)),
        "d38": (pa.decimal128(38, 10), decimal(38, 10)),
        "d60": (pa.decimal256(60, 0), decimal(60, 0)),
        "day": (pa.date32(), between(-50_000, 50_000)),
        "time_ms": (pa.time32("ms"), between(0, 86_400_000)),
        "time_ns": (pa.time64("ns"), between(0, 86_400 * 10**9)),
        "at_ms": (pa.timestamp("ms"), between(0, 2**41)),
        "at_us": (pa.timestamp("us", "Europe/Paris"), between(0, 2**51)),
        "at_ns": (pa.timestamp("ns", "UTC"), between(0, 2**61)),
        "span": (pa.duration("ms"), between(-(10**9), 10**9)),
        "nothing": (pa.null(), lambda: None),
        "lists": (pa.list_(pa.list_(pa.int32())), items(items(whole(32)))),
        "points": (pa.list_(point), items(lambda: {"x": rng.random(), "tags": maybe(items(word))()})),
        "map": (
            pa.map_(pa.string(), pa.int64()),
            lambda: [(key, maybe(whole(64))()) for key in rng.sample(WORDS, rng.randrange(3))],
        ),
    }
    arrays = {
        name: pa.array([maybe(make)() for _ in range(rows)], kind)
        for name, (kind, make) in columns.items()
    }
    return pa.table({"row": pa.array(range(rows), pa.int64()), **arrays})


def write_parquet(folder, data):
    small = {"data_page_size": 512, "write_batch_size": 100}
    for codec in ["none", "snappy", "gzip", "brotli", "zstd", "lz4"]:
        pq.write_table(data, folder / f"{codec}.parquet", compression=codec)
    pq.write_table(data, folder / "plain.parquet", use_dictionary=False, **small)
    pq.write_table(data, folder / "v2.parquet", data_page_version="2.0", row_group_size=1300, **small)
    pq.write_table(data, folder / "fallback.parquet", dictionary_pagesize_limit=300, **small)
    pq.write_table(data, folder / "integer-decimals.parquet", store_decimal_as_integer=True)
    pq.write_table(data, folder / "old-lists.parquet", use_compliant_nested_type=False)
    pq.write_table(data.slice(0, 0), folder / "no-rows.parquet")
    pq.write_table(data.select(["at_ms"]), folder / "int96.parquet", flavor="spark", store_schema=False)
    encodings = {
        **dict.fromkeys(["row", "i32", "i64", "u64", "day", "at_ns"], "DELTA_BINARY_PACKED"),
        **dict.fromkeys(["f32", "f64", "few", "d18"], "BYTE_STREAM_SPLIT"),
        **dict.fromkeys(["unique", "d38"], "DELTA_BYTE_ARRAY"),
        "word": "DELTA_LENGTH_BYTE_ARRAY",
        "flag": "RLE",
    }
    pq.write_table(data, folder / "encodings.parquet", use_dictionary=False, column_encoding=encodings)


def write_arrow(folder, data):
    words = data["word"].combine_chunks()
    data = data.append_column("coded", words.dictionary_encode())
    data = data.append_column("view", words.cast(pa.string_view()))
    for codec in [None, "lz4", "zstd"]:
        options = pa.ipc.IpcWriteOptions(compression=codec)
        for extension, start in [("arrow", pa.ipc.new_file), ("arrows", pa.ipc.new_stream)]:
            with start(folder / f"{codec or 'plain'}.{extension}", data.schema, options=options) as file:
                file.write_table(data, max_chunksize=2000)


def write_avro(folder, rows):
    def logical(stored, name, **more):
        return {"type": stored, "logicalType": name, **more}

    inner = {"type": "record", "name": "Inner", "fields": [{"name": "x", "type": "float"}]}
    types = {
        "id": "long",
        "name": ["null", "string"],
        "suit": {"type": "enum", "name": "Suit", "symbols": ["HEART", "SPADE"]},
        "price": logical("bytes", "decimal", precision=20, scale=2),
        "day": logical("int", "date"),
        "at": logical("long", "timestamp-micros"),
        "clock": logical("int", "time-millis"),
        "key": logical("string", "uuid"),
        "first": inner,
        "more": {"type": "array", "items": ["Inner", "null"]},
        "counts": {"type": "map", "values": "int"},
    }
    fields = [{"name": name, "type": kind} for name, kind in types.items()]
    schema = {"type": "record", "name": "Row", "namespace": "shop", "fields": fields}
    records = [
        {
            "id": 9007199254740993 - i,
            "name": f"é{i}" if i % 2 == 0 else None,
            "suit": ["HEART", "SPADE"][i % 2],
            "price": Decimal("-123456789012345678.90") + i,
            "day": dt.date(2024, 2, 29),
            "at": dt.datetime(2024, 2, 29, 13, 5, 9, 250_000, dt.UTC),
            "clock": dt.time(13, 5, 9),
            "key": uuid.UUID(int=i),
            "first": {"x": 1.5},
            "more": [{"x": 2.5}, None][: i % 3],
            "counts": {"a": -i},
        }
        for i in range(rows)
    ]
    for codec in AVRO_CODECS:
        with open(folder / f"{codec}.avro", "wb") as file:
            fastavro.writer(file, schema, records, codec, sync_marker=bytes(range(16)))


def write_fixtures(folder):
    rows = range(200)
    data = pa.table(
        {
            "n": [9007199254740993 + i * i if i % 7 else None for i in rows],
            "x": [i / 4 for i in rows],
            "word": [f"word {i % 3}" for i in rows],
        }
    )
    for codec in ["lz4", "zstd"]:
        options = pa.ipc.IpcWriteOptions(compression=codec)
        with pa.ipc.new_file(folder / f"{codec}.feather", data.schema, options=options) as file:
            file.write_table(data)
    encodings = {"n": "DELTA_BINARY_PACKED", "x": "BYTE_STREAM_SPLIT", "word": "DELTA_BYTE_ARRAY"}
    options = {"use_dictionary": False, "column_encoding": encodings, "data_page_version": "2.0"}
    pq.write_table(data, folder / "encodings.parquet", compression="lz4", **options)
    pq.write_table(data, folder / "snappy.parquet")
    write_avro(folder, 2)


if __name__ == "__main__":
    write_fixtures(Path(sys.argv[1]))
