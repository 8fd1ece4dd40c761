import { expect } from "chai";
import fc from "fast-check";
import { SessionContext } from "fusebook";
import { RowStore } from "#engine/exec/store/row-store.js";
import { digestOf } from "../frames.js";
import { finalQuery, tableOf, TYPES } from "./random-plans.js";
import { preferWorkers } from "./workers.js";

const WHOLE = { batchSize: 16_384, threads: 1, memoryLimit: Infinity };

/** The sizes of blocks, partitions and tasks all follow the batch size. */
const settings = fc.record({
  batchSize: fc.constantFrom(4, 16),
  threads: fc.constantFrom(1, 3),
  memoryLimit: fc.constantFrom(Infinity, 12_000, 24_000),
});

describe("a random plan", () => {
  const left = preferWorkers();
  const { release } = RowStore.prototype;
  after(() => void (RowStore.prototype.release = release));

  it("gives the same rows in the same order at any batch size, thread count and memory limit", async function () {
    const numRuns = Number(process.env.PROPERTY_RUNS ?? 80);
    this.timeout(numRuns * 1000);
    const ctx = new SessionContext();
    [300, 140, 3].forEach((rows, k) =>
      ctx.fromColumns(tableOf(rows, k), { name: "tuv"[k], types: TYPES }),
    );
    const spilled = new Set();
    RowStore.prototype.release = function () {
      if (this.isSpilled) spilled.add(this.context.account.operator);
      release.call(this);
    };
    const agrees = async (sql, cut) => {
      ctx.configure(WHOLE);
      fc.pre((await ctx.sql(sql).limit(3000).count()) < 3000);
      const expected = await digestOf(ctx.sql(sql));
      ctx.configure(cut);
      const found = await digestOf(ctx.sql(sql)).catch((error) => {
        // One group, one partition or one key's rows must fit.
        fc.pre(cut.memoryLimit === Infinity || !error.message.includes("needs more memory"));
        throw error;
      });
      expect(found, ctx.sql(sql).executionPlan()).to.equal(expected);
    };
    await fc.assert(fc.asyncProperty(finalQuery, settings, agrees), {
      seed: 14,
      numRuns,
      endOnFailure: true,
      maxSkipsPerRun: 1,
    });
    expect([...spilled]).to.include.members(["HashAggregate", "HashJoin", "Sort", "Window"]);
    expect(left.tasks).to.be.above(0);
  });
});
