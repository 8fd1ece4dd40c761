"""The benchmarks' comparison of answers must see each kind of wrong answer, and excuse only ties."""

import sys
import unittest
from decimal import Decimal
from pathlib import Path

import polars as pl

sys.path.insert(0, str(Path(__file__).parents[2] / "bench" / "queries"))
from agree import difference


def table(*rows):
    return pl.DataFrame(rows, schema=["name", "n"], orient="row")


A, B, C, D = ("a", 1), ("b", 2), ("c", 2), ("d", 3)


class Agree(unittest.TestCase):
    def same(self, ours, theirs, **query):
        self.assertIsNone(difference(table(*ours), table(*theirs), **query))

    def differ(self, ours, theirs, **query):
        self.assertIsNotNone(difference(table(*ours), table(*theirs), **query))

    def test_order_counts_only_where_the_query_orders(self):
        self.same([A, B, D], [D, B, A])
        self.differ([A, B, D], [D, B, A], keys=[1])
        self.differ([A, B, D], [A, D, B], keys=["n"])

    def test_tied_rows_may_change_places(self):
        self.same([A, B, C, D], [A, C, B, D], keys=[1])
        self.differ([A, B, C, D], [A, C, B, D], keys=[1, 0])

    def test_a_hidden_key_excuses_nothing(self):
        self.differ([A, B, C], [A, C, B], keys=[1, None])
        self.same([A, B, C], [A, B, C], keys=[None], limit=3)

    def test_only_a_limit_or_offset_may_cut_through_a_tie(self):
        self.same([A, B], [A, C], keys=[1], limit=2)
        self.same([B, D], [C, D], keys=[1], offset=1)
        self.differ([A, B], [A, C], keys=[1])
        self.differ([A, B], [A, C], keys=[1], limit=3)
        self.differ([A, B], [("z", 1), C], keys=[1], limit=2)

    def test_values_are_tied_to_their_rows(self):
        self.differ([("a", 1.0), ("b", 2.0)], [("a", 2.0), ("b", 1.0)])
        self.differ([A, A, B], [A, B, B])
        self.differ([A], [A, A])

    def test_one_wrong_value_among_many(self):
        rows = [(str(k), k + 0.5) for k in range(50_000)]
        self.differ(rows, [*rows[1:], ("0", 0.500001)])

    def test_numbers(self):
        self.same([("a", 0.1 + 0.2)], [("a", 0.3)])
        self.same([("a", float("nan"))], [("a", float("nan"))])
        self.same([("a", Decimal("0.3333"))], [("a", 1 / 3)])
        self.same([("a", 100)], [("a", 102)], tolerance=0.05)
        self.differ([("a", 2**60)], [("a", 2**60 + 1)])
        for wrong in (None, float("nan"), float("inf")):
            self.differ([("a", 0.0), ("b", 1.0)], [("a", wrong), ("b", 1.0)])
            self.differ([("a", wrong), ("b", 1.0)], [("a", 0.0), ("b", 1.0)])


if __name__ == "__main__":
    unittest.main()
