import { expect } from "chai";
import fc from "fast-check";
import { col, SessionContext } from "fusebook";
import { everyType } from "../../../differential/harness/samples.js";

const ctx = new SessionContext();
const profileOf = async (df) => (await df.summary()).columns[0];
const filled = ({ histogram }) =>
  histogram.filter((bin) => bin.count > 0).map(({ start, end, count }) => [start, end, count]);

const pets = ctx.fromColumns({
  kind: ["cat", "<dog>", null, "<dog>", "eel", "$a$"],
  legs: [4, 4, 2, 4, 0, null],
  born: ["2024-02-28", "2024-02-29", "2024-02-29", null, "2024-03-02", null],
});

describe("summary", () => {
  it("profiles text by its commonest values, and numbers by a histogram", async () => {
    const { rowCount, columns } = await pets.summary();
    expect(rowCount).to.equal(6);
    expect(columns[0]).to.deep.equal({
      ...{ name: "kind", type: "Utf8", nulls: 1, distinct: 4, min: "$a$", max: "eel" },
      topValues: [
        { value: "<dog>", count: 2 },
        { value: "cat", count: 1 },
        { value: "eel", count: 1 },
      ],
    });
    expect(columns[1]).to.include({ nulls: 1, distinct: 3, min: "0", max: "4", mean: 2.8 });
    expect(columns[1].histogram.map((bin) => bin.count)).to.deep.equal([1, 0, 1, 0, 3]);
  });

  it("shows as text and as HTML", async () => {
    const summary = await pets.cast({ born: "Date32" }).summary();
    await expect(summary.toText()).to.matchTableSnapshot({ name: "text" });
    expect(summary.toHtml())
      .to.include("<span>&lt;dog&gt;</span>")
      .and.include('title="2024-02-29 to 2024-03-01: 2"')
      .and.not.include("<dog>");
  });

  it("keeps every digit of a bound", async () => {
    const profile = await profileOf(ctx.fromColumns({ id: [1n, 9007199254740993n] }));
    expect(profile.max).to.equal("9007199254740993");
  });

  it("leaves NaN and the infinities out of the bins, and puts a value on an edge above it", async () => {
    const profile = await profileOf(ctx.fromColumns({ x: [0, 0.3, 0.7, 2, NaN, -Infinity] }));
    expect(filled(profile)).to.deep.equal([
      [0, 0.1, 1],
      [0.3, 0.4, 1],
      [0.7, 0.8, 1],
      [1.9, 2, 1],
    ]);
  });

  it("bins timestamps by the clock", async () => {
    const at = [0, 4.5 * 3_600_000].map((ms) => new Date(ms));
    expect(filled(await profileOf(ctx.fromColumns({ at })))).to.deep.equal([
      [0, 900_000, 1],
      [16_200_000, 17_100_000, 1],
    ]);
  });

  it("bins a long span of dates by the calendar", async () => {
    const days = ctx.fromColumns({ day: ["1969-12-31", "1970-01-01", "1970-01-31", "1970-09-01"] });
    expect(filled(await profileOf(days.cast({ day: "Date32" })))).to.deep.equal([
      [Date.UTC(1969, 11), Date.UTC(1970, 0), 1],
      [Date.UTC(1970, 0), Date.UTC(1970, 1), 2],
      [Date.UTC(1970, 8), Date.UTC(1970, 9), 1],
    ]);
  });

  it("counts each finite value once, in at most 20 bins, whatever their range", async () => {
    const doubles = fc.array(fc.double(), { minLength: 1, maxLength: 4 });
    const covers = fc.asyncProperty(doubles, async (values) => {
      const { histogram } = await profileOf(ctx.fromColumns({ x: Float64Array.from(values) }));
      const total = histogram.reduce((sum, bin) => sum + bin.count, 0);
      expect(total).to.equal(values.filter(Number.isFinite).length);
      expect(histogram.length).to.be.at.most(20);
      expect(histogram.flatMap(({ start, end }) => [start, end]).some(Number.isNaN)).to.equal(
        false,
      );
    });
    const examples = [[[-Number.MAX_VALUE, Number.MAX_VALUE]], [[5e-324, 1e-323]], [[7, 7]]];
    await fc.assert(covers, { seed: 1, numRuns: 60, examples });
  });

  it("copes with no rows, all nulls, nested types and two columns of one name", async () => {
    const df = ctx.fromRows([
      { none: null, list: [1], map: new Map([["a", 1]]), struct: { a: 1 }, ok: true },
    ]);
    await expect((await df.summary()).toText()).to.matchTableSnapshot();
    const empty = await profileOf(pets.select("legs").limit(0));
    expect(empty).to.deep.equal({
      name: "legs",
      type: "Int64",
      nulls: 0,
      distinct: 0,
      histogram: [],
    });
    const doubled = pets.select(col("legs").mul(2).alias("legs")).alias("b");
    const { columns } = await pets.select("legs").alias("a").crossJoin(doubled).summary();
    expect(columns.map(({ max }) => max)).to.deep.equal(["4", "8"]);
  });

  it("profiles a column of every type", async () => {
    const { columns, types } = everyType(30);
    const summary = await ctx.fromColumns(columns, { types }).summary();
    for (const { name, nulls, distinct } of summary.columns) {
      const present = columns[name].filter((value) => value !== null);
      expect([nulls, distinct], name).to.deep.equal([30 - present.length, new Set(present).size]);
    }
    expect(summary.columns).to.have.length(Object.keys(columns).length);
  });

  it("stops on its signal", async () => {
    const signal = AbortSignal.abort(new Error("enough"));
    expect(await pets.summary({ signal }).catch(String)).to.equal("Error: enough");
  });
});
