import { expect } from "chai";
import { col, ExecutionError, functions as f, lit, NullTreatment, PlanError } from "fusebook";
import { builtins } from "#engine/functions/builtins.js";
import { AGGREGATES } from "../../../differential/harness/aggregates.js";
import { columnsOf, expectColumns, failureOf, frame } from "../../frames.js";

const { IGNORE_NULLS, RESPECT_NULLS } = NullTreatment;
const descending = (name) => col(name).sort({ ascending: false });

/** One aggregate over all of the values, which are the column `x`. */
async function over(x, call, type) {
  const df = frame({ x }, type && { types: { x: type } });
  return (await columnsOf(df.aggregate([], [call.alias("v")]))).v[0];
}

describe("aggregates", () => {
  it("takes the mean of the middle two as the median, without overflow", async () => {
    expect(await over([1, 2], f.median("x"))).to.equal(1.5);
    expect(await over([100, 120], f.median("x"), "Int8")).to.equal(110);
    expect(await over([1.5e308, 1.7e308], f.median("x"))).to.equal(1.6e308);
  });

  it("combines distinct, an ordering and a null treatment", async () => {
    const options = { distinct: true, orderBy: descending("x"), nullTreatment: IGNORE_NULLS };
    expect(await over([3, null, 1, 3], f.arrayAgg("x", options))).to.deep.equal([3, 1]);
  });

  it("gives distinct values in the order of their first rows, in each group", () =>
    expectColumns(
      frame({ g: [1, 1, 2, 2, 1, 2, 2], x: ["b", "a", "a", null, "b", "b", "a"] }).aggregate(
        ["g"],
        [f.arrayAgg("x", { distinct: true }).alias("v")],
      ),
      {
        g: [1, 2],
        v: [
          ["b", "a"],
          ["a", null, "b"],
        ],
      },
    ));

  it("lets each call keep its own ordering, and ties the order of the input", () =>
    expectColumns(
      frame({ k: [2, 1, 2, 1], x: ["a", "b", "c", "d"] }).aggregate(
        [],
        [
          f.stringAgg("x", "", { orderBy: "k" }).alias("up"),
          f.stringAgg("x", "", { orderBy: descending("k") }).alias("down"),
          f.firstValue("x", { orderBy: "k" }).alias("first"),
          f.lastValue("x", { orderBy: "k" }).alias("last"),
        ],
      ),
      { up: ["bdac"], down: ["acbd"], first: ["b"], last: ["c"] },
    ));

  it("orders by 64-bit keys that are the same as doubles", async () => {
    const x = [2n ** 60n + 1n, 2n ** 60n, 2n ** 60n + 2n];
    expect(await over(x, f.firstValue("x", { orderBy: "x" }))).to.equal(x[1]);
    expect(await over(x, f.lastValue("x", { orderBy: "x" }))).to.equal(x[2]);
    expect(await over(x, f.max("x"))).to.equal(x[2]);
  });

  it("estimates a percentile past nulls, NaN and infinities", async () => {
    const middle = f.approxPercentileCont("x", 0.5);
    expect(await over([10, 20, 30, null, null], middle)).to.equal(20);
    expect(await over([], middle, "Int64")).to.equal(null);
    expect(await over([NaN, 1, -Infinity, 2, 3], middle)).to.equal(2);
    expect(await over([NaN, 1, 2], f.approxPercentileCont("x", 1))).to.be.NaN;
  });

  it("truncates an estimate of integers", async () => {
    expect(await over([1, 2], f.approxMedian("x"))).to.equal(1);
    expect(await over([1, 2], f.approxMedian(col("x").cast("Float64")))).to.equal(1.5);
    expect(await over([2n ** 63n - 1n], f.approxMedian("x"))).to.equal(2n ** 63n - 1n);
  });

  it("makes NaN the greatest value wherever it comes in a group", () =>
    expectColumns(
      frame({ g: [1, 1, 1, 2, 2, 2, 3], x: [NaN, 1, 2, 2, 1, NaN, -Infinity] }).aggregate(
        ["g"],
        [f.min("x").alias("min"), f.max("x").alias("max")],
      ),
      { g: [1, 2, 3], min: [1, 1, -Infinity], max: [NaN, NaN, -Infinity] },
    ));

  it("gives 0 for counts of no rows, and null for everything else", async () => {
    for (const [name, { call, takes }] of Object.entries(AGGREGATES)) {
      const type = takes.test("Int64") ? "Int64" : "Boolean";
      const expected = /count|distinct/i.test(name) ? 0 : null;
      expect(await over([], call(f, "x", "x"), type), name).to.equal(expected);
    }
  });

  it("takes the types that DataFusion has left out", async () => {
    expect(await over([0.5, NaN, NaN, 0.5, -0, 0], f.approxDistinct("x"))).to.equal(3);
    for (const call of [f.sum("x"), f.avg("x"), f.bitOr("x"), f.approxPercentileCont("x", 0.5)]) {
      expect(await over([null], call, "Null")).to.equal(null);
    }
  });

  it("keeps an all-null group through a sort and a limit", () =>
    expectColumns(
      frame({ g: ["a", "b", "b"], x: [1, null, null] })
        .aggregate(["g"], [f.max("x").alias("m")])
        .sort(descending("m"))
        .limit(2),
      { g: ["a", "b"], m: [1, null] },
    ));

  it("sums exactly, and fails only if the result overflows", async () => {
    const big = 2n ** 62n;
    const error = await failureOf(over([big, big], f.sum("x")));
    expect(error).to.be.instanceOf(ExecutionError);
    expect(error.message).to.match(/sum overflows Int64.*Cast/);
    expect(await over([big, big, -big, 1n], f.sum("x"))).to.equal(big + 1n);
    expect(await over([2 ** 53 - 1, 2], f.sum("x"))).to.equal(2n ** 53n + 1n);
    expect(await over([1n, 2n], f.avg("x"))).to.equal(1.5);
  });

  it("loses no digits in the variance of values far from zero", async () => {
    expect(await over([1e9 + 1, 1e9 + 2, 1e9 + 3], f.varSamp("x"))).to.equal(1);
  });

  it("groups by values, not by their text", async () => {
    const sizes = async (k) =>
      (await columnsOf(frame({ k }).aggregate(["k"], [f.count().alias("n")]))).n;
    expect(await sizes(["2030-04", "2030-05"])).to.deep.equal([1, 1]);
    expect(await sizes([new Date(86_400_000), new Date(86_400_000)])).to.deep.equal([2]);
    expect(await sizes([null, "", "null"])).to.deep.equal([1, 1, 1]);
  });

  it("has every name that DataFusion's SQL has for one", () => {
    const aliases = "covar mean quantile_cont stddev_samp var var_population var_samp var_sample";
    expect(builtins.names("aggregate")).to.include.members(aliases.split(" "));
  });
});

