import { gunzipSync } from "node:zlib";
import { expect } from "chai";
import fc from "fast-check";
import { take } from "#engine/columns/take.js";
import { fromValues } from "#engine/columns/values.js";
import { encodeText } from "#engine/sinks/text/encode.js";
import { csvFormatter, jsonFormatter } from "#engine/sinks/text/spelling.js";
import { parseType } from "#engine/types/type-name.js";
import { exactRange, toExact } from "#engine/types/value.js";

const CSV = { format: "csv", delimiter: ",", quote: '"', nullValue: "", isForSpreadsheet: false };
const STYLES = [
  CSV,
  { ...CSV, delimiter: "\t", nullValue: "NA" },
  { ...CSV, delimiter: "-", quote: "'" },
  { ...CSV, isForSpreadsheet: true },
  { format: "json", isArray: false },
];

const whole = (min, max) => fc.bigInt(BigInt(min), BigInt(max)).map(toExact);
const anySize = fc.integer({ min: 0, max: 52 }).chain((bits) => whole(-(2 ** bits), 2 ** bits));
const units = [..."ab ,;|\"'\\\n\r\t\b\f\v\0\x1f\x7fé😀\ufeff=-", "NA", "0123456789abcdef"];
const VALUES = {
  Utf8: fc.string({ unit: fc.constantFrom(...units), maxLength: 5 }),
  Boolean: fc.boolean(),
  Int64: anySize,
  "Decimal128(18, 0)": anySize,
  "Decimal128(18, 2)": anySize,
  "Decimal128(38, 37)": anySize,
  UInt64: whole(...exactRange(parseType("UInt64"))),
  "Timestamp(ns)": whole(-(2n ** 63n), 2n ** 63n - 1n),
  "Timestamp(ms)": anySize.map((ticks) => ticks - (ticks % 500)),
  'Timestamp(us, "UTC")': anySize,
  'Timestamp(s, "America/St_Johns")': whole(-(2 ** 32), 2 ** 32),
  Date32: fc.oneof(whole(-800_000, 3_000_000), whole(-(2 ** 31), 2 ** 31 - 1)),
  Float32: fc.float(),
  Float64: fc.double(),
};

function encode(type, column, style, more) {
  const options = {
    fields: [{ name: "v", type }],
    style,
    isFirst: true,
    isGzipped: false,
    ...more,
  };
  return Buffer.from(
    encodeText({ length: column.length, columns: [column] }, structuredClone(options)),
  );
}

/** The same by the formatters that casts use, a string a value. */
function reference(type, values, style) {
  if (style.format === "json")
    return values.map((value) => `{"v":${jsonFormatter(type)(value)}}\n`).join("");
  const format = csvFormatter(type, style, true);
  const absent = style.nullValue || (type.kind === "utf8" ? "" : style.quote.repeat(2));
  const end = style.isForSpreadsheet ? "\r\n" : "\n";
  return values.map((value) => (value === null ? absent : format(value)) + end).join("");
}

describe("the encoder of CSV and JSON", () => {
  for (const [name, value] of Object.entries(VALUES)) {
    it(`spells ${name} as a cast does`, () => {
      const type = parseType(name);
      const values = fc.sample(fc.option(value), { seed: 5, numRuns: 400 });
      for (const style of STYLES)
        expect(String(encode(type, fromValues(type, values), style))).to.equal(
          reference(type, values, style),
        );
    });
  }

  for (const [name, round, count] of [
    ["Float64", Number, 20_000],
    ["Float32", Math.fround, 3000],
  ])
    it(`gives ${name} its shortest digits`, () => {
      const type = parseType(name);
      let values = [];
      for (let k = 1; k < count; k++) {
        const scale = 10 ** ((k % 22) - 6);
        values.push(Math.sin(k) * scale, Number((Math.cos(k) * scale).toPrecision((k % 17) + 1)));
        values.push(
          2 ** ((k % 70) - 18) * (1 + ((k % 3) - 1) * 2 ** -52),
          2 ** (40 + (k % 10)) + k / 64,
        );
      }
      values = values.map(round);
      const texts = String(encode(type, fromValues(type, values), CSV)).split("\n");
      const format = csvFormatter(type, CSV, true);
      expect(values.filter((each, row) => texts[row] !== format(each))).to.eql([]);
    });

  it("takes a few rows of a large pool, and more text than its buffer holds", () => {
    const type = parseType("Utf8");
    const texts = Array.from({ length: 5000 }, (_, k) => `t${k}`).with(7, "x".repeat(3e6));
    for (const rows of [
      [4999, 0, 2500],
      [4000, 4001],
      [7, 7, 7, 7, 8],
    ]) {
      const column = take(fromValues(type, texts), Int32Array.from(rows));
      expect(
        String(encode(type, column, CSV)) === rows.map((row) => `${texts[row]}\n`).join(""),
      ).to.equal(true);
    }
  });

  it("makes gzip members that join into one file", () => {
    const type = parseType("Int64");
    const members = [true, false].map((isFirst) =>
      encode(
        type,
        fromValues(type, [1]),
        { format: "json", isArray: true },
        { isFirst, isGzipped: true },
      ),
    );
    expect(String(gunzipSync(Buffer.concat(members)))).to.equal('\n{"v":1},\n{"v":1}');
  });
});
