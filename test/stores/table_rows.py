"""The rows that delta_tables.py and iceberg_tables.py write, and how they report their tables."""

import datetime as dt
import json
import struct
import zlib
from decimal import Decimal

import pyarrow as pa
from pyarrow import feather
from pyroaring import BitMap64

CITIES = ["Oslo", "São Paulo", "a/b=c %41", None]


def rows(start, stop):
    """Columns of each type, which grow with `id`, so that files' statistics differ."""
    ids = range(start, stop)

    def column(kind, value):
        return pa.array([None if n % 7 == 3 else value(n) for n in ids], kind)

    def moment(n):
        return dt.datetime(1969, 12, 20) + dt.timedelta(hours=31 * n, microseconds=1 + 37 * n)

    point = pa.struct([("x", pa.int32()), ("y", pa.string())])
    return pa.table(
        {
            "id": pa.array(ids, pa.int64()),
            "city": pa.array([CITIES[n % 4] for n in ids], pa.string()),
            "small": column(pa.int32(), lambda n: n - 10),
            "huge": column(pa.int64(), lambda n: 2**62 + n),
            "ratio": column(pa.float32(), lambda n: n / 10),
            "real": column(pa.float64(), lambda n: float("nan") if n == 5 else n / 3),
            "price": column(pa.decimal128(9, 2), lambda n: Decimal(n * 37 - 300) / 100),
            "exact": column(pa.decimal128(30, 4), lambda n: Decimal(10**24 + n) / 10**4),
            "flag": column(pa.bool_(), lambda n: n > 20),
            "note": column(pa.string(), lambda n: f"{n // 10} 😀 {'long ' * 20}{n}"),
            "blob": column(pa.binary(), lambda n: bytes([n % 256, 0, 255])),
            "day": column(pa.date32(), lambda n: moment(n).date()),
            "at": column(pa.timestamp("us", "UTC"), moment),
            "local": column(pa.timestamp("us"), moment),
            "point": column(point, lambda n: {"x": n, "y": str(n)}),
            "path": column(pa.list_(point), lambda n: [{"x": n, "y": None}] * (n % 3)),
            "tags": column(pa.map_(pa.string(), point), lambda n: [("k", {"x": n, "y": "v"})]),
        }
    )


def deletion_vector(positions):
    """The bitmap alone, and between its size and its checksum."""
    bitmap = BitMap64(positions)
    bitmap.run_optimize()
    plain = struct.pack("<I", 1681511377) + bitmap.serialize()
    return plain, struct.pack(">I", len(plain)) + plain + struct.pack(">I", zlib.crc32(plain))


class Report:
    """By each case's name: the table's path, the reader's options, and a file of the right rows."""

    def __init__(self, folder):
        self.folder, self.cases = folder, {}

    def add(self, name, path, expected, **options):
        file = f"{self.folder}/{len(self.cases)}.arrow"
        feather.write_feather(expected, file, compression="uncompressed")
        self.cases[name] = {"path": path, "options": options, "expected": file}

    def print(self):
        print(json.dumps(self.cases))