describe("an aggregate's options", () => {
  it("are the same as an object and through the builder", () => {
    const filter = col("y").gt(1);
    const orderBy = [descending("x"), "y"];
    for (const name of Object.keys(AGGREGATES)) {
      const { call, percentile } = AGGREGATES[name];
      const options = {
        distinct: true,
        filter,
        nullTreatment: IGNORE_NULLS,
        ...(percentile ? {} : { orderBy }),
      };
      const withOptions = { [name]: (...args) => f[name](...args, options) };
      const builder = call(f, "x", "y").distinct().filter(filter).nullTreatment(IGNORE_NULLS);
      const built = (percentile ? builder : builder.orderBy(orderBy)).build();
      expect(built.node, name).to.deep.equal(call(withOptions, "x", "y").node);
    }
  });

  const mistakes = [
    [() => f.sum("x", { nullTreatment: RESPECT_NULLS }), /sum always skips nulls/],
    [() => f.arrayAgg("x", { distinct: true, orderBy: "y" }), /ordered by its own argument/],
    [() => f.percentileCont("x", 0.5, { orderBy: "y" }), /orderBy/],
    [() => f.percentileCont("x", 0.5).orderBy("y").build(), /percentile_cont sorts its own/],
    [() => f.percentileCont("x", 0.5, { numCentroids: 9 }), /numCentroids/],
    [() => f.percentileCont("x", 50), /from 0 to 1/],
    [() => f.approxPercentileCont("x", 0.5, { numCentroids: 0 }), /numCentroids/],
    [() => f.sum("x", { partitionBy: "y" }), /partitionBy/],
    [() => f.sum("x", { filter: col("y") }), /filter of sum must be a boolean/],
    [() => f.nthValue("x", 0), /counts from 1/],
    [() => f.sum(lit("a")), /sum expects a number.*Utf8/],
    [() => f.grouping("y").filter(col("x").gt(1)).build(), /grouping takes .* no/],
  ];
  for (const [call, message] of mistakes) {
    it(`are refused with ${message}`, () => {
      expect(() => frame({ x: [1], y: [2] }).aggregate(["y"], [call()])).to.throw(
        PlanError,
        message,
      );
    });
  }
});
