import { expect } from "chai";
import { col, functions as f, PlanError } from "fusebook";
import { frame } from "../../frames.js";
import { evaluate } from "../operators/evaluate.js";

describe("structs", () => {
  it("take any text as a field's name", async () => {
    const struct = f.namedStruct([
      ["__proto__", col("n")],
      ["a.b", "text"],
    ]);
    expect(await evaluate(struct.get("__proto__"), { n: [4] })).to.deep.equal([4]);
    expect(await evaluate(struct.get("a.b"))).to.deep.equal(["text"]);
  });

  it("name the nearest field after a miss", () => {
    const df = frame({ s: [{ width: 1, height: 2 }] });
    expect(() => df.select(col("s").get("widht"))).to.throw(PlanError, /Did you mean "width"/);
  });

  it("refuse two fields of one name", () => {
    const pairs = ["a", "a"].map((name) => [name, 1]);
    expect(() => frame({ n: [1] }).select(f.namedStruct(pairs))).to.throw(PlanError, /two fields/);
  });
});
