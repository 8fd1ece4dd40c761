// Where DataFusion loses a type or fails; the differential suite has the rest.
import { expect } from "chai";
import { col, functions as f, lit } from "fusebook";
import { evaluate } from "../operators/evaluate.js";

describe("conditional functions", () => {
  it("nvl keeps a date a date and a decimal exact", async () => {
    for (const type of ["Date32", "Decimal128(30, 2)", "List(Int64)"]) {
      const filled = f.nvl(lit(null, type), lit(null, type));
      expect(await evaluate(f.arrowTypeof(filled))).to.deep.equal([type]);
    }
  });

  it("nvl2 takes a test of any type", async () => {
    const result = f.nvl2(col("s"), true, false);
    expect(await evaluate(result, { s: ["a", null] })).to.deep.equal([true, false]);
  });

  it("least and greatest order lists as < does", async () => {
    const columns = { a: [[1, null]], b: [[1, 2]] };
    expect(await evaluate(f.least(col("a"), col("b")), columns)).to.deep.equal([[1, null]]);
    expect(await evaluate(f.greatest(col("a"), col("b")), columns)).to.deep.equal([[1, 2]]);
  });

  it("and and or raise no error on rows that their left side settles", async () => {
    const [n, columns] = [col("n"), { n: [0, 4, 24, null] }];
    const large = lit(24).div(n).gt(1);
    expect(await evaluate(n.ne(0).and(large), columns)).to.deep.equal([false, true, false, null]);
    expect(await evaluate(n.eq(0).or(large), columns)).to.deep.equal([true, true, false, null]);
  });
});
