import { expect } from "chai";
import { col, functions as f, lit, SessionContext } from "fusebook";
import { columnsOf, expectColumns, frame } from "../frames.js";

// What DataFusion has too is in the differential suites. These are our additions and guarantees.

describe("DataFrame verbs", () => {
  const sales = frame({
    shop: ["b", "a", "b", "a", null],
    year: [2024, 2023, 2023, 2023, null],
    n: [1, 2, 3, 4, 5],
  });

  it("leaves a frame as it was, and is not a thenable", async () => {
    sales.drop("n").limit(0);
    expect(await sales).to.equal(sales);
    expect(await sales.count()).to.equal(5);
  });

  it("gives groups and distinct rows in order of first appearance", async () => {
    await expectColumns(sales.aggregate("shop", f.sum("n").alias("n")), {
      shop: ["b", "a", null],
      n: [4, 6, 5],
    });
    await expectColumns(sales.select("year").distinct(), { year: [2024, 2023, null] });
  });

  it("keeps the order of ties, in a sort and in a top-k", async () => {
    const sorted = sales.sort(col("year").sort({ ascending: false })).select("n");
    await expectColumns(sorted, { n: [1, 2, 3, 4, 5] });
    await expectColumns(sorted.limit(2, 1), { n: [2, 3] });
  });

  it("tells apart keys that look alike, and joins those that are equal", async () => {
    const groups = (k) => frame({ k }).aggregate("k", []).count();
    expect(await groups(["2030-04", "2030-05"])).to.equal(2);
    expect(await groups([new Date(5), new Date(5)])).to.equal(1);
    expect(await groups([null, "", "null"])).to.equal(3);
    expect(await groups([0, -0, 0.5, NaN, NaN])).to.equal(3);
  });

  it("computes with aggregates and keys", async () => {
    const mean = f.sum("n").div(f.count()).add(col("year")).alias("m");
    await expectColumns(sales.aggregate("year", mean), {
      year: [2024, 2023, null],
      m: [2025, 2026, null],
    });
  });

  it("computes several new columns from the old ones", async () => {
    const swapped = frame({ a: [1], b: [2] }).withColumns({ a: col("b"), b: col("a"), c: lit(3) });
    await expectColumns(swapped, { a: [2], b: [1], c: [3] });
  });

  it("computes new columns from SQL", async () => {
    const df = frame({ a: [1] })
      .withColumn("b", "a + 1")
      .withColumns("b * 2 AS c", { a: "-a" });
    await expectColumns(df, { a: [-1], b: [2], c: [4] });
  });

  it("gives its columns as fromColumns takes them", async () => {
    const columns = Object.fromEntries([
      ["__proto__", [1, null, 3]],
      ["s", ["a", "b", null]],
    ]);
    expect(Object.entries(await frame(columns).toColumns())).to.deep.equal(Object.entries(columns));
    expect(await sales.select("n").limit(0).toColumns()).to.deep.equal({ n: [] });
  });

  it("pivots values that print alike, or like a key, to columns of their own", async () => {
    const df = frame({ k: [1, 1, 1], s: ["null", null, "k"], n: [1, 2, 3] });
    const wide = await df.pivot({ index: "k", on: "s", using: f.sum("n") });
    await expectColumns(wide, { k: [1], "k:1": [3], null: [1], "null:1": [2] });
  });

  it("keeps a percentile's own order apart from its window's", async () => {
    const median = f.percentileCont("n", 0.5).over({}).alias("m");
    await expectColumns(frame({ n: [3, 1, 2] }).select(median), { m: [2, 2, 2] });
  });

  it("fills only the columns that can hold the value", async () => {
    const df = frame({ i: [null, 1], x: [null, 1.5] });
    await expectColumns(df.fillNull(0.5), { i: [null, 1], x: [0.5, 1.5] });
    expect(() => df.fillNull(0.5, { subset: ["i"] })).to.throw(/Cannot fill "i", which is Int64/);
  });

  it("takes the last rows in their order", async () => {
    await expectColumns(sales.tail(3).select("n"), { n: [3, 4, 5] });
    await expectColumns(sales.tail(3).filter(col("n").lt(4)).select("n"), { n: [3] });
  });

  it("pivots on the values that it finds", async () => {
    const wide = await sales.pivot({ index: "shop", on: "year", using: f.sum("n") });
    expect(wide.schema().fields.map(({ name }) => name)).to.deep.equal([
      "shop",
      "2023",
      "2024",
      "null",
    ]);
    expect(await columnsOf(wide)).to.deep.equal({
      shop: ["b", "a", null],
      2023: [3, 6, null],
      2024: [1, null, null],
      null: [null, null, 5],
    });
  });

  it("pivots lazily on listed values, with several measures", async () => {
    const using = [f.count().alias("rows"), f.max("n", { filter: col("n").lt(4) }).alias("most")];
    await expectColumns(sales.pivot({ on: "shop", values: ["a"], using }), {
      a_rows: [2],
      a_most: [2],
    });
  });

  it("unpivots row by row, to a common type", async () => {
    const df = frame({ id: [1, 2], a: [1, null], b: [0.5, 2.5] });
    await expectColumns(df.unpivot(["a", "b"]), {
      id: [1, 1, 2, 2],
      variable: ["a", "b", "a", "b"],
      value: [1, 0.5, null, 2.5],
    });
    await expectColumns(df.unpivot("a", { index: [], keepNulls: false, valueName: "v" }), {
      variable: ["a"],
      v: [1],
    });
  });

  describe("sample", () => {
    const n = Array.from({ length: 4000 }, (_, i) => i);
    const draw = (options, batchSize) =>
      new SessionContext({ batchSize }).fromColumns({ n }).sample(options).collectColumn("n");

    it("depends on the seed and not on the batch size", async () => {
      for (const size of [{ n: 20 }, { fraction: 0.01 }]) {
        const drawn = await draw({ ...size, seed: 1 }, 100);
        expect(await draw({ ...size, seed: 1 }, 4096)).to.deep.equal(drawn);
        expect(await draw({ ...size, seed: 2 }, 100)).not.to.deep.equal(drawn);
      }
    });

    it("draws evenly, in order and without repeats", async () => {
      const drawn = await draw({ n: 1000, seed: 3 });
      expect(drawn)
        .to.deep.equal([...new Set(drawn)].sort((a, b) => a - b))
        .and.to.have.length(1000);
      // Three standard deviations of a fair draw.
      expect(drawn.filter((value) => value < 2000).length).to.be.within(459, 541);
      expect((await draw({ fraction: 0.25, seed: 3 })).length).to.be.within(918, 1082);
    });

    it("is not changed by a later filter", async () => {
      const sampled = new SessionContext().fromColumns({ n }).sample({ fraction: 0.1, seed: 4 });
      const upper = (await sampled.collectColumn("n")).filter((value) => value > 3000);
      expect(await sampled.filter(col("n").gt(3000)).collectColumn("n")).to.deep.equal(upper);
    });
  });

  describe("joins", () => {
    const left = frame({ id: [1, 2, 3], v: ["a", "b", "c"] });
    const right = frame({ id: [3, 1, 3], v: ["x", "y", "z"] });

    it("keeps the left order, with unmatched rows in their places", async () => {
      const joined = left.join(right, "id", { how: "left" }).select("id", right.col("v"));
      await expectColumns(joined, { id: [1, 2, 3, 3], v: ["y", null, "x", "z"] });
    });

    it("never guesses which side a name means", () => {
      expect(() => left.join(right, "id").select("v")).to.throw(/"v" fits 2 columns.*alias/);
      expect(() => left.alias("t").join(right, "id").select("v")).to.throw(/columns\. Name each/);
      const some = left.limit(1);
      expect(() => left.joinOn(some, left.col("id").lt(some.col("id")))).to.throw(
        /"id" fits 2 columns/,
      );
    });

    it("joins a frame with itself through aliases", async () => {
      const pairs = left.alias("a").joinOn(left.alias("b"), col("a.id").add(1).eq(col("b.id")));
      await expectColumns(pairs.select("a.v", "b.v"), { "a.v": ["a", "b"], "b.v": ["b", "c"] });
    });

    it("makes no cross product by accident", () => {
      expect(() => left.join(right, [])).to.throw(/use crossJoin/);
      expect(() => left.join(right, "id", { how: "outer" })).to.throw(/how must be one of/);
    });
  });
});
