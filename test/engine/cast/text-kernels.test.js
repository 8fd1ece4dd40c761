import { expect } from "chai";
import fc from "fast-check";
import { valueFormatter } from "#engine/cast/format-value.js";
import { castColumn } from "#engine/cast/index.js";
import { fromAnyText } from "#engine/cast/text.js";
import { fromValues, toValues } from "#engine/columns/values.js";
import { BINARY, UTF8 } from "#engine/types/data-type.js";
import { parseType } from "#engine/types/type-name.js";
import { toExact } from "#engine/types/value.js";

// The casts that take a string at a time are checked against DataFusion, and are the reference here.

const numRuns = Number(process.env.RUNS ?? 300);
const sample = (arbitrary) => [null, ...fc.sample(arbitrary, { seed: 11, numRuns })];
const signed = (bits) =>
  fc
    .integer({ min: 1, max: bits })
    .chain((n) => fc.bigInt(-(2n ** BigInt(n)), 2n ** BigInt(n) - 1n))
    .map(toExact);
const fraction = fc
  .integer()
  .chain((high) => fc.integer().map((low) => (high + low / 2 ** 32) / 2 ** 31));
const double = fc.oneof(
  fc.double(),
  fc.tuple(fraction, fc.integer({ min: -7, max: 17 })).map(([x, power]) => x * 10 ** power),
  fc.tuple(fc.integer(), fc.nat(12)).map(([digits, places]) => digits / 10 ** places),
  fc.integer({ min: -30, max: 60 }).map((power) => 2 ** power),
);

const VALUES = {
  Int8: signed(7),
  UInt32: fc.nat(),
  Int64: signed(63),
  UInt64: fc.bigInt(0n, 2n ** 64n - 1n).map(toExact),
  Float64: double,
  Float32: double.map(Math.fround),
  "Decimal128(10, 3)": signed(33),
  "Decimal128(30, 18)": signed(70),
  Boolean: fc.boolean(),
  Date32: signed(24),
  Date64: signed(45),
  "Time32(s)": fc.nat(86_399),
  "Time64(us)": fc.maxSafeNat().map((n) => n % 86_400e6),
  "Timestamp(s)": signed(40),
  "Timestamp(ns)": signed(63),
  'Timestamp(us, "UTC")': signed(56),
  'Timestamp(ms, "Asia/Kolkata")': signed(43),
};

/** Text with a character changed, added or dropped. */
function damaged(texts) {
  const edits = fc.sample(fc.tuple(fc.nat(), fc.nat(1), fc.constantFrom(..."0169-+.:eTZ é", "")), {
    seed: 3,
    numRuns: texts.length,
  });
  return edits.map(([place, dropped, added], row) => {
    const at = place % (texts[row].length + 1);
    return texts[row].slice(0, at) + added + texts[row].slice(at + dropped);
  });
}

describe("the kernels that cast text", () => {
  for (const [name, arbitrary] of Object.entries(VALUES)) {
    it(`print and parse ${name} as the general way does`, () => {
      const [type, values] = [parseType(name), sample(arbitrary)];
      const texts = values.map((value) => (value === null ? null : valueFormatter(type)(value)));
      expect(toValues(castColumn(fromValues(type, values), UTF8))).to.deep.equal(texts);

      const others = [
        "",
        "-",
        "-0",
        "+7",
        "1e3",
        ".5",
        "5.",
        "300",
        "2023-02-29",
        "2024-02-29 01:02:03.1234567891-02:30",
      ];
      const column = fromValues(UTF8, [...texts, ...damaged(texts.slice(1)), ...others]);
      expect(toValues(castColumn(column, type, true))).to.deep.equal(
        toValues(fromAnyText(type)(column)),
      );
    });
  }

  it("refuse bytes that are UTF-8 only when joined", () => {
    const halves = fromValues(BINARY, [
      Uint8Array.of(0x61, 0xc3),
      Uint8Array.of(0xa9),
      Uint8Array.of(0x62),
    ]);
    expect(toValues(castColumn(halves, UTF8, true))).to.deep.equal([null, null, "b"]);
  });
});
