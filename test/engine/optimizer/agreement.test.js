import { expect } from "chai";
import fc from "fast-check";
import { toValues } from "#engine/columns/values.js";
import { Execution } from "#engine/exec/execution.js";
import { optimize } from "#engine/optimizer/index.js";
import { query } from "./random-queries.js";

async function sortedRows(plan, batchSize) {
  const options = {
    batchSize,
    memoryLimit: Infinity,
    spillDirectory: null,
    threads: 1,
    timeZone: null,
    signal: new AbortController().signal,
  };
  const found = [];
  for await (const { columns } of new Execution(options).run(plan)) {
    const values = columns.map(toValues);
    values[0].forEach((_, row) => found.push(JSON.stringify(values.map((column) => column[row]))));
  }
  return found.sort();
}

describe("an optimized plan", () => {
  it("gives the rows of the plan as it was built, at any batch size", async () => {
    const numRuns = Number(process.env.PROPERTY_RUNS ?? 250);
    let withRows = 0;
    const agrees = async (df, batchSize) => {
      const expected = await sortedRows(df.plan, 1024);
      const optimized = optimize(df.plan, { timeZone: null });
      expect(await sortedRows(optimized, batchSize), df.logicalPlan()).to.deep.equal(expected);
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
