import { expect } from "chai";
import { col, functions as f, PlanError } from "fusebook";
import { evaluate } from "../operators/evaluate.js";

const failure = (expr) => evaluate(expr).then(expect.fail, (error) => error.message);

describe("regular expressions", () => {
  it("answer patterns on which a backtracking search would never end", async () => {
    const columns = { s: [`${"a".repeat(20_000)}!`] };
    expect(await evaluate(f.regexpLike(col("s"), "^(a+)+$"), columns)).to.deep.equal([false]);
    expect(await evaluate(f.regexpMatch(col("s"), "(a|aa)*b"), columns)).to.deep.equal([null]);
  });

  it("take more patterns from a column than are kept compiled", async () => {
    const n = Array.from({ length: 400 }, (_, row) => row % 200);
    const pattern = f.concat("^", col("n"), "$");
    expect(await evaluate(f.regexpCount("7", pattern), { n })).to.deep.equal(
      n.map((k) => +(k === 7)),
    );
  });

  it("fill in the optional arguments that are skipped", async () => {
    expect(await evaluate(f.regexpCount("aA", "a", { flags: "i" }))).to.deep.equal([2]);
    expect(await evaluate(f.regexpCount("aA", "a", undefined, "i"))).to.deep.equal([2]);
    expect(await evaluate(f.regexpInstr("xaxa", "a", { n: 2 }))).to.deep.equal([4]);
    expect(() => f.regexpLike("a", "a", { flag: "i" })).to.throw(PlanError, /flags/);
  });

  it("say what is wrong with a pattern or its flags", async () => {
    expect(await failure(f.regexpLike("a", "(a"))).to.equal(
      'regexp_like cannot use the regular expression "(a": unclosed group.',
    );
    expect(await failure(f.regexpMatch("a", "a(?=b)"))).to.include("look-around");
    expect(await failure(f.regexpCount("a", "a", 1, "g"))).to.include(
      "Only regexp_replace takes g",
    );
  });

  it("tell how to pass a RegExp", () => {
    expect(() => f.regexpLike(col("s"), /a+/)).to.throw(PlanError, /as a string/);
  });
});
