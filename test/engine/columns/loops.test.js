import { execFileSync } from "node:child_process";
import { expect } from "chai";
import { eachRow, foldRows } from "#engine/columns/loops.js";

describe("unrolled loops", () => {
  it("visit each row once and in order, at any length", () => {
    const visit = eachRow((row, seen) => seen.push(row));
    const addUp = foldRows((row, sum, factor) => sum + row * factor);
    for (let length = 0; length < 20; length++) {
      const seen = [];
      visit(length, seen);
      expect(seen).to.deep.equal([...Array(length).keys()]);
      expect(addUp(length, 5, 2)).to.equal(5 + length * (length - 1));
    }
  });

  it("are not slowed by a detached buffer, even when SQL outgrows its parser's memory", () => {
    const traced = (script) => {
      const args = ["--trace-protector-invalidation", "--input-type=module", "-e", script];
      return execFileSync(process.execPath, args, { encoding: "utf8" });
    };
    expect(traced("new WebAssembly.Memory({ initial: 1 }).grow(1)")).to.contain("Detaching");
    const output = traced(`
      import { SessionContext } from "fusebook";
      const ctx = new SessionContext();
      const values = Array.from({ length: 5000 }, (_, n) => "(" + n + ")");
      console.log(await ctx.sql("VALUES " + values).count());
      try { ctx.sql("SELECT 'é' é é") } catch (error) { console.log(error.message) }`);
    expect(output).to.contain("5000\n").and.contain("found é").and.not.contain("Detaching");
  });
});
