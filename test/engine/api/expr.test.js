import { expect } from "chai";
import { col, Expr, functions as f, lit, PlanError } from "fusebook";
import { expectColumns, frame } from "../frames.js";

describe("Expr", () => {
  const items = [10, 20, 30, 40];
  const df = frame({ a: [items] });
  const a = col("a");
  const positions = [-9, -4, -3, -1, 0, 1, 3, 4, 9];
  const rowOf = async (exprs) =>
    Object.values((await df.select(exprs.map((expr, k) => expr.alias(`c${k}`))).toArray())[0]);

  it("indexes a list as Array.prototype.at does", async () => {
    expect(await rowOf(positions.map((at) => a.get(at)))).to.deep.equal(
      positions.map((at) => items.at(at) ?? null),
    );
  });

  it("slices a list as Array.prototype.slice does", async () => {
    const ends = [...positions, undefined];
    const bounds = ends.flatMap((start) => ends.map((end) => [start, end]));
    expect(await rowOf(bounds.map((pair) => a.slice(...pair)))).to.deep.equal(
      bounds.map((pair) => items.slice(...pair)),
    );
    expect(await rowOf([a.slice(1, undefined, 2)])).to.deep.equal([[20, 40]]);
  });

  it("names the functions that take a computed position", () => {
    expect(() => a.get(col("n"))).to.throw(PlanError, /f\.arrayElement/);
    expect(() => a.slice(0.5)).to.throw(PlanError, /whole number/);
  });

  it("finds nulls with a plain null, and follows SQL with a null literal", async () => {
    const n = col("n");
    const exprs = [n.eq(null).alias("eq"), n.ne(null).alias("ne"), n.eq(lit(null)).alias("sql")];
    await expectColumns(frame({ n: [1, null] }).select(exprs), {
      eq: [false, true],
      ne: [true, false],
      sql: [null, null],
    });
  });

  it("says how to finish a builder that is passed for an expression", () => {
    expect(() => a.add(f.when(a.isNull(), 1))).to.throw(PlanError, /otherwise\(value\) or end/);
    expect(() => a.add(f.sum(a).distinct())).to.throw(PlanError, /build\(\)/);
  });

  it("takes more values in inList than a call can spread", () => {
    const values = Array.from({ length: 150_000 }).fill(lit(1));
    expect(a.inList(values)).to.be.instanceOf(Expr);
  });

  it("has functions for alias and sort", async () => {
    const sorted = frame({ n: [1, null, 2] }).sort(
      f.orderBy(col("n"), { ascending: false, nullsFirst: true }),
    );
    await expectColumns(sorted.select(f.alias(col("n"), "m")), { m: [null, 2, 1] });
  });

  it("has methods that build what the functions of the same name do", () => {
    const names = Object.getOwnPropertyNames(Expr.prototype).filter(
      (name) => name in f && name !== "orderBy" && a[name].length === 0,
    );
    expect(names).to.include.members(["sqrt", "arrayLength"]);
    for (const name of names) expect(a[name]().node, name).to.deep.equal(f[name](a).node);
    expect(() => a.abs(2)).to.throw(PlanError, /takes no arguments.*f\.abs/);
  });
});
