import { expect } from "chai";
import fc from "fast-check";
import { slice } from "#engine/columns/take.js";
import { withNulls } from "#engine/columns/validity.js";
import { toValues } from "#engine/columns/values.js";
import { ExecutionError, PlanError } from "#engine/errors.js";
import { castColumn } from "#engine/cast/index.js";
import { parseType } from "#engine/types/type-name.js";
import { toExact } from "#engine/types/value.js";
import { asText, column, parsed } from "../functions/operators/apply.js";

const cast = (source, type, safe) => toValues(castColumn(source, parseType(type), safe));

describe("a cast that fails", () => {
  const failures = [
    ["Utf8", "1.5", "Int32", 'Cannot cast "1.5" from Utf8 to Int32: it is not a whole number'],
    ["Utf8", "300", "Int8", 'Cannot cast "300" from Utf8 to Int8: it is out of range'],
    ["Utf8", "2023-02-29", "Date32", "it is not a date such as"],
    ["Utf8", "2024-03-31 02:30:00", 'Timestamp(s, "Europe/Paris")', "skip or repeat"],
    ["Utf8", "\u001b[2J", "Boolean", '"\\u001b[2J"'],
    ["Float64", NaN, "Int64", "Cannot cast NaN from Float64 to Int64"],
    [
      "Decimal128(5, 2)",
      99999,
      "Decimal128(4, 1)",
      "999.99 from Decimal128(5, 2) to Decimal128(4, 1)",
    ],
    ["Binary", Uint8Array.of(0xff), "Utf8", "ff from Binary to Utf8: it is not valid UTF-8"],
    ["Interval", [1, 0, 0], "Duration(s)", "1 mons"],
  ];

  for (const [from, value, to, message] of failures) {
    it(`from ${from} to ${to} names the value, or gives null if safe`, () => {
      const source = column(from, [null, value]);
      expect(() => cast(source, to)).to.throw(ExecutionError, message);
      expect(cast(source, to, true)).to.deep.equal([null, null]);
      expect(cast(withNulls(source, Uint8Array.of(0, 0)), to)).to.deep.equal([null, null]);
    });
  }

  it("is refused at once for types that have none, and for an unknown zone", () => {
    expect(() => cast(column("Boolean", []), "Date32")).to.throw(PlanError, "Boolean to Date32");
    expect(() => parsed('Timestamp(s, "Mars/Olympus")', [])).to.throw(PlanError, "Mars/Olympus");
  });
});

describe("a nested cast", () => {
  it("ignores the items of rows that are null or sliced away", () => {
    const lists = column("List(Utf8)", [["x"], ["1", null], ["y"]]);
    const visible = withNulls(slice(lists, 1, 3), Uint8Array.of(1, 0));
    expect(cast(visible, "List(Int8)")).to.deep.equal([[1, null], null]);
  });

  it("ignores the fields of a null struct", () => {
    const structs = withNulls(column("Struct(a Utf8)", [["x"], ["2"]]), Uint8Array.of(0, 1));
    expect(cast(structs, "Struct(b Int8, a Int8)")).to.deep.equal([null, [null, 2]]);
  });

  it("converts a map's keys and values", () => {
    const maps = column("Map(Int64, Utf8)", [
      [
        [1, "2"],
        [3, "x"],
      ],
    ]);
    expect(cast(maps, "Map(Utf8, Int8)", true)).to.deep.equal([
      [
        ["1", 2],
        ["3", null],
      ],
    ]);
  });
});

describe("a value written as text reads back", () => {
  const int64 = fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n).map(toExact);
  const arbitraries = {
    Int64: int64,
    Float64: fc.double(),
    Float32: fc.float(),
    "Decimal128(38, 7)": fc.bigInt(1n - 10n ** 38n, 10n ** 38n - 1n).map(toExact),
    Date32: fc.integer({ min: -9_000_000, max: 9_000_000 }),
    "Time64(ns)": fc.integer({ min: 0, max: 86_400e9 - 1 }),
    "Timestamp(ns)": int64,
    'Timestamp(ms, "America/St_Johns")': fc.integer({ min: 0, max: 4e12 }),
    Interval: fc.tuple(fc.integer(), fc.integer(), int64),
  };

  for (const [type, arbitrary] of Object.entries(arbitraries)) {
    it(`as ${type}`, () => {
      const property = fc.property(fc.array(arbitrary), (values) => {
        expect(cast(column("Utf8", asText(column(type, values))), type)).to.deep.equal(values);
      });
      fc.assert(property, { seed: 3, numRuns: 60 });
    });
  }
});
