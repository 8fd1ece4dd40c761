import { expect } from "chai";
import fc from "fast-check";
import {
  col,
  functions as f,
  lit,
  NullTreatment,
  PlanError,
  SessionContext,
  udaf,
  WindowFrame,
} from "fusebook";
import { AGGREGATES } from "../../../differential/harness/aggregates.js";
import { snapFloats } from "../../../differential/harness/answer.js";
import { seeded } from "../../../differential/harness/samples.js";
import { columnsOf, expectColumns, failureOf, frame } from "../../frames.js";

const rows = (before, after) => ({
  orderBy: "id",
  windowFrame: new WindowFrame("rows", before, after),
});
const ids = (length) => Array.from({ length }, (_, row) => row);

async function valuesOf(df, expr) {
  return (await columnsOf(df.select("id", expr.alias("v")).sort("id"))).v;
}

/** Joins its values, so that a merge in the wrong order shows, and counts its work. */
function joiner(work = { steps: 0 }) {
  class Joined {
    text = "";
    update(value) {
      this.merge({ text: `${value},` });
    }
    merge(other) {
      work.steps++;
      this.text = (this.text + other.text).slice(-60);
    }
    evaluate() {
      return this.text;
    }
  }
  return udaf(Joined, ["Int64"], "Utf8");
}

describe("an aggregate over frames", () => {
  const reach = fc.option(fc.integer({ min: -3, max: 6 }));
  const reaches = fc.tuple(reach, reach).filter(([a, b]) => a === null || b === null || a + b >= 0);
  const cells = fc.array(fc.tuple(fc.option(fc.nat(5)), fc.integer({ min: 1, max: 3 })), {
    minLength: 1,
    maxLength: 14,
    size: "max",
  });
  const joined = joiner();
  const calls = { ...AGGREGATES, user: { takes: /./, call: (_, x) => joined(x) } };
  // An estimate from weights depends on how its digest was put together.
  delete calls.approxPercentileContWithWeight;

  for (const [name, { call, takes }] of Object.entries(calls)) {
    it(`is that of each frame's rows as a group: ${name}`, () => {
      const property = fc.asyncProperty(
        cells,
        reaches,
        fc.boolean(),
        async (data, [before, after], distinct) => {
          const ctx = new SessionContext();
          const types = { x: "Int64", y: "Int64" };
          const df = ctx.fromRows(
            data.map(([x, y], id) => ({ id, x, y })),
            { types },
          );
          const pairs = ids(data.length).flatMap((id) =>
            data.map(([x, y], row) => ({
              id,
              x,
              y,
              within: id - row <= (before ?? 99) && row - id <= (after ?? 99),
            })),
          );
          const plain = call(f, takes.test("Int64") ? col("x") : col("x").gt(2), "y");
          const expr = distinct ? plain.distinct().build() : plain;
          const grouped = ctx
            .fromRows(pairs, { types })
            .aggregate(["id"], [expr.filter(col("within")).build().alias("v")]);
          // The shift makes the tolerance absolute near zero.
          const [actual, expected] = [
            await valuesOf(df, expr.over(rows(before, after))),
            (await columnsOf(grouped)).v,
          ].map((values) =>
            values.map((value) => (typeof value === "number" ? value + Math.PI : value)),
          );
          expect(snapFloats(actual, expected, 1e-9)).to.deep.equal(expected);
        },
      );
      return fc.assert(property, { seed: 2, numRuns: 10 });
    });
  }

  it("is right across the rounds of a long input", async () => {
    const length = 40_000;
    const df = new SessionContext().fromColumns({ id: ids(length) });
    for (const [before, after] of [
      [2, 0],
      [20_000, 5],
      [null, 0],
      [0, null],
    ]) {
      const window = rows(before, after);
      const first = f.greatest(col("id").sub(before ?? length), lit(0));
      const last = f.least(col("id").add(after ?? length), lit(length - 1));
      const total = first.add(last).mul(last.sub(first).add(1)).div(2);
      const wrong = [
        f.sum("id").over(window).ne(total),
        f.sum("id", { distinct: true }).over(window).ne(total),
        f.median("id").over(window).mul(2).ne(first.add(last)),
        f.firstValue("id").over(window).ne(first),
      ].reduce((a, b) => a.or(b));
      expect(
        await df
          .select(wrong.alias("wrong"))
          .filter(col("wrong").isNotNull().and(col("wrong").not()))
          .count(),
      ).to.equal(length);
    }
  }).timeout(20_000);

  it("merges a user's states a few times a row, however wide the frame", async () => {
    const df = frame({ id: ids(2000) });
    for (const before of [3, 500, null]) {
      const work = { steps: 0 };
      await df.select(joiner(work)("id").over(rows(before, 0))).collect();
      expect(work.steps / 2000).to.be.within(1, 6);
    }
  });

  it("does not take a percentile's own sort for the window's", async () => {
    const df = frame({ id: ids(3), x: [4, 1, 2] });
    expect(await valuesOf(df, f.percentileCont("x", 0.5).over({}))).to.deep.equal([2, 2, 2]);
  });

  it("estimates a weighted percentile", async () => {
    const df = frame({ id: ids(300) });
    const estimate = f.approxPercentileContWithWeight(col("id").cast("Float64"), lit(2), 0.5);
    const values = await valuesOf(df, estimate.over(rows(200, 0)));
    for (const id of [20, 150, 299])
      expect(values[id]).to.be.closeTo((Math.max(id - 200, 0) + id) / 2, 2);
  });

  it("forgets a large value, an infinity or a NaN once it has left the frame", async () => {
    const df = frame({ id: ids(7), x: [1e20, Infinity, NaN, 0.5, 0.25, 1, 2] });
    expect((await valuesOf(df, f.sum("x").over(rows(1, 0)))).slice(4)).to.deep.equal([
      0.75, 1.25, 3,
    ]);
  });

  it("fails only if a frame's own sum overflows", async () => {
    const big = 2n ** 62n;
    const df = frame({ id: ids(4), x: [-big, big, big, -big] });
    expect(await valuesOf(df, f.sum("x").over(rows(2, 0)))).to.deep.equal([-big, 0, big, big]);
    const error = await failureOf(valuesOf(df, f.sum("x").over(rows(1, 0))));
    expect(error.message).to.match(/overflows Int64/);
  });

  it("follows an edge that a month's offset moves back", async () => {
    const at = ["02-29T06:00", "03-30T12:00", "03-31T01:00", "03-31T12:00"].map(
      (text) => new Date(`2024-${text}Z`),
    );
    const df = frame({ id: ids(4), at });
    const window = { orderBy: "at", windowFrame: new WindowFrame("range", "1 month", 0) };
    expect(await valuesOf(df, f.count().over(window))).to.deep.equal([1, 1, 3, 3]);
    expect(await valuesOf(df, f.min("id").over(window))).to.deep.equal([0, 1, 0, 1]);
  });

  it("measures past the ends of the key's type", async () => {
    const count = (k, type, offset) =>
      valuesOf(
        frame({ id: ids(3), k }, { types: { k: type } }),
        f.count().over({ orderBy: "k", windowFrame: new WindowFrame("range", offset, offset) }),
      );
    expect(await count([0, 250, null], "UInt8", 10)).to.deep.equal([1, 1, 1]);
    expect(await count([0n, 2n ** 63n - 2n, 2n ** 63n - 1n], "Int64", 1)).to.deep.equal([1, 2, 2]);
    expect(await count(["00:10:00", "23:00:00", "23:50:00"], "Time64(ns)", "1 hour")).to.deep.equal(
      [1, 2, 2],
    );
  });
});

