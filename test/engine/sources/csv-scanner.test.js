import { expect } from "chai";
import { parse } from "csv-parse/sync";
import fc from "fast-check";
import { SessionContext } from "fusebook";
import { toValues } from "#engine/columns/values.js";
import { Block, lastRowEnd, wholeRows } from "#engine/sources/csv/block.js";
import { NONE } from "#engine/sources/csv/dialect.js";
import { openSource } from "#engine/sources/open.js";
import { Stores } from "#engine/storage/locate.js";
import { stringsOf } from "#engine/sources/text/fields.js";
import { decodedRuns } from "#engine/sources/text/runs.js";
import { lines, useScratch } from "./scratch.js";

const DIALECT = { delimiter: 44, quote: 34, escape: NONE, comment: NONE, trim: false };
const RUNS = { seed: 7, numRuns: 300 };

function scan(bytes, dialect = DIALECT, ending = "file") {
  const block = new Block(bytes, ending, dialect);
  block.selectRows({ width: 3, truncatedRows: false, keepEmptyRows: true });
  const columns = [0, 1, 2].map(
    (column) => (block.selectColumn(column), toValues(stringsOf(block))),
  );
  return columns[0].map((_, row) => columns.map((values) => values[row]));
}

function reference(text) {
  const cast = (value, { quoting }) => (value === "" && !quoting ? null : value);
  return parse(text, { relax_quotes: true, record_delimiter: ["\r\n", "\n", "\r"], cast });
}

const textOf = (...units) => fc.string({ unit: fc.constantFrom(...units), maxLength: 25 });
const bare = textOf("a", "b", " ", "é", "😀", "\0", "0123456789");
const quoted = textOf("a", '""', ",", "\n", "\r", "é", "0123456789").map((text) => `"${text}"`);
const stray = fc.oneof(
  bare.map((text) => `x"${text}`),
  bare.map((text) => `"a,"x${text}`),
);
const tableOf = (field) =>
  fc
    .array(fc.tuple(field, field, field, fc.constantFrom("\n", "\r\n", "\r")), { maxLength: 20 })
    .map((rows) => rows.map(([a, b, c, end]) => `${a},${b},${c}${end}`).join(""));

describe("the CSV scanner", () => {
  const scratch = useScratch();

  it("equals csv-parse on regular text, by both of its paths", () => {
    const property = fc.property(tableOf(fc.oneof(bare, quoted)), (text) => {
      const expected = reference(text);
      expect(scan(Buffer.from(text))).to.eql(expected);
      // A comment character rules out the SIMD path.
      expect(scan(Buffer.from(text), { ...DIALECT, comment: 35 })).to.eql(expected);
    });
    fc.assert(property, RUNS);
  });

  it("equals csv-parse on stray quotes", () => {
    const property = fc.property(tableOf(fc.oneof(bare, quoted, stray)), (text) => {
      expect(scan(Buffer.from(text))).to.eql(reference(text));
    });
    fc.assert(property, RUNS);
  });

  it("cuts any prefix at the end of a row", () => {
    const property = fc.property(tableOf(fc.oneof(bare, quoted, stray)), fc.nat(), (text, seed) => {
      const bytes = Buffer.from(text);
      const cut = wholeRows(bytes.subarray(0, seed % (bytes.length + 1)), DIALECT);
      expect([
        ...scan(bytes.subarray(0, cut), DIALECT, "cut"),
        ...scan(bytes.subarray(cut)),
      ]).to.eql(scan(bytes));
    });
    fc.assert(property, RUNS);
  });

  it("finds the same cut from the end of the text alone, where that shows it", () => {
    let found = 0;
    const text = tableOf(fc.oneof(bare, quoted, stray));
    const property = fc.property(text, fc.nat(), fc.nat(), (table, a, b) => {
      const whole = Buffer.from(table);
      const [start, end] = [a, b].map((at) => at % (whole.length + 1)).sort((x, y) => x - y);
      const cut = lastRowEnd(whole.subarray(start, end), DIALECT);
      if (cut === 0) return;
      found++;
      expect(start + cut).to.equal(wholeRows(whole.subarray(0, end), DIALECT));
    });
    fc.assert(property, RUNS);
    expect(found).to.be.above(30);
  });

  it("reads chunks of 7 bytes as it reads one", async () => {
    const bytes = Buffer.from(lines(4000, (i) => `${i},"é""😀\r\n",ü${i % 7}\r`));
    const chunks = Array.from({ length: Math.ceil(bytes.length / 7) }, (_, k) =>
      bytes.subarray(k * 7, k * 7 + 7),
    );
    const parts = [];
    for await (const run of decodedRuns({ label: "" }, chunks, 0, {
      cut: (text) => wholeRows(text, DIALECT),
    })) {
      parts.push(scan(Buffer.from(run.file.content)));
    }
    expect(parts).to.have.length.above(1);
    expect(parts.flat()).to.eql(parse(bytes));
  });

  it("reads numbers, dates and times as JavaScript does", async () => {
    const moment = fc.date({
      min: new Date("0001-01-01"),
      max: new Date("9999-12-31"),
      noInvalidDate: true,
    });
    const decimal = fc
      .tuple(fc.integer(), fc.stringMatching(/^\d{1,12}$/))
      .map((parts) => parts.join("."));
    const rows = fc.sample(
      fc.tuple(fc.maxSafeInteger(), decimal, fc.double({ noNaN: true }), moment),
      { seed: 7, numRuns: 2000 },
    );
    const text = rows
      .map(([n, x, y, at]) => [n, x, y, at.toISOString(), at.toISOString().slice(0, 10)])
      .join("\n");
    const actual = await new SessionContext()
      .readCsv(Buffer.from(`n,x,y,at,day\n${text}`))
      .toArray();
    const expected = rows.map(([n, x, y, at]) => ({
      n,
      x: Number(x),
      y: y + 0,
      at,
      day: new Date(at.toISOString().slice(0, 10)),
    }));
    expect(actual).to.eql(expected);
  });

  it("keeps strings right whether they are few, many or unique", async () => {
    const rows = Array.from({ length: 40_000 }, (_, i) => [
      `k${i % 5}`,
      `a longer key ${i % 3000}`,
      `u${i}`,
    ]);
    const block = Buffer.from(rows.join("\n"));
    expect(JSON.stringify(scan(block))).to.equal(JSON.stringify(rows));
  });

  it("gives pieces that are plain data, start small and add up to the scan", async () => {
    const source = openSource(
      new Stores(),
      "csv",
      scratch.file("a.csv", `n,t\n${lines(40_000, (i) => `${i},"a\nb"`)}`),
    );
    const request = {
      projection: [0],
      filters: [],
      limit: null,
      batchSize: 1e6,
      signal: new AbortController().signal,
    };
    const parts = [];
    for await (const { reader, input } of source.pieces(request)) {
      for await (const batch of (await import(reader)).readPiece(structuredClone(input)))
        parts.push(toValues(batch.columns[0]));
    }
    expect(parts[0].length).to.be.below(10_000);
    expect(parts.flat().join()).to.equal([...Array(40_000).keys()].join());
  });
});
