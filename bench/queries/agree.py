"""Exits with 1 unless two Arrow streams hold the same rows: agree.py OURS THEIRS TOLERANCE.

Each row gets a weight from its text columns, and from its whole numbers where the two sides must
match exactly. Weighted sums then tie every value to its row, without sorting ten million of them.
"""

import math
import sys

import polars as pl

sides = [pl.read_ipc_stream(path) for path in sys.argv[1:3]]
tolerance = float(sys.argv[3])
if sides[0].shape != sides[1].shape:
    sys.exit(f"the shapes are {sides[0].shape} and {sides[1].shape}")


def is_key(position):
    types = [side.dtypes[position] for side in sides]
    exact = tolerance < 1e-6 and all(each.is_integer() for each in types)
    return exact or not types[0].is_numeric()


def as_key(position, dtype):
    column = pl.nth(position)
    if dtype == pl.List:
        column = column.list.sort().list.eval(pl.element().fill_null("null")).list.join(",")
    return column.cast(pl.Int64 if dtype.is_integer() else pl.String).hash(position) % 1009


def fingerprint(side):
    keys = [as_key(k, dtype) for k, dtype in enumerate(side.dtypes) if is_key(k)]
    weight = (pl.sum_horizontal(keys).hash() % 1009 + 1).cast(pl.Float64) if keys else pl.lit(1.0)
    values = [pl.nth(k).cast(pl.Float64) for k in range(side.width) if not is_key(k)]
    terms = [weight, *(weight * value for value in values), *(weight * v.is_null() for v in values)]
    return side.select(term.sum().alias(str(k)) for k, term in enumerate(terms)).row(0)


ours, theirs = map(fingerprint, sides)
if not all(math.isclose(a, b, rel_tol=tolerance) for a, b in zip(ours, theirs)):
    sys.exit(f"the checksums are {ours} and {theirs}")
