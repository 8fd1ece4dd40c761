import { expect } from "chai";
import fc from "fast-check";
import { SessionContext } from "fusebook";
import { toValues } from "#engine/columns/values.js";
import { Block } from "#engine/sources/csv/block.js";
import { fieldParser } from "#engine/sources/csv/column-spec.js";
import { NONE } from "#engine/sources/csv/dialect.js";
import { Scanner, TAGS } from "#engine/sources/json/scanner.js";
import { valuesOf } from "#engine/sources/text/fields.js";
import { parseType } from "#engine/types/type-name.js";
import { rowsOf } from "./scratch.js";

const RUNS = 600;
const matching = (pattern) => fc.stringMatching(pattern, { size: "max" });
const sample = (values) => fc.sample(values, { seed: 3, numRuns: RUNS });

/** Texts, and each again with one character lost or replaced. */
function withSlips(texts) {
  const slip = (text, k) => {
    const at = (k * 7) % text.length;
    return text.slice(0, at) + ["", ..."09-.:/e+x"][k % 10] + text.slice(at + 1);
  };
  return [...texts, ...texts.map(slip)].filter(Boolean);
}

describe("the kernels that read fields", () => {
  const moment =
    /^(\d{4}-(0\d|1[012])-[0-3]\d|[12]?\d\/1?\d\/(19|20)\d\d)[T ][012]?\d:[0-5]\d(:[0-5]\d(\.\d{1,3}0{0,7}|\.\d{9})?)?(Z| [AP]M|[+-][01]\d(:?[03]0)?)?$/;
  const floats = fc.oneof(
    matching(/^-?(0|[1-9]\d{0,17})(\.0{0,5}\d{1,18})?([eE][+-]?[012]?\d)?$/),
    fc.integer().map((k) => String(Math.sin(k) * 10 ** (k % 9))),
    fc.integer({ min: -9, max: 50 }).map((k) => (2 ** k * (1 - 2 ** -53)).toPrecision(18)),
  );
  const cases = [
    ["Int64", matching(/^-?[1-9]\d{0,14}$/)],
    ["Int64", matching(/^-?[1-9]\d{0,19}$/)],
    ["Int16", matching(/^-?\d{1,5}$/)],
    ["Float64", floats],
    ["Decimal128(12, 3)", matching(/^-?(0|[1-9]\d{0,9})(\.\d{1,4})?$/)],
    ["Date32", matching(/^(\d\d[04][048]-0[1-4]-[23][0189]|[123]?\d\.1?\d\.\d{4}|\d{4}\/\d\/\d)$/)],
    ...["s", "ms", "us", "ns"].map((unit) => [`Timestamp(${unit})`, matching(moment)]),
  ];
  cases.forEach(([name, texts], k) => {
    it(`agree with the general parser on ${name}`, () => {
      const dateOrder = k % 2 ? "dmy" : "mdy";
      const spec = {
        type: parseType(name),
        isInferred: !name.startsWith("Decimal"),
        decimal: ".",
        thousands: "",
        dateOrder,
      };
      const parse = fieldParser(spec);
      const cells = withSlips(sample(texts));
      const dialect = { delimiter: 44, quote: 34, escape: NONE, comment: NONE, trim: false };
      const block = new Block(Buffer.from(cells.join("\n")), "file", dialect);
      block.selectRows({ width: 1, truncatedRows: false, keepEmptyRows: true });
      block.selectColumn(0);
      let left = 0;
      const column = valuesOf(block, spec, (row) => (left++, parse(cells[row]) ?? null));
      const values = toValues(column);
      expect(cells.filter((cell, row) => !Object.is(values[row], parse(cell) ?? null))).to.eql([]);
      expect(cells.length - left).to.be.above(RUNS / 20);
    });
  });
});

describe("the JSON scanner", () => {
  const text = fc.string({
    unit: fc.constantFrom(...'a"\\/\n\t\0}{],:é€😀', "0123456789"),
    maxLength: 6,
  });
  const optional = (value) => fc.option(value, { freq: 4 });
  const record = fc.record(
    {
      n: optional(fc.maxSafeInteger()),
      'é"': optional(text),
      "a key of over sixteen bytes": optional(
        fc.double({ noNaN: true, noDefaultInfinity: true, min: 0 }),
      ),
      at: optional(fc.record({ b: optional(fc.boolean()), tags: optional(fc.array(text)) })),
      other: fc.jsonValue({ maxDepth: 2 }),
    },
    { requiredKeys: [] },
  );
  const schema = {
    n: "Int64",
    'é"': "Utf8",
    "a key of over sixteen bytes": "Float64",
    at: "Struct(b: Boolean, tags: List(Utf8))",
  };
  const toAscii = (json) =>
    json.replace(/[^\0-\x7f]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
  const takenOf = (json) => {
    const scanner = new Scanner(Buffer.byteLength(json));
    scanner.bytes.write(json);
    scanner.expect({ name: "", tags: TAGS });
    return scanner.scan();
  };

  it("reads what JSON.parse does", async () => {
    const records = sample(record).map((each, k) =>
      k % 3 ? each : Object.fromEntries(Object.entries(each).reverse()),
    );
    const lines = records.map((each) => JSON.stringify(each)).join("\n");
    expect(takenOf(lines)).to.equal(Math.min(records.length, 16_384));
    const expected = JSON.parse(JSON.stringify(records)).map((each) =>
      Object.keys(schema).map((key) => each[key] ?? null),
    );
    for (const json of [lines, toAscii(lines), JSON.stringify(records, null, 1)])
      expect(await rowsOf(new SessionContext().readJson(Buffer.from(json), { schema }))).to.eql(
        expected,
      );
  });

  it("takes no record that JSON.parse refuses, but for trailing commas", () => {
    const isJson = (json) => {
      try {
        return !!JSON.parse(json.replace(/,(?=[\]}])/g, ""));
      } catch {
        return false;
      }
    };
    const value = fc.record({
      a: fc.array(fc.oneof(fc.double({ noNaN: true }), fc.boolean(), fc.constant("s"))),
    });
    const texts = withSlips(sample(value).map((each) => JSON.stringify(each)));
    expect(texts.filter((json) => (takenOf(json) === 1) !== isJson(json))).to.eql([]);
  });
});
