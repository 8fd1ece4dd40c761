import * as arrow from "apache-arrow";
import { expect } from "chai";
import { rowsOf } from "#renderers/values/cell.js";
import { jsValue } from "#renderers/values/js-value.js";
import { plainText, printCell } from "#renderers/values/tokens.js";
import { typeName } from "#renderers/values/type-name.js";
import { listOf, rawVector, tableOf } from "../tables.js";

const { Field, Int32, Utf8, vectorFromArray: vector } = arrow;
const field = (name, type) => new Field(name, type, true);
const big = (...values) => BigInt64Array.from(values);
const words = (...values) => new Uint32Array(big(...values).buffer);
const long = "more than twelve bytes";
const entries = new arrow.Struct([new Field("key", new Utf8()), field("value", new Int32())]);

function union(Type, extra) {
  const type = new Type([4, 7], [field("n", new Int32()), field("s", new Utf8())]);
  const children = [vector([1, 2], new Int32()).data[0], vector(["a", "b"], new Utf8()).data[0]];
  const typeIds = Int8Array.of(4, 7);
  return arrow.makeVector(arrow.makeData({ type, length: 2, typeIds, children, ...extra }));
}

// A type's name, a column of it, and the text of each value.
const columns = [
  ["Null", vector([null, null], new arrow.Null()), ["", ""]],
  ["Boolean", vector([true, false, null]), ["true", "false", ""]],
  ["Int64", vector([1n, 9007199254740993n]), ["1", "9007199254740993"]],
  ["UInt64", vector([0n, 2n ** 64n - 1n], new arrow.Uint64()), ["0", "18446744073709551615"]],
  ["Float16", vector([1, 0.5], new arrow.Float16()), ["1", "0.5"]],
  ["Float32", vector([0.1, 2], new arrow.Float32()), ["0.1", "2.0"]],
  [
    "Decimal128(38, 2)",
    rawVector(new arrow.Decimal(2, 38, 128), words(-5n, -1n, 1n, 1n), 2),
    ["-0.05", "184467440737095516.17"],
  ],
  [
    "Decimal256(50, 1)",
    rawVector(new arrow.Decimal(1, 50, 256), words(7n, 0n, 0n, 0n, 0n, 0n, -1n, -1n), 2),
    ["0.7", "-34028236692093846346337460743176821145.6"],
  ],
  ["Utf8", vector(["\ufeffa", "é", null], new Utf8()), ["\ufeffa", "é", ""]],
  ["LargeUtf8", vector(["a", "bc"], new arrow.LargeUtf8()), ["a", "bc"]],
  ["Utf8View", vector(["short", long], new arrow.Utf8View()), ["short", long]],
  [
    "Binary",
    vector([Uint8Array.of(97, 0), Uint8Array.of(255)], new arrow.Binary()),
    ["6100", "ff"],
  ],
  [
    "FixedSizeBinary(2)",
    rawVector(new arrow.FixedSizeBinary(2), Uint8Array.of(1, 2, 3, 4), 2),
    ["0102", "0304"],
  ],
  ["Date32", rawVector(new arrow.DateDay(), Int32Array.of(0, 19782)), ["1970-01-01", "2024-02-29"]],
  [
    "Date64",
    rawVector(new arrow.DateMillisecond(), big(0n, 86_400_000n)),
    ["1970-01-01T00:00:00", "1970-01-02T00:00:00"],
  ],
  ["Time32(s)", rawVector(new arrow.TimeSecond(), Int32Array.of(0, 61)), ["00:00:00", "00:01:01"]],
  [
    'Timestamp(ns, "Asia/Tokyo")',
    rawVector(new arrow.TimestampNanosecond("Asia/Tokyo"), big(0n, 1709164800000000001n)),
    ["1970-01-01T09:00:00+09:00", "2024-02-29T09:00:00.000000001+09:00"],
  ],
  [
    "Duration(ms)",
    rawVector(new arrow.DurationMillisecond(), big(0n, 61_500n)),
    ["0 days 0 hours 0 mins 0.000 secs", "0 days 0 hours 1 mins 1.500 secs"],
  ],
  [
    "Interval(MonthDayNano)",
    rawVector(new arrow.IntervalMonthDayNano(), Int32Array.of(1, 2, 0, 0, 0, 0, -1, -1), 2),
    ["1 mons 2 days", "-0.000000001 secs"],
  ],
  [
    "Interval(DayTime)",
    rawVector(new arrow.IntervalDayTime(), Int32Array.of(1, 0, 0, 1500), 2),
    ["1 days", "1.500 secs"],
  ],
  ["List(Utf8)", listOf(new Utf8(), [[], [null, "Rock"], null]), ["[]", "[, Rock]", ""]],
  [
    "FixedSizeList(2 x Int32)",
    vector(
      [
        [1, 2],
        [3, null],
      ],
      new arrow.FixedSizeList(2, field("item", new Int32())),
    ),
    ["[1, 2]", "[3, ]"],
  ],
  [
    "Struct(a: Float64, b: Boolean)",
    vector(
      [{ a: 1, b: true }, { a: 2, b: false }, null],
      new arrow.Struct([field("a", new arrow.Float64()), field("b", new arrow.Bool())]),
    ),
    ["{a: 1.0, b: true}", "{a: 2.0, b: false}", ""],
  ],
  [
    "Map(Utf8, Int32)",
    vector(
      [
        new Map(),
        new Map([
          ["a", 1],
          ["b", null],
        ]),
      ],
      new arrow.Map_(new Field("e", entries)),
    ),
    ["{}", "{a: 1, b: }"],
  ],
  ["Dictionary(Int32, Utf8)", vector(["x", "y", null, "x"]), ["x", "y", "", "x"]],
  ["Union(n: Int32, s: Utf8)", union(arrow.SparseUnion), ["{n=1}", "{s=b}"]],
  [
    "Union(n: Int32, s: Utf8)",
    union(arrow.DenseUnion, { valueOffsets: Int32Array.of(1, 0) }),
    ["{n=2}", "{s=a}"],
  ],
];

