import { expect } from "chai";
import fc from "fast-check";
import { optimize, optimizeByStatistics, optimizeForSql } from "#engine/optimizer/index.js";
import { query } from "./random-queries.js";
import { rowsOf } from "./run-plan.js";

const SETTINGS = { timeZone: null };

describe("an optimized plan", () => {
  it("gives the rows of the plan as it was built, in the order that its joins settle", async () => {
    const numRuns = Number(process.env.PROPERTY_RUNS ?? 250);
    let withRows = 0;
    const agrees = async (df, batchSize) => {
      const expected = await rowsOf(optimizeForSql(df.plan, SETTINGS));
      const built = await rowsOf(df.plan);
      expect(expected.toSorted(), df.logicalPlan()).to.deep.equal(built.sort());
      const { plan: optimized } = await optimizeByStatistics(optimize(df.plan, SETTINGS));
      expect(await rowsOf(optimized, batchSize), df.logicalPlan()).to.deep.equal(expected);
      withRows += Number(expected.length > 0);
    };
    await fc.assert(fc.asyncProperty(query, fc.constantFrom(2, 5, 1024), agrees), {
      seed: 5,
      numRuns,
      endOnFailure: true,
    });
    expect(withRows).to.be.above(numRuns / 3);
  });
});
