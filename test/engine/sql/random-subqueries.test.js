import { expect } from "chai";
import { SessionContext } from "fusebook";
import { QueryMaker } from "./random-queries.js";

const RUNS = Number(process.env.RUNS ?? 100);

function seeded(seed) {
  let state = seed * 7919 + 1;
  return (bound) => ((state = (state * 48271) % 2147483647) >> 4) % bound;
}

describe("subqueries as joins", () => {
  it("give what running each one for every outer row gives", async function () {
    this.timeout(RUNS * 400);
    for (let seed = 1; seed <= RUNS; seed++) {
      const below = seeded(seed);
      const value = () => [0, 1, 2, 3, null][below(5)];
      const rows = (length) => Array.from({ length }, () => ({ a: value(), b: value() }));
      const tables = { p: rows(5), q: rows(4), r: rows(below(3)) };
      const ctx = new SessionContext({ batchSize: 1 + below(8) });
      for (const [name, data] of Object.entries(tables)) {
        ctx.fromRows(data, { name, types: { a: "Int64", b: "Int64" } });
      }
      const { sql, run } = new QueryMaker(tables, below).top(2);
      const actual = await ctx.sql(sql).collectColumn("v").catch(String);
      expect(actual, `seed ${seed}: ${sql}\n`).to.have.members(run({}));
    }
  });
});
