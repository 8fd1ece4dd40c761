"""Writes the table that the scalar functions are timed on. Arguments: the path, the rows.

The strings are nearly all different, so a dictionary saves neither engine any work.
"""

import itertools
import sys

import pyarrow as pa
import pyarrow.compute as pc

path, rows = sys.argv[1], int(sys.argv[2])
seeds = itertools.count(1)
TEXT = (
    "the order was late but Quick delivery made up for it and I would buy again Great value "
    "broken box wrong size refund please thanks to support fine as described not what we expected "
    "café Größe naïve Москва"
)
WORDS = TEXT.split()


def fraction(count=rows):
    return pc.random(count, initializer=next(seeds))


def whole(least, beyond, count=rows):
    return pc.add(
        pc.floor(pc.multiply(fraction(count), beyond - least)).cast(pa.int64()), least
    )


def words():
    return pa.array(WORDS).take(whole(0, len(WORDS)))


def join(separator, *parts):
    return pc.binary_join_element_wise(*parts, separator)


def lists(items):
    return pa.ListArray.from_arrays(
        pa.array(range(0, rows * 4 + 1, 4), pa.int32()), items
    )


def text(array):
    return array.cast(pa.string())


i = whole(1, 10**9)
x = fraction()
price = pc.round(pc.multiply(x, 1e5), 2)
seconds = whole(10**9, 18 * 10**8)
ts = pc.multiply(seconds, 10**6).cast(pa.timestamp("us"))
numbers = lists(whole(0, 10, rows * 4))
columns = {
    "i": i,
    "j": whole(1, 10**4),
    "k": whole(1, 13),
    "maybe": pc.if_else(pc.greater(x, 0.3), i, None),
    "x": x,
    "price": price,
    "money": price.cast(pa.decimal128(12, 2), safe=False),
    "flag": pc.greater(x, 0.5),
    "seconds": seconds,
    "day": ts.cast(pa.date32()),
    "ts": ts,
    "ns": ts.cast(pa.timestamp("ns")),
    "zoned": ts.cast(pa.timestamp("us", "Europe/Paris")),
    # About half of these have a letter that is not ASCII.
    "s": join(
        " ", *(words() for _ in range(4)), text(whole(0, 10**5)), words(), words(), ""
    ),
    "email": join("", words(), ".", text(i), "@", words(), ".com"),
    "int_text": text(i),
    "float_text": text(x),
    "price_text": text(price),
    "hex_text": join("", text(whole(10**7, 10**8)), "ab"),
    "flag_text": text(pc.greater(x, 0.5)),
    "day_text": text(ts.cast(pa.date32())),
    "ts_text": text(seconds.cast(pa.timestamp("s"))),
    "time_text": text(whole(0, 86400).cast(pa.int32()).cast(pa.time32("s"))),
    "list": numbers,
    "other": lists(whole(0, 10, rows * 4)),
    "vector": lists(fraction(rows * 4)),
    "record": pa.StructArray.from_arrays([i, x], ["a", "b"]),
    "pairs": pa.MapArray.from_arrays(
        numbers.offsets, [0, 1, 2, 3] * rows, numbers.values
    ),
}
table = pa.table(columns)
with pa.ipc.new_file(path, table.schema) as writer:
    writer.write_table(table, 65536)
