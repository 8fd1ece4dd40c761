import { expect } from "chai";
import fc from "fast-check";
import { RowEncoder } from "#engine/columns/keys/row-encoder.js";
import { sortedRows } from "#engine/columns/sort.js";
import { concat } from "#engine/columns/combine.js";
import { slice } from "#engine/columns/take.js";
import { fromValues, toValues } from "#engine/columns/values.js";
import { comparator } from "#engine/types/compare.js";
import { parseType } from "#engine/types/type-name.js";
import { toExact } from "#engine/types/value.js";

const edges = [
  0n,
  1n,
  -1n,
  2n ** 24n,
  2n ** 32n,
  2n ** 53n - 1n,
  2n ** 53n,
  -(2n ** 53n),
  2n ** 63n - 1n,
];
const whole = fc.constantFrom(...edges.map(toExact));
const text = fc.constantFrom("", "a", "ab", "abcdefgh1", "abcdefgh2", "a\0", "😀", "\uff5e");
const VALUES = {
  Int64: whole,
  "Decimal128(38, 0)": fc.oneof(whole, fc.constant(10n ** 30n)),
  Float64: fc.constantFrom(0, 0.5, -0.5, 3, 1e300, NaN, Infinity, -Infinity),
  Boolean: fc.boolean(),
  Utf8: text,
  "List(Utf8)": fc.array(fc.option(text), { maxLength: 2 }),
  "Struct(a: Int64)": fc.tuple(fc.option(whole)),
};

/** Some columns' types, and rows of their values. */
const tables = fc
  .array(fc.constantFrom(...Object.keys(VALUES)), { minLength: 1, maxLength: 3 })
  .chain((names) =>
    fc.record({
      types: fc.constant(names.map(parseType)),
      rows: fc.array(fc.tuple(...names.map((name) => fc.option(VALUES[name]))), {
        maxLength: 40,
        size: "max",
      }),
    }),
  );

const columnsOf = (types, rows) =>
  types.map((type, k) =>
    fromValues(
      type,
      rows.map((row) => row[k]),
    ),
  );
const check = (...args) => fc.assert(fc.property(...args), { seed: 2, numRuns: 300 });

describe("key columns", () => {
  it("are numbered in order of first appearance, across batches and layouts", () => {
    check(tables, fc.nat(40), ({ types, rows }, cut) => {
      const same = (a, b) => types.every((type, k) => comparator(type)(a[k], b[k]) === 0);
      const distinct = rows.filter((row, i) => rows.findIndex((other) => same(row, other)) === i);
      const expected = rows.map((row) => distinct.findIndex((other) => same(row, other)));
      const encoder = new RowEncoder(types);
      const encode = (part, insert) => [
        ...encoder.encode(columnsOf(types, part), part.length, insert),
      ];

      expect(encode(rows.slice(0, cut), true)).to.deep.equal(expected.slice(0, cut));
      const known = encoder.size;
      expect(encode(rows, false)).to.deep.equal(expected.map((id) => (id < known ? id : -1)));
      expect(encode(rows.slice(cut), true)).to.deep.equal(expected.slice(cut));
    });
  });

  it("keep their numbers when the tables outgrow direct indexing", () => {
    const types = ["Int64", "Utf8", "Float64"].map(parseType);
    const rows = Array.from({ length: 6000 }, (_, i) => [i * 7919 - 1e6, `k${i % 4000}`, i / 8]);
    const encoder = new RowEncoder(types);
    for (const length of [10, 100, 3000, 6000, 6000]) {
      const ids = encoder.encode(columnsOf(types, rows.slice(0, length)), length);
      expect(ids.every((id, i) => id === i)).to.equal(true);
    }
  });

  it("sort as a stable comparison sort does", () => {
    const orders = fc.array(fc.record({ descending: fc.boolean(), nullsFirst: fc.boolean() }), {
      minLength: 3,
      maxLength: 3,
    });
    check(tables, orders, ({ types, rows }, keys) => {
      const compare = (a, b) =>
        types.reduce((order, type, k) => {
          const { descending, nullsFirst } = keys[k];
          return (
            order ||
            comparator(type, nullsFirst !== descending)(rows[a][k], rows[b][k]) *
              (descending ? -1 : 1)
          );
        }, 0);
      expect([...sortedRows(columnsOf(types, rows), keys, rows.length)]).to.deep.equal(
        [...rows.keys()].sort(compare),
      );
    });
  });

  it("are unchanged by slicing and joining", () => {
    check(tables, fc.nat(40), ({ types: [type], rows }, at) => {
      const values = rows.map((row) => row[0]);
      const cut = Math.min(at, values.length);
      const parts = [
        fromValues(type, values.slice(0, cut)),
        slice(fromValues(type, values), cut, values.length),
      ];
      expect(toValues(concat(type, parts))).to.deep.equal(values);
    });
  });
});
