import { expect } from "chai";
import fc from "fast-check";
import { RowEncoder } from "#engine/columns/keys/row-encoder.js";
import { sortedRows } from "#engine/columns/sort.js";
import { concat } from "#engine/columns/combine.js";
import { slice, take } from "#engine/columns/take.js";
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
  it("are numbered alike when all batches share a pool without duplicates", () => {
    const picks = fc.array(fc.array(fc.tuple(fc.nat(3), fc.nat(3)), { maxLength: 8 }), {
      maxLength: 6,
    });
    check(picks, fc.integer({ min: 1, max: 2 }), fc.boolean(), (batches, width, hasNull) => {
      const words = fromValues(parseType("Utf8"), ["a", "b", "c", hasNull ? null : "d"]);
      words.pool.distinct = true;
      const encoder = new RowEncoder(Array(width).fill(words.type));
      const seen = [];
      for (const rows of batches) {
        const keys = rows.map((row) => String(row.slice(0, width)));
        const columns = [0, 1].map((k) =>
          take(
            words,
            Int32Array.from(rows, (row) => row[k]),
          ),
        );
        const encode = (insert) => [...encoder.encode(columns, rows.length, insert)];
        expect(encode(false)).to.deep.equal(keys.map((key) => seen.indexOf(key)));
        seen.push(...new Set(keys.filter((key) => !seen.includes(key))));
        expect(encode(true)).to.deep.equal(keys.map((key) => seen.indexOf(key)));
      }
    });
  });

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

  it("keep their numbers as the range of the values moves, widens and fills up", () => {
    const starts = fc.constantFrom(0, -50, 9e4, 3e5, -2e5, 2 ** 40, 2 ** 53 - 2e5, 0.5);
    const batch = fc.tuple(
      starts,
      fc.constantFrom(1, 3, -7),
      fc.constantFrom(1, 40, 40, 30_000),
      fc.boolean(),
    );
    const agrees = (name, batches) => {
      const [type, expected] = [parseType(name), new Map()];
      const encoder = new RowEncoder([type]);
      return batches.every(([start, step, length, insert]) => {
        const first = name === "Int64" ? Math.trunc(start) : start;
        const values = Array.from({ length }, (_, i) => (i % 9 === 8 ? null : first + i * step));
        for (const value of insert ? values : [])
          if (!expected.has(value)) expected.set(value, expected.size);
        const ids = encoder.encode([fromValues(type, values)], length, insert);
        return values.every((value, i) => ids[i] === (expected.get(value) ?? -1));
      });
    };
    const property = fc.property(
      fc.constantFrom("Int64", "Float64"),
      fc.array(batch, { minLength: 4 }),
      agrees,
    );
    const hashedThenDense = [
      [3e5, 1, 1, true],
      [0, 1, 40, true],
      ...Array(4).fill([0, 3, 30_000, true]),
      [3e5, -7, 40, false],
    ];
    fc.assert(property, {
      seed: 2,
      numRuns: 40,
      examples: [
        ["Int64", hashedThenDense],
        ["Float64", hashedThenDense],
      ],
    });
  });

  it("sort many rows, with long ties and long common prefixes", () => {
    const rows = Array.from({ length: 70_000 }, (_, i) => [
      `${"prefix".repeat(i % 4)}${(i * 31) % 500}`,
      Math.sin(i % 9000) * 10 ** (i % 5),
    ]);
    const orders = [false, true].map((descending) => ({ descending, nullsFirst: false }));
    for (const from of [0, 1]) {
      const columns = columnsOf(["Utf8", "Float64"].map(parseType), rows).slice(from);
      const byText = (a, b) => (from === 1 || a === b ? 0 : a < b ? -1 : 1);
      const expected = [...rows.keys()].sort(
        (a, b) => byText(rows[a][0], rows[b][0]) || rows[b][1] - rows[a][1],
      );
      const found = sortedRows(columns, orders.slice(from), rows.length);
      expect(found.findIndex((row, i) => row !== expected[i])).to.equal(-1);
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
