import { expect } from "chai";
import { col, SessionContext } from "fusebook";

const ctx = new SessionContext();
const df = ctx.fromColumns({
  kind: ["cat", "dog", "dog", null],
  "a.b": [1, 2, 2, 10],
  size: [0.5, NaN, 1.5, 2.5],
});
const dataOf = async (chart) => (await chart.toSpec()).data.values;
const marksIn = (svg) => /role-mark[^>]*>(.*?)<\/g>/.exec(svg)[1].match(/<path/g)?.length ?? 0;
const textsIn = (svg) => [...svg.matchAll(/<text[^>]*>(.*?)<\/text>/g)].map((match) => match[1]);

describe("plot", () => {
  it("draws a mark for each row that has a position, the same every time", async () => {
    const chart = df.plot.scatter({ x: "a.b", y: "size", color: "a.b", title: "Pets" });
    const bundle = await chart[Symbol.for("Jupyter.display")]();
    const svg = bundle["image/svg+xml"];
    expect(bundle["text/plain"]).to.equal("Chart(scatter of size by a.b)");
    expect(marksIn(svg)).to.equal(3);
    expect(textsIn(svg)).to.include.members(["a.b", "size", "Pets"]);
    expect(await chart.toSvg()).to.equal(svg);
  });

  it("draws a line for each colour", async () => {
    const svg = await df.plot.line({ x: "a.b", y: col("a.b").mul(2), color: "kind" }).toSvg();
    expect(svg.match(/mark-line role-mark/g)).to.have.length(3);
  });

  it("draws dots when a series has a point that no line reaches", async () => {
    const hasDots = async (y, color) => {
      const { plot } = ctx.fromColumns({ x: [1, 2, 3], y, color });
      return (await plot.line({ x: "x", y: "y", color: "color" }).toSvg()).includes(
        "symbol role-mark",
      );
    };
    expect(await hasDots([1, 2, 3], ["a", "a", "b"])).to.equal(true);
    expect(await hasDots([1, null, 3], ["a", "a", "a"])).to.equal(true);
    expect(await hasDots([1, 2, 3], ["a", "a", "a"])).to.equal(false);
  });

  it("counts bars in the engine: text from the commonest down, numbers in order", async () => {
    expect(await dataOf(df.plot.bar({ x: "kind" }))).to.deep.equal([
      { x: "dog", y: 2 },
      { x: "cat", y: 1 },
      { x: "(null)", y: 1 },
    ]);
    const labels = textsIn(await df.plot.bar({ x: "a.b" }).toSvg());
    expect(labels.slice(0, 3)).to.deep.equal(["1", "2", "10"]);
  });

  it("lays bars on their side when the categories are in y", async () => {
    const { encoding } = await df.plot.bar({ x: "a.b", y: "kind" }).toSpec();
    expect([encoding.x.type, encoding.y.type]).to.deep.equal(["quantitative", "nominal"]);
  });

  it("bins any number of rows for a histogram", async () => {
    const many = ctx.fromColumns({ n: Float64Array.from({ length: 30_001 }, (_, row) => row) });
    const chart = many.plot.histogram({ x: "n", bins: 3 });
    expect(await dataOf(chart)).to.deep.equal([
      { x: 0, x2: 10_000, y: 10_000 },
      { x: 10_000, x2: 20_000, y: 10_000 },
      { x: 20_000, x2: 30_000, y: 10_001 },
    ]);
    expect(marksIn(await chart.toSvg())).to.equal(3);
  });

  it("labels years, a lone value and tiny numbers plainly", async () => {
    const { plot } = ctx.fromColumns({ year: [2020, 2021], same: [3, 3], tiny: [0, 3e-9] });
    const labels = async (y) => textsIn(await plot.line({ x: "year", y }).toSvg()).join(" ");
    expect(await labels("same")).to.equal("2020 2021 year 0 1 2 3 same");
    expect(await labels("tiny")).to.include(" 1e-9 1.5e-9 ");
  });

  it("draws empty axes for no rows", async () => {
    const { plot } = df.limit(0);
    for (const chart of [plot.bar({ x: "kind" }), plot.histogram({ x: "size" })]) {
      expect(await chart.toSvg())
        .to.match(/^<svg/)
        .and.not.include("NaN");
    }
  });

  it("places a timestamp by its own zone's clock", async () => {
    const times = ctx.fromColumns({ at: [0], n: [1] });
    const chart = times.cast({ at: 'Timestamp(ms, "+09:00")' }).plot.line({ x: "at", y: "n" });
    expect(await dataOf(chart)).to.deep.equal([{ x: 9 * 3_600_000, y: 1 }]);
    expect((await chart.toSpec()).encoding.x.scale.type).to.equal("utc");
  });

  it("keeps hostile names and values as text, and every digit of a label", async () => {
    const name = `"+x\\<b>`;
    const hostile = ctx.fromColumns({ [name]: ["<script>&", "a\0b"], id: [1n, 9007199254740993n] });
    const svg = await hostile.plot.bar({ x: "id", color: hostile.col(name) }).toSvg();
    const expected = [`"+x\\&lt;b&gt;`, "&lt;script&gt;&amp;", "a\\x00b", "9007199254740993"];
    expect(textsIn(svg)).to.include.members(expected);
    expect(svg).not.to.match(/<script|<b>/);
  });

  it("draws the user's own specification over the rows", async () => {
    const spec = { mark: "tick", encoding: { x: { field: "size", type: "quantitative" } } };
    const chart = df.plot.vegaLite({ ...spec, config: { axis: { grid: false } } });
    expect(marksIn(await chart.toSvg())).to.equal(3);
    expect((await dataOf(chart))[3]).to.deep.equal({ kind: null, "a.b": 10, size: 2.5 });
    expect((await chart.toSpec()).config.axis).to.include({ grid: false, labelFontSize: 11 });
  });

  it("fails on a specification that is wrong, or that would load data", async () => {
    const failure = (spec) => df.plot.vegaLite(spec).toSvg().catch(String);
    expect(await failure({})).to.include("cannot be drawn: Invalid specification");
    const layer = [{ data: { url: "cars.json" }, mark: "point" }];
    expect(await failure({ layer })).to.include("read cars.json into the DataFrame");
    const transform = [{ calculate: "datum.no.such", as: "x" }];
    expect(await failure({ transform, mark: "point" })).to.include("cannot be drawn");
  });

  it("checks names, types and options at once", () => {
    const { plot } = df;
    expect(() => plot.line({ x: "sise", y: "size" })).to.throw(/Did you mean "size"/);
    expect(() => plot.line({ x: "size" })).to.throw(/plot.line needs the option y/);
    expect(() => plot.bar({ x: "kind", y: "kind" })).to.throw(/needs numbers in x or y/);
    expect(() => plot.histogram({ x: "kind" })).to.throw(/plot.bar counts categories.*Utf8/);
    expect(() => plot.histogram({ x: "size", bins: 0 })).to.throw(/bins must be a whole number/);
    expect(() => plot.histogram({ x: "size", y: "kind" })).to.throw(/has no option "y"/);
    expect(() => plot.vegaLite({ data: {} })).to.throw(/Remove "data"/);
  });
});
