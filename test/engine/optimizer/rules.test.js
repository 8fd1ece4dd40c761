import { expect } from "chai";
import { col, functions as f, lit, SessionContext } from "fusebook";

const ctx = new SessionContext();
const table = (name, rows, ...names) =>
  ctx.fromColumns(Object.fromEntries(names.map((column) => [column, new BigInt64Array(rows)])), {
    name,
  });
const [t, u] = [table("t", 3, "a", "b", "c"), table("u", 3, "x", "y")];
const [a, b, x, y] = ["a", "b", "x", "y"].map((name) => col(name));

function expectPlan(df, ...lines) {
  expect(df.executionPlan().split("\n")).to.deep.equal(lines);
}

describe("the optimizer", () => {
  it("folds constants, and reads only the columns that are used", () => {
    expectPlan(
      t.select(a.add(lit(2).mul(3)).alias("n")).filter(lit(1).lt(2)),
      "Projection: t.a + Int64(6) AS n",
      "  Scan: memory columns=[a]",
    );
  });

  it("moves a filter below a sort and a grouping, and offers it to the scan", () => {
    expectPlan(
      t
        .aggregate([a], [f.sum(b).alias("s"), f.max("c")])
        .sort("s")
        .filter(a.gt(1))
        .select("s"),
      "Sort: s ASC NULLS LAST",
      "  Projection: sum(t.b) AS s",
      "    HashAggregate: keys=[t.a] aggregates=[sum(t.b)] order=any",
      "      Filter: t.a > Int64(1)",
      "        Scan: memory columns=[a, b] filters=[a >]",
    );
  });

  it("does not move a filter below a limit", () => {
    expectPlan(
      u.limit(2).filter(x.gt(1)),
      "Filter: u.x > Int64(1)",
      "  Limit: offset=0 count=2",
      "    Scan: memory columns=[x, y] limit=2",
    );
  });

  it("turns a sort under a limit into a top-k", () => {
    expectPlan(
      u.sort(x.sort({ ascending: false, nullsFirst: false })).limit(2, 3),
      "Limit: offset=3 count=2",
      "  TopK: u.x DESC NULLS LAST limit=5",
      "    Scan: memory columns=[x, y]",
    );
  });

  it("computes a repeated expression once", () => {
    expectPlan(
      t.select(a.mul(b).add(1).alias("p"), a.mul(b).sub(1).alias("q")),
      "Projection: shared 1.1 + Int64(1) AS p, shared 1.1 - Int64(1) AS q",
      "  Projection: t.a * t.b AS shared 1.1",
      "    Scan: memory columns=[a, b]",
    );
  });

  it("turns a filtered cross join into a hash join, also when the key is inside an or", () => {
    expectPlan(
      t
        .crossJoin(u)
        .filter(
          a
            .eq(x)
            .and(b.eq(1))
            .or(a.eq(x).and(b.eq(2))),
        )
        .select(y),
      "HashJoin: inner on=[t.a = u.x] build=right",
      "  Filter: t.b IN Int64(1), Int64(2)",
      "    Scan: memory columns=[a, b] filters=[b in]",
      "  Scan: memory columns=[x, y]",
    );
  });

  it("makes an outer join inner only when the filter drops its padding", () => {
    const joined = t.joinOn(u, a.eq(x), { how: "left" });
    expect(joined.filter(y.gt(1)).executionPlan()).to.contain("HashJoin: inner");
    expect(joined.filter(y.isNull()).executionPlan()).to.contain("HashJoin: left");
  });

  it("holds the smaller side of a join in memory", () => {
    const large = table("large", 20_000, "k");
    expect(t.joinOn(large, a.eq(col("k")), { how: "left" }).executionPlan()).to.contain(
      "build=left",
    );
    expect(large.joinOn(t, a.eq(col("k")), { how: "left" }).executionPlan()).to.contain(
      "build=right",
    );
  });

  it("tests a table by a semi join before joining it to others", () => {
    const joined = table("many", 50, "m").joinOn(t, col("m").eq(a));
    expectPlan(
      joined.joinOn(u, col("m").eq(x), { how: "semi" }).select("m"),
      "HashJoin: inner on=[many.m = t.a] build=right",
      "  HashJoin: semi on=[many.m = u.x] build=right",
      "    Scan: memory columns=[m]",
      "    Scan: memory columns=[x]",
      "  Scan: memory columns=[a]",
    );
  });

  it("joins the tables that shrink the result first, and never through a cross product", () => {
    const [facts, wide] = [table("facts", 50_000, "k", "j"), table("wide", 20_000, "w")];
    const all = wide.crossJoin(u).crossJoin(facts);
    expectPlan(
      all.filter(col("w").eq(col("j")), col("k").eq(x), y.eq(1)).select("w"),
      "MergeJoin: inner on=[wide.w = facts.j] build=right",
      "  Scan: memory columns=[w]",
      "  HashJoin: inner on=[u.x = facts.k] build=left runtime_filter=#1",
      "    Filter: u.y = Int64(1)",
      "      Scan: memory columns=[x, y] filters=[y =]",
      "    Scan: memory columns=[k, j] runtime_filters=[#1]",
    );
  });
});
