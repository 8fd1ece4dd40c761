import { expect } from "chai";
import fc from "fast-check";
import { SessionContext } from "fusebook";
import { useScratch } from "../sources/scratch.js";

const ctx = new SessionContext();

const oneOf = (...values) => fc.constantFrom(...values);
const joined = (mark, part, minLength, maxLength) =>
  fc.array(part, { minLength, maxLength }).map((parts) => parts.join(mark));
const triple = fc.integer({ min: 100, max: 255 });
const pair = fc.integer({ min: 1, max: 31 }).map((n) => String(n).padStart(2, "0"));

/** Each is the values of one column. The text ones are what a reader could take for more. */
const KINDS = [
  fc.integer({ min: -2000, max: 50_000 }),
  fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
  fc.integer({ min: 1, max: 99_999 }).map((n) => n / 1000),
  fc.double({ noNaN: true }).map((x) => x + 0),
  fc.boolean(),
  ...[".", ",", " ", "'"].map((mark) => joined(mark, triple, 1, 4)),
  ...["-", "/", "."].map((mark) => joined(mark, pair, 3, 3)),
  joined("/", pair, 2, 2).map((text) => `${text}/2024`),
  oneOf("NA", "-", "null", "", " ", "1", "2.50", "1e3", "+7", "007", " 8", "true", "inf"),
  oneOf("1.234,5", "2,5", "$3", "(4)", "2024-01-31", "5 Mar 2024", "2024-01-31 10:00+02:00"),
  oneOf("Total", "a;b", "a|b", "a\tb", "#", "sep=;", "```", "x\ny", '"', "\ufeffz", "é", "word"),
  oneOf("", " ", "\u00a0"),
];

const table = fc
  .tuple(fc.integer({ min: 1, max: 5 }), fc.array(oneOf(...KINDS), { minLength: 1, maxLength: 4 }))
  .chain(([length, kinds]) =>
    fc.tuple(
      fc.uniqueArray(oneOf("a", "b", "c", "d", "e f", "x,y", "p;q", "#", "2024", " g", "é"), {
        minLength: kinds.length,
        maxLength: kinds.length,
      }),
      ...kinds.map((kind) =>
        fc.array(fc.option(kind, { freq: 6 }), { minLength: length, maxLength: length }),
      ),
    ),
  )
  .map(([names, ...columns]) => Object.fromEntries(names.map((name, k) => [name, columns[k]])));

describe("what was written, read with no options", () => {
  const scratch = useScratch();

  it("has a warning for a number that is spelled as null is", async () => {
    const write = (n) => ctx.fromColumns({ n }).writeCsv(scratch.path("n"), { nullValue: "-999" });
    await write([1, null]);
    expect(scratch.warnings).to.eql([]);
    await write([-999, null]);
    expect(scratch.warnings[0]).to.include("nullValue");
  });

  const formats = [
    ["Csv", fc.record({ delimiter: oneOf(",", ",", ";", "\t", "|") }), 300],
    ["Json", fc.record({ array: fc.boolean() }), 100],
  ];
  for (const [format, options, numRuns] of formats) {
    it(`is the same in ${format}, or there is a warning`, async () => {
      let silent = 0;
      const property = fc.asyncProperty(table, options, async (columns, writing) => {
        const df = ctx.fromColumns(columns);
        // A warning of formulas says nothing of reading.
        const isWarned = () => scratch.warnings.some((each) => !each.includes("formula"));
        scratch.warnings = [];
        await df[`write${format}`](scratch.path("table"), { ...writing });
        if (isWarned()) return;
        const back = ctx[`read${format}`](scratch.path("table"));
        if (isWarned()) return;
        expect(await back.toArray()).to.eql(await df.toArray());
        silent++;
      });
      await fc.assert(property, { seed: 13, numRuns });
      expect(silent).to.be.above(numRuns / 4);
    });

    it(`has a warning in ${format} for a decimal that a Float64 would round`, async () => {
      const decimal = (text) => ctx.sql(`select cast('${text}' as decimal(38, 10)) as d`);
      const write = (text) => decimal(text)[`write${format}`](scratch.path("d"));
      await write("12345678.25");
      expect(scratch.warnings).to.eql([]);
      await write("12345678.0123456789");
      expect(scratch.warnings[0]).to.include('types: { "d": "Decimal128(38, 10)" }');
    });
  }
});
