// What the differential suite cannot hold: where DataFusion's answer is wrong, or is random.
import { expect } from "chai";
import { col, functions as f, lit } from "fusebook";
import { evaluate } from "../operators/evaluate.js";

describe("maths functions", () => {
  it("round to places beyond a float's range without giving NaN or infinity", async () => {
    const columns = { x: [1e308, 1.5, 1.5, 0], places: [10, 400, -400, 2 ** 40] };
    for (const fn of [f.round, f.trunc]) {
      expect(await evaluate(fn(col("x"), col("places")), columns)).to.deep.equal([
        1e308, 1.5, 0, 0,
      ]);
    }
  });

  it("give whole logarithms of whole powers of 10 and 2", async () => {
    expect(await evaluate(f.log(1000))).to.deep.equal([3]);
    expect(await evaluate(f.log(2, 2 ** 29))).to.deep.equal([29]);
  });

  it("refuse a least common multiple that passes a decimal's precision", async () => {
    const [a, b] = ["9.7", "8.9"].map((text) => lit(text, "Decimal128(2, 1)"));
    const error = await evaluate(f.lcm(a, b)).catch((thrown) => thrown);
    expect(error.message).to.include("lcm(9.7, 8.9) does not fit Decimal128(2, 1)");
  });

  it("draw a new random number for each row and each call", async () => {
    const rows = { n: Array(200).fill(1) };
    const draws = await evaluate(f.random(), rows);
    expect(new Set(draws).size).to.equal(200);
    expect(draws.every((draw) => draw >= 0 && draw < 1)).to.equal(true);
    expect(await evaluate(f.rand().eq(f.rand()), rows)).to.not.include(true);
  });
});