describe("ntile", () => {
  it("gives each row a tile of its own if there are more tiles than Int64 holds", () =>
    expectColumns(
      new SessionContext().sql(
        "SELECT ntile(9223372036854775809) OVER () AS n FROM (VALUES (5), (6))",
      ),
      { n: [1, 2] },
    ));
});

describe("a filter on a rank", () => {
  const random = seeded(4);
  const some = (count) =>
    ids(400).map(() => (random() < 0.1 ? null : Math.floor(random() * count)));
  const df = new SessionContext({ batchSize: 64 }).fromColumns({
    id: ids(400),
    g: some(5),
    k: some(30),
    j: some(3),
  });

  it("keeps the rows that it would without the shortcut", async () => {
    for (const name of ["rowNumber", "rank", "denseRank"]) {
      for (const ascending of [true, false]) {
        for (const partitionBy of [[], ["g"]]) {
          const orderBy = [col("k").sort({ ascending, nullsFirst: ascending }), "j"];
          const ranked = df.withColumn("r", f[name]({ partitionBy, orderBy }));
          const whole = await ranked.cache();
          for (const test of [
            col("r").le(2),
            col("r").eq(12),
            lit(20).gt(col("r")),
            col("r").gt(70),
          ]) {
            expect(await columnsOf(ranked.filter(test))).to.deep.equal(
              await columnsOf(whole.filter(test)),
            );
          }
        }
      }
    }
  });

  it("holds only the rows that may be among the first", async () => {
    const ctx = new SessionContext({ memoryLimit: 200_000 });
    const ranked = ctx
      .fromColumns({ id: ids(100_000) })
      .withColumn("r", f.rowNumber({ orderBy: "id" }));
    await expectColumns(ranked.filter(col("r").le(2)), { id: [0, 1], r: [1, 2] });
    expect((await failureOf(ranked.collect())).message).to.match(/memoryLimit/);
  });
});

describe("a window's options", () => {
  it("are the same as an object and through the builder", () => {
    const window = { partitionBy: "g", orderBy: "id", nullTreatment: NullTreatment.IGNORE_NULLS };
    const built = f
      .lag("x")
      .partitionBy("g")
      .orderBy("id")
      .nullTreatment(window.nullTreatment)
      .build();
    expect(built.node).to.deep.equal(f.lag("x", window).node);
    expect(f.lag("x").over(window).node).to.deep.equal(built.node);
  });

  const framed = (orderBy, ...bounds) =>
    f.sum("x").over({ orderBy, windowFrame: new WindowFrame(...bounds) });
  const mistakes = [
    [() => f.rank().distinct().build(), /rank does not take distinct/],
    [() => f.lag("x").filter(col("x").gt(0)).build(), /lag does not take a filter/],
    [() => f.rank({ nullTreatment: NullTreatment.IGNORE_NULLS }), /null treatment/],
    [() => f.sum("x").over({ nullTreatment: NullTreatment.RESPECT_NULLS }), /skips nulls/],
    [() => f.arrayAgg("x", { orderBy: "s" }).over({}), /ordering of its own.*to the window/],
    [() => f.percentileCont(col("x").sort({ ascending: false }), 0.2).over({}), /from 1 instead/],
    [() => f.ntile(0), /ntile/],
    [() => f.lag("x", 1.5), /whole number/],
    [() => framed([], "groups", 1, 1), /needs an ordering/],
    [() => framed(["x", "s"], "range", 1, 1), /exactly one sort key/],
    [() => framed("s", "range", 1, 1), /numeric or temporal/],
    [() => framed("x", "rows", 1.5, 1), /offset must be/],
    [() => framed("x", "rows", 1, -2), /start after it ends/],
  ];
  for (const [call, message] of mistakes) {
    it(`are refused with ${message}`, () => {
      expect(() => frame({ x: [1], s: ["a"] }).select(call())).to.throw(PlanError, message);
    });
  }
});
