import { expect } from "chai";
import { col, functions as f, lit, PlanError } from "fusebook";
import { expectColumns, frame, namesOf } from "../frames.js";

describe("column names", () => {
  for (const name of [
    "Score",
    "Unit Price",
    "a.b",
    "__proto__",
    "constructor",
    'say "hi"',
    "é😀",
  ]) {
    const df = frame(
      Object.fromEntries([
        [name, [2, 1]],
        ["other", [20, 10]],
      ]),
    );
    const quoted = `"${name.replaceAll('"', '""')}"`;
    for (const spelling of [name, name.toUpperCase(), quoted]) {
      it(`follows one rule everywhere for ${spelling}`, async () => {
        expect(namesOf(df.select(spelling))).to.deep.equal([name]);
        expect(namesOf(df.drop(spelling))).to.deep.equal(["other"]);
        expect(namesOf(df.withColumnRenamed(spelling, "n"))).to.deep.equal(["n", "other"]);
        expect(namesOf(df.aggregate(spelling, []))).to.deep.equal([name]);
        await expectColumns(df.sort(spelling).select("other"), { other: [10, 20] });
        await expectColumns(df.filter(col(spelling).eq(1)).select("other"), { other: [10] });
        await expectColumns(df.join(df.limit(1), spelling, { how: "semi" }).select("other"), {
          other: [20],
        });
        expect(Object.entries((await df.toArray())[0])).to.deep.equal([
          [name, 2],
          ["other", 20],
        ]);
      });
    }
  }

  it("prefers an exact match, and refuses to choose between two that differ in case", async () => {
    const df = frame({ Ab: [1], aB: [2] });
    await expectColumns(df.select("aB"), { aB: [2] });
    expect(() => df.select("ab")).to.throw(PlanError, 'Write one of "Ab", "aB"');
  });

  it("takes a quoted name exactly", () => {
    expect(() => frame({ Score: [1] }).select('"score"')).to.throw(
      'No column named "score". Did you mean "Score"?',
    );
  });

  it("names the nearest column and the others when one is missing", () => {
    const df = frame({ Speed: [1], Name: ["a"] });
    const message =
      'No column named "Sped". Did you mean "Speed"? The columns are "Speed", "Name".';
    expect(() => df.select("Sped")).to.throw(PlanError, message);
    expect(() => df.withColumnRenamed("Sped", "x")).to.throw(PlanError, message);
    expect(() => df.drop("Sped")).to.throw(PlanError, message);
  });

  it("escapes control characters in a message", () => {
    expect(() => frame({ a: [1] }).select("\u001b[2J\u009b")).to.throw('"\\u001b[2J\\u009b"');
  });

  it("qualifies default names only when the table has a name", () => {
    const total = f.sum(col("a").add(1));
    expect(namesOf(frame({ a: [1] }).aggregate([], total))).to.deep.equal(["sum(a + Int64(1))"]);
    expect(namesOf(frame({ a: [1] }, { name: "t" }).aggregate([], total))).to.deep.equal([
      "sum(t.a + Int64(1))",
    ]);
  });

  it("refuses two results with one name", () => {
    expect(() => frame({ a: [1] }).select("a", lit(1).alias("a"))).to.throw(
      'Two columns are named "a"',
    );
    expect(() => frame({ a: [1], b: [2] }).withColumnRenamed("a", "b")).to.throw(
      'a column named "b" already',
    );
  });
});
