import { expect } from "chai";
import { col, functions as f, PlanError } from "fusebook";
import { expectColumns, frame } from "../frames.js";

describe("a column from df.col", () => {
  const left = frame({ id: [1, 2], v: ["a", "b"] });
  const right = frame({ id: [2, 3], v: ["x", "y"] });

  it("follows its name through steps that replace it", async () => {
    const changed = left.withColumn("id", col("id").mul(10)).alias("t");
    await expectColumns(changed.select(left.col("id")), { id: [10, 20] });
    const filled = left.fillNull("z").join(right.select("id"), "id");
    await expectColumns(filled.select(left.column("v")), { v: ["b"] });
  });

  it("is a merged key where that has its values", async () => {
    await expectColumns(left.join(right, "id").select(right.col("id")), { id: [2] });
    const kept = left.join(right, "id", { how: "right" }).select(right.col("id")).sort("id");
    await expectColumns(kept, { id: [2, 3] });
  });

  it("is dropped without the other side's key", async () => {
    const joined = left.join(right, "id").drop(right.col("id"), right.col("v"));
    await expectColumns(joined, { id: [2], v: ["b"] });
  });

  it("never becomes the other side's column of that name", async () => {
    const lone = right.col("id").isNull();
    for (const how of ["left", "full", "anti"]) {
      expect(() => left.join(right, "id", { how }).filter(lone)).to.throw(PlanError, /Both sides/);
    }
    const one = left.join(right, "id").select(left.col("v"));
    expect(() => one.select(right.col("v"))).to.throw(PlanError, /Both sides/);
    const both = left.join(right, "id", { how: "left", coalesceDuplicateKeys: false });
    await expectColumns(both.filter(lone).select(left.col("id")), { id: [1] });
  });

  it("is refused by a frame that has nothing to do with it", () => {
    const forgotten = () => left.filter(left.col("id").eq(right.col("id")));
    expect(forgotten).to.throw(PlanError, /another frame's col\(\)\. Join that frame first/);
  });

  it("is held to its frame in a join's condition too", async () => {
    const other = right.select(col("id").alias("key"));
    const stray = () => left.joinOn(other, right.col("v").eq("x"));
    expect(stray).to.throw(PlanError, /Both sides/);
    const third = frame({ id: [9] }).col("id");
    expect(() => left.joinOn(other, third.eq(col("key")))).to.throw(PlanError, /another frame's/);
    const joined = left.alias("t").joinOn(other, left.col("id").eq(other.col("key")));
    await expectColumns(joined, { id: [2], v: ["b"], key: [2] });
  });
});

describe("a step that names something from just before", () => {
  const df = frame({ k: ["a", "b", "a"], n: [3, 1, 2] });

  it("sorts by a column that select left out, beside one that it made", async () => {
    const made = df.select(col("k").eq("a").alias("isA"), col("n").mul(10).alias("m"));
    await expectColumns(made.sortBy("isA", "n"), { isA: [false, true, true], m: [10, 20, 30] });
    expect(() => made.sort("other")).to.throw(PlanError, /The columns are "isA", "m"\./);
  });

  it("filters, sorts and computes with an aggregate that is a column already", async () => {
    const total = f.sum("n");
    const grouped = df.aggregate("k", total).filter(total.gt(0)).sort(total);
    await expectColumns(grouped.select("k", total.add(1).alias("t")), { k: ["b", "a"], t: [2, 6] });
    expect(() => grouped.select(f.max("n"))).to.throw(PlanError);
  });
});
