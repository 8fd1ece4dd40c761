"""Compares two engines' answers, in order wherever the query orders.

Each line of input names two files and what ordering.js found in the query. Each line of output is
null if they agree, and otherwise says how they differ.
"""

import json
import sys

import polars as pl
import pyarrow as pa

TOLERANCE = 1e-9


def read(path):
    if path.endswith(".parquet"):
        return pl.read_parquet(path)
    if path.endswith(".csv"):
        return pl.read_csv(path, try_parse_dates=True)
    if path.endswith(".json"):
        return pl.read_ndjson(path)
    with pa.memory_map(path) as file:
        table = pa.ipc.open_stream(file).read_all()
    # Polars refuses two columns of one name.
    names = [f"{k} {name}" for k, name in enumerate(table.column_names)]
    return pl.from_arrow(table.rename_columns(names), rechunk=False)


def comparable(position, dtype, other):
    """The column in a type that both sides share, since engines differ in widths and layouts."""
    column = pl.nth(position)
    if dtype == pl.Null:
        return column if other == pl.Null else column.cast(pl.String)
    if dtype == pl.List:
        texts = column.cast(pl.List(pl.String)).list.sort()
        return texts.list.eval(pl.element().fill_null("\0")).list.join("\1")
    if dtype.is_integer() and other.is_integer():
        return column.cast(pl.Int128 if pl.UInt64 in (dtype, other) else pl.Int64)
    if dtype.is_numeric() and other.is_numeric():
        return column.cast(pl.Float64)
    if dtype in (pl.Date, pl.Datetime) and other in (pl.Date, pl.Datetime):
        return column.cast(pl.Datetime("us"))
    return column.cast(pl.String)


def slack(types):
    """Where one engine gives a decimal and the other a float, the decimal's last digit."""
    scales = [dtype.scale for dtype in types if dtype == pl.Decimal]
    return 10.0 ** -scales[0] if scales and any(dtype.is_float() for dtype in types) else 1e-12


class Comparison:
    def __init__(self, ours, theirs, tolerance):
        pairs = list(zip(ours.dtypes, theirs.dtypes))
        self.tolerance = tolerance
        self.slack = [slack(pair) for pair in pairs]
        self.ours = ours.select(comparable(k, a, b).alias(str(k)) for k, (a, b) in enumerate(pairs))
        self.theirs = theirs.select(
            comparable(k, b, a).alias(str(k)) for k, (a, b) in enumerate(pairs)
        )
        # An approximate query may differ in its whole numbers too.
        self.inexact = [
            name
            for name, dtype in self.ours.schema.items()
            if dtype.is_float() or (dtype.is_integer() and tolerance >= 0.01)
        ]

    def equal(self, a, b):
        same = a.eq_missing(b)
        if a.name not in self.inexact:
            return same
        gap = (a.cast(pl.Float64) - b.cast(pl.Float64)).abs()
        close = gap <= b.abs() * self.tolerance + self.slack[int(a.name)]
        return same | (close & gap.is_finite()).fill_null(False)

    def first_difference(self, ours, theirs, names):
        """Of two tables that are compared row by row."""
        rows = [(~self.equal(ours[name], theirs[name])).arg_true() for name in names]
        row = min((each[0] for each in rows if len(each) > 0), default=None)
        return None if row is None else f"{ours.row(row)} against {theirs.row(row)}"

    def set_difference(self, ours, theirs):
        """Of two tables whose rows may come in any order."""
        if ours.hash_rows().sum() == theirs.hash_rows().sum():
            return None
        exact = [name for name in ours.columns if name not in self.inexact]
        keys = [pl.struct(exact).hash()] if exact else []
        # With few digits, so that rounding does not decide the order.
        keys += [pl.col(name).cast(pl.Float32) for name in self.inexact]
        return self.first_difference(ours.sort(keys), theirs.sort(keys), ours.columns)

    def tied_with(self, row, keys):
        """Which rows have the same keys as this one. With no keys, all have."""
        tied = pl.repeat(True, self.ours.height, eager=True)
        for name in keys:
            tied &= self.equal(self.ours[name], self.ours[name].new_from_index(row, len(tied)))
        return tied


def position_of(key, frame):
    if not isinstance(key, str):
        return key
    names = [name.split(" ", 1)[-1].lower() for name in frame.columns]
    return names.index(key) if key in names else None


def difference(ours, theirs, keys=(), limit=None, offset=0, tolerance=TOLERANCE):
    """How two answers differ, or None. Tied rows may change places, also across a limit."""
    if ours.shape != theirs.shape:
        return f"the shapes are {ours.shape} and {theirs.shape}"
    positions = [position_of(key, ours) for key in keys]
    comparison = Comparison(ours, theirs, tolerance)
    ours, theirs = comparison.ours, comparison.theirs
    # Ties cannot be seen in a key that is not shown, so then every row must be in its place.
    names = ours.columns if None in positions else [str(position) for position in positions]
    if found := comparison.first_difference(ours, theirs, names):
        return f"in order, {found}"
    cuts = [0] * (offset > 0 and ours.height > 0) + [ours.height - 1] * (ours.height == limit)
    if cuts:
        settled = ~comparison.tied_with(cuts[0], names) & ~comparison.tied_with(cuts[-1], names)
        ours, theirs = ours.filter(settled), theirs.filter(settled)
    return comparison.set_difference(ours, theirs)


if __name__ == "__main__":
    for line in sys.stdin:
        request = json.loads(line)
        sides = [read(request.pop(side)) for side in ("ours", "theirs")]
        print(json.dumps(difference(*sides, **request)), flush=True)
        del sides
