import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect } from "chai";
import { SessionContext } from "fusebook";

// Users' snapshots hold these digits. They are the released build's, and any other cut of the rows changes them.
const RELEASED = [
  ["SELECT sum(x) AS s FROM t", -210.46637955415628],
  ["SELECT sum(s) AS s FROM (SELECT sum(x) AS s FROM t GROUP BY many)", -210.46637955415235],
  [
    "SELECT (SELECT sum(x) FROM t WHERE few = 1) - (SELECT sum(x) FROM t WHERE few = 2) AS s",
    0.2213346044068203,
  ],
  [
    "SELECT sum(x) AS s FROM t JOIN (SELECT value * 4 AS k FROM range(90000) LIMIT 90000) ON id = k WHERE k > 110000",
    178.88855945117916,
  ],
];

describe("a large sum of floats", () => {
  const ctx = new SessionContext();
  const folder = mkdtempSync(join(tmpdir(), "fusebook-"));
  before(async () => {
    const path = join(folder, "t.parquet");
    await ctx
      .sql(
        `SELECT value AS id, value * 7919 % 7 AS few, value * 7919 % 20011 AS many,
        sqrt(value) * (value % 3 - 1) AS x FROM range(400000)`,
      )
      .writeParquet(path, { rowGroupSize: 50_000 });
    ctx.registerParquet("t", path);
  });
  after(() => rmSync(folder, { recursive: true }));

  for (const [sql, s] of RELEASED) {
    it(`keeps its last digits in ${sql}`, async () => {
      expect(await ctx.sql(sql).toArray()).to.deep.equal([{ s }]);
    });
  }
});