const cellsOf = (column) => Array.from(rowsOf(tableOf({ column })), ([cell]) => cell);
const texts = (column, limit) => cellsOf(column).map((cell) => plainText(printCell(cell, limit)));

describe("reading Arrow's buffers", () => {
  for (const [name, column, expected] of columns) {
    it(`prints ${name}, whole, sliced and in several batches`, () => {
      expect(typeName(column.type)).to.equal(name);
      expect(texts(column)).to.deep.equal(expected);
      expect(texts(column.slice(1))).to.deep.equal(expected.slice(1));
      expect(texts(column.concat(column))).to.deep.equal([...expected, ...expected]);
    });
  }

  it("prints 2024-02-29 as that day in every unit", () => {
    [1n, 1_000n, 1_000_000n, 1_000_000_000n].forEach((perSecond, unit) => {
      const column = rawVector(new arrow.Timestamp(unit), big(1709164800n * perSecond));
      expect(texts(column)).to.deep.equal(["2024-02-29T00:00:00"]);
    });
  });

  it("cuts text between characters, and never inside a number", () => {
    expect(texts(["😀😀😀😀", "😀😀😀"], 3)).to.deep.equal(["😀😀😀…", "😀😀😀"]);
    expect(texts(listOf(new Int32(), [[12345, 6]]), 3)).to.deep.equal(["[12345…"]);
  });

  it("gives formatters plain values, with a bigint only where it is needed", () => {
    const values = (column) => cellsOf(column).map(jsValue);
    expect(values([1n, 9007199254740993n, null])).to.deep.equal([1, 9007199254740993n, null]);
    expect(values([{ a: 1.5, b: true }])).to.deep.equal([{ a: 1.5, b: true }]);
    expect(values(listOf(new Utf8(), [["a", null]]))).to.deep.equal([["a", null]]);
    expect(values(rawVector(new arrow.TimestampNanosecond(), big(-1n)))).to.deep.equal([
      new Date(-1),
    ]);
  });
});
