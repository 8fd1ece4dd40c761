import { readFileSync } from "node:fs";
import { expect } from "chai";
import { col, functions as f, SessionContext } from "fusebook";
import { jupyterDisplay, setHostLookup } from "#renderers/host.js";
import { Scratch } from "../../../kernel/scratch.js";

const ctx = new SessionContext();
const pets = ctx.fromColumns({
  kind: ["cat", "dog", "dog", null, "cat"],
  home: ["flat", "farm", "flat", "farm", "flat"],
  year: [2021, 2020, 2020, 2021, 2020],
  x: [1, 2, 4, 10, 3],
});
const dataOf = async (chart) => (await chart.toSpec()).data.values;
const tuplesOf = async (chart, ...fields) =>
  (await dataOf(chart)).map((row) => fields.map((field) => row[field]));
const textsIn = (svg) => [...svg.matchAll(/<text[^>]*>(.*?)<\/text>/g)].map((match) => match[1]);

/** The left, top, width and height of each rectangle. */
async function rectanglesOf(chart) {
  const [marks] = /mark-rect role-mark.*?<\/g>/.exec(await chart.toSvg());
  const found = marks.matchAll(/d="M([\d.]+),([\d.]+)h([\d.]+)v([\d.]+)/g);
  return [...found].map((match) => match.slice(1).map((size) => Math.round(Number(size))));
}

describe("plot's aggregates", () => {
  it("groups by the other channels, also where a column has a channel's name", async () => {
    const chart = pets.plot.line({ x: "year", y: f.avg("x").mul(2), color: "home" });
    expect(await tuplesOf(chart, "x", "color", "y")).to.deep.equal([
      [2021, "flat", 2],
      [2020, "farm", 4],
      [2020, "flat", 7],
      [2021, "farm", 20],
    ]);
    const each = pets.plot.scatter({ x: f.count(), y: f.max("x"), color: "home" });
    expect(String(each)).to.equal("Chart(scatter of max(x) by count)");
    expect(await tuplesOf(each, "x", "y")).to.deep.equal([
      [3, 4],
      [2, 10],
    ]);
  });

  it("lets two channels show one column, also one of a join's two of that name", async () => {
    const [left, right] = [pets.limit(1), ctx.fromColumns({ home: ["p", "q", "q"] })];
    const home = right.col("home");
    const { plot } = left.crossJoin(right);
    const rows = await tuplesOf(plot.bar({ x: home, color: home }), "x", "color", "y");
    expect(rows.join(" ")).to.equal("q,q,2 p,p,1");
    expect(await dataOf(plot.heatmap({ x: home, y: home }))).to.have.length(2);
    expect(await dataOf(plot.box({ x: home, y: "x", color: home }))).to.have.length(2);
  });

  it("takes an aggregate that the frame has computed as its column", async () => {
    const chart = pets.aggregate("home", f.count()).plot.bar({ x: "home", y: f.count() });
    expect((await tuplesOf(chart, "y")).flat()).to.deep.equal([3, 2]);
  });

  it("orders bars", async () => {
    const order = async (x, sort) =>
      (await tuplesOf(pets.plot.bar({ x, y: f.sum("x"), sort }), "x")).join(" ");
    expect(await order("kind")).to.equal("(null) dog cat");
    expect(await order("kind", "rows")).to.equal("cat dog (null)");
    expect(await order("home", "label")).to.equal("farm flat");
    expect(await order("year")).to.equal("2020 2021");
    const lying = pets.plot.bar({ x: f.sum("x"), y: "year" });
    expect(await tuplesOf(lying, "y", "x")).to.deep.equal([
      ["2020", 9],
      ["2021", 11],
    ]);
  });
});

describe("plot's kinds", () => {
  it("stacks, groups or normalizes bars", async () => {
    const two = ctx.fromColumns({ x: ["a", "a"], y: [1, 3], color: ["p", "q"] });
    const bars = (stack) =>
      rectanglesOf(two.plot.bar({ x: "x", y: "y", color: "color", stack, height: 120 }));
    const [stacked, grouped, shares] = await Promise.all([true, false, "normalize"].map(bars));
    expect(stacked[0][0]).to.equal(stacked[1][0]);
    expect(grouped[0][0] + grouped[0][2]).to.be.below(grouped[1][0]);
    expect(grouped.map(([, top, , height]) => top + height)).to.deep.equal([120, 120]);
    expect(shares.map(([, , , height]) => height)).to.deep.equal([30, 90]);
  });

  it("stacks areas, unless told not to", async () => {
    const area = (stack) => pets.plot.area({ x: "year", y: f.sum("x"), color: "home", stack });
    // In 2021 the farm has 10 and the flat 1.
    expect(textsIn(await area().toSvg())).to.include("12");
    expect(textsIn(await area(false).toSvg()))
      .to.include("10")
      .and.not.include("12");
  });

  it("gives boxes interpolated quartiles, Tukey's whiskers and the outliers", async () => {
    const values = [1, 2, 3, 4, 5, 6, 7, 30, -20, 8, NaN, null, 5];
    const df = ctx.fromColumns({ v: values, g: values.map((_, at) => (at < 12 ? null : "one")) });
    // Of the ten numbers in order, the quartiles stand at 2.25, 4.5 and 6.75, counted from 0.
    expect(await dataOf(df.plot.box({ x: "g", y: "v" }))).to.have.deep.members([
      { x: "(null)", y: 1, q1: 2.25, median: 4.5, q3: 6.75, y2: 8, layer: 0 },
      { x: "one", y: 5, q1: 5, median: 5, q3: 5, y2: 5, layer: 0 },
      { x: "(null)", y: 30, layer: 1 },
      { x: "(null)", y: -20, layer: 1 },
    ]);
    const [lying] = await dataOf(pets.plot.box({ x: "x" }));
    expect(lying).to.include({ x: 1, q1: 2, median: 3, q3: 4, x2: 4 });
  });

  it("fills a heat map's cells with counts, aggregates or means", async () => {
    const cells = (color) =>
      tuplesOf(pets.plot.heatmap({ x: "year", y: "home", color }), "x", "y", "color");
    expect(await cells())
      .to.deep.include(["2020", "flat", 2])
      .and.have.length(4);
    expect(await cells(f.max("x"))).to.deep.include(["2020", "flat", 4]);
    expect(await cells("x")).to.deep.include(["2020", "flat", 3.5]);
    const svg = await pets.plot.heatmap({ x: "year", y: "home" }).toSvg();
    expect(textsIn(svg).join(" ")).to.include("2020 2021 year");
    const binned = pets.plot.heatmap({ x: "x", y: "home", bins: 3 });
    expect(await tuplesOf(binned, "x", "x2", "y", "color")).to.have.deep.members([
      [1, 4, "flat", 2],
      [1, 4, "farm", 1],
      [4, 7, "flat", 1],
      [7, 10, "farm", 1],
    ]);
  });

  it("splits a histogram by colour, in the same bins as without", async () => {
    const days = ["2020-01-31", "2020-02-01", "2020-02-29", "2021-03-01"].map(
      (day) => new Date(day),
    );
    const { plot } = ctx.fromColumns({ day: days, c: ["a", "a", "a", "a"] });
    const whole = await tuplesOf(plot.histogram({ x: "day" }), "x", "x2", "y");
    const split = await tuplesOf(plot.histogram({ x: "day", color: "c" }), "x", "x2", "y");
    expect(split).to.deep.equal(whole.filter(([, , count]) => count > 0));
    expect(split[1]).to.deep.equal([Date.UTC(2020, 1), Date.UTC(2020, 2), 2]);
  });

  it("estimates a density as the sum of every value's kernel does", async () => {
    const values = [1, 2, 4, 10, 3];
    const scott = Math.sqrt(50 / 4) * 5 ** -0.2;
    for (const [bandwidth, h] of [
      [undefined, scott],
      [0.5, 0.5],
    ]) {
      const points = await dataOf(pets.plot.density({ x: "x", bandwidth }));
      expect(points[0].x).to.be.closeTo(1 - 3 * h, 1e-9);
      for (const { x, y } of points) {
        const sum = values.reduce((all, value) => all + Math.exp(-0.5 * ((x - value) / h) ** 2), 0);
        expect(y).to.be.closeTo(sum / (5 * h * Math.sqrt(2 * Math.PI)), 1e-12);
      }
    }
  });

  it("draws facets in the order of their values", async () => {
    const svg = await pets.plot.bar({ x: "home", facet: "x", columns: 5 }).toSvg();
    const heads = svg
      .split("role-title-text")
      .slice(1)
      .map((part) => textsIn(part)[0]);
    expect(heads).to.deep.equal(["x", "1", "2", "3", "4", "10"]);
  });

  it("layers charts on shared scales, and names them", async () => {
    const bars = pets.plot.bar({ x: "year", y: f.sum("x"), title: "Both" });
    const chart = bars.layer(pets.plot.line({ x: "year", y: f.min("x"), title: "Line" }));
    expect(await tuplesOf(chart, "layer", "x", "y")).to.have.deep.members([
      [0, "2020", 9],
      [0, "2021", 11],
      [1, "2020", 2],
      [1, "2021", 1],
    ]);
    expect(textsIn(await chart.toSvg())).to.include.members(["Both", "sum(x)", "min(x)"]);
    const clash = await bars
      .layer(pets.plot.histogram({ x: "x" }))
      .toSvg()
      .catch(String);
    expect(clash).to.include('in x, "x" is quantitative and "year" is nominal');
  });

  it("draws every kind for no rows, and for one", async () => {
    for (const { plot } of [pets.limit(0), pets.limit(1)]) {
      const [x, y, color] = ["year", "x", "kind"];
      for (const chart of [
        plot.area({ x, y, color }),
        plot.box({ x, y, color }),
        plot.density({ x, color }),
        plot.heatmap({ x, y, bins: 2, facet: "home" }),
        plot.histogram({ x, color }),
      ]) {
        expect(await chart.toSvg(), String(chart)).not.to.include("NaN");
      }
    }
  });

  it("checks the options at once", () => {
    const { plot } = pets;
    const line = plot.line({ x: "x", y: "x" });
    expect(() => plot.line({ x: "x", y: f.avg("yeer") })).to.throw(/Did you mean "year"/);
    expect(() => plot.box({ x: "kind" })).to.throw(/needs numbers in x or y.*"kind" is Utf8/);
    expect(() => plot.box({})).to.throw(/needs the option y/);
    expect(() => plot.density({ x: f.avg("x") })).to.throw(/"avg\(x\)" is an aggregate/);
    expect(() => plot.density({ x: "x", bandwidth: 0 })).to.throw(/a number above 0/);
    expect(() => plot.heatmap({ x: "x", y: "x", color: "kind" })).to.throw(/or an aggregate/);
    expect(() => plot.bar({ x: "x", stack: "no" })).to.throw(/true, false or "normalize"/);
    expect(() => plot.bar({ x: "x", columns: 2 })).to.throw(/needs a facet/);
    expect(() => line.layer(pets)).to.throw(/must be a chart/);
    expect(() => line.layer(plot.vegaLite({}))).to.throw(/makes no layer/);
    expect(() => line.layer(plot.bar({ x: "x", facet: "kind" }))).to.throw(/every layer a facet/);
  });
});

describe("plot of a large frame", () => {
  const length = 12_000;
  const each = (value) => Array.from({ length }, (_, row) => value(row));
  const isGap = (row) => row >= 6000 && row < 7000;
  const { plot } = ctx.fromColumns({
    n: Float64Array.from(each((row) => row)),
    wave: each((row) => (isGap(row) ? null : row === 1234 ? 99 : Math.sin(row))),
    sign: each((row) => (row % 4 === 0 ? -1 : 1)),
    side: each((row) => (row % 2 ? "odd" : "even")),
    id: each((row) => (row < 10 ? null : `id ${row}`)),
  });
  async function drawn(chart) {
    const { data, title } = await chart.toSpec();
    expect(data.values.length).to.be.at.most(5000);
    return { rows: data.values, note: title.text.join(" ") };
  }
  const sumOf = (rows, field) => rows.reduce((sum, row) => sum + row[field], 0);

  it("thins a line to real rows, and keeps its ends, spikes and gaps", async () => {
    const { rows, note } = await drawn(plot.line({ x: "n", y: "wave" }));
    expect(note).to.match(/^12,000 rows, thinned/);
    expect(rows.map(({ x }) => x)).to.include.members([0, 1234, length - 1]);
    for (const { x, y } of rows)
      expect(y).to.equal(isGap(x) ? null : x === 1234 ? 99 : Math.sin(x));
    expect(rows.some(({ y }) => y === null)).to.equal(true);
  });

  it("averages stacked areas at the same places", async () => {
    const { rows, note } = await drawn(plot.area({ x: "n", y: "sign", color: "side" }));
    expect(note).to.equal("12,000 rows, averaged in 600 spans.");
    expect(new Set(rows.map(({ x }) => x)).size).to.equal(600);
    expect(rows.slice(0, 2).map(({ y }) => y)).to.deep.equal([0, 1]);
  });

  it("bins points, or samples those that have categories", async () => {
    const cells = await drawn(plot.scatter({ x: "n", y: "wave", facet: "side" }));
    expect(cells.note).to.match(/^11,000 rows, binned/);
    expect(sumOf(cells.rows, "color")).to.equal(11_000);
    const chart = plot.scatter({ x: "n", y: "n", color: "side" });
    const sample = await drawn(chart);
    expect(sample.note).to.equal("A random sample of 5,000 of 12,000 rows.");
    expect(await drawn(chart)).to.deep.equal(sample);
  });

  it("adds up, bins or cuts bars", async () => {
    expect((await drawn(plot.bar({ x: "side", y: "sign" }))).rows).to.deep.equal([
      { x: "even", y: -3000 },
      { x: "odd", y: 6000 },
      { x: "even", y: 3000 },
    ]);
    const bins = await drawn(plot.bar({ x: "n", y: f.max("n") }));
    expect(bins.note).to.equal("Too many bars: max(n) in 60 bins of n.");
    expect(bins.rows[1]).to.deep.equal({ x: 200, x2: 400, y: 399 });
    const longest = await drawn(plot.bar({ x: "id" }));
    expect(longest.note).to.equal("The 40 longest of 11,991 bars.");
    expect([longest.rows.length, longest.rows[0]]).to.deep.equal([40, { x: "(null)", y: 10 }]);
  });

  it("keeps the commonest categories of boxes and heat maps, and the farthest outliers", async () => {
    const boxes = await drawn(plot.box({ x: "id", y: "n" }));
    expect(boxes.note).to.equal("The 100 commonest of 11,991 values of id.");
    expect(boxes.rows[0]).to.include({ x: "(null)", median: 4.5 });
    const cells = await drawn(plot.heatmap({ x: "id", y: "side" }));
    expect(sumOf(cells.rows, "color")).to.equal(10 + 69);
    const tail = await drawn(plot.box({ y: f.power(col("n"), 8) }));
    expect(tail.note).to.include("thinned");
    expect(tail.rows.at(-1).y).to.equal(11_999 ** 8);
  });

  it("refuses what it may not or cannot reduce", async () => {
    const failure = (chart) => chart.toSpec().catch(String);
    expect(await failure(plot.line({ x: "n", y: "n", maxMarks: 6000 }))).to.include("6000 marks");
    expect(await failure(plot.vegaLite({ mark: "tick" }))).to.include("5000 marks");
    expect(await failure(plot.line({ x: "n", y: "n", color: "id" }))).to.include("many colours");
    expect(await failure(plot.histogram({ x: "n", facet: "id" }))).to.include("11991 facets");
  });
});

describe("a chart's forms", () => {
  const chart = pets.plot.bar({ x: "kind" });
  const sizeOf = (png) => [16, 20].map((at) => Buffer.from(png).readUInt32BE(at));
  afterEach(() => setHostLookup(undefined));

  it("are text and SVG, and for Jupyter also PNG and Vega-Lite", async () => {
    const types = async (shown) => Object.keys(await shown[jupyterDisplay]());
    const still = ["text/plain", "image/svg+xml"];
    expect(await types(chart)).to.deep.equal(still);
    setHostLookup(() => ({
      isJupyter: true,
      track() {},
      progress: () => ({ update() {}, close() {} }),
    }));
    const all = [...still, "image/png", "application/vnd.vegalite.v5+json"];
    expect(await types(chart)).to.deep.equal(all);
    expect(await types(pets.plot.vegaLite({ mark: "tick" }))).to.deep.equal(all.slice(0, 3));
    expect(await types(pets.plot.vegaLite({ mark: "tick", params: [] }))).to.deep.equal(all);
  });

  it("are saved as SVG or PNG, by the file's name", async () => {
    const folder = new Scratch();
    try {
      for (const name of ["new/a.svg", "a.PNG"]) await chart.save(folder.at(name));
      const svg = await chart.toSvg();
      expect(readFileSync(folder.at("new/a.svg"), "utf8")).to.equal(svg);
      const size = /width="(\d+)" height="(\d+)"/.exec(svg).slice(1).map(Number);
      expect(sizeOf(readFileSync(folder.at("a.PNG")))).to.deep.equal(size.map((side) => 2 * side));
      expect(sizeOf(await chart.toPng({ scale: 1 }))).to.deep.equal(size);
      expect(await chart.save(folder.at("a.jpg")).catch(String)).to.include(".svg or .png");
      expect(await chart.toPng({ scale: 1000 }).catch(String)).to.include("too large");
    } finally {
      folder.remove();
    }
  });

  it("have their lettering in a PNG", async () => {
    const titled = (title) => pets.plot.bar({ x: "kind", title }).toPng({ scale: 1 });
    expect(Buffer.compare(await titled("ab"), await titled("ba"))).not.to.equal(0);
  });
});
