import { createRequire } from "node:module";
import { Int8 } from "apache-arrow";
import { expect } from "chai";
import { col, functions as f, PlanError, SessionContext } from "fusebook";
import { evaluate } from "../operators/evaluate.js";

describe("meta functions", () => {
  it("version names this package", async () => {
    const { version } = createRequire(import.meta.url)("fusebook/package.json");
    const [text] = await evaluate(f.version());
    expect(text).to.include(`Fusebook ${version},`);
  });

  it("arrowCast takes an Arrow type", async () => {
    expect(await evaluate(f.arrowTypeof(f.arrowCast(1, new Int8())))).to.deep.equal(["Int8"]);
  });

  it("arrowCast refuses an impossible cast while the query is built", () => {
    const df = new SessionContext().fromColumns({ s: ["Int8"], p: [true] });
    expect(() => df.select(f.arrowCast(1, col("s")))).to.throw(PlanError, "a constant string");
    expect(() => df.select(f.arrowCast(col("p"), "Date32"))).to.throw(
      PlanError,
      "Boolean to Date32",
    );
  });
});
