import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect } from "chai";
import { ExecutionError, SessionContext } from "fusebook";
import { digestOf, failureOf } from "../frames.js";

const ROWS = 6000;
const column = (value) => Array.from({ length: ROWS }, (_, row) => value(row, (row * 7919) % 5003));

describe("spilling", () => {
  const spillDirectory = mkdtempSync(join(tmpdir(), "fusebook-"));
  const ctx = new SessionContext({ batchSize: 200 });
  ctx.fromColumns(
    {
      id: column((row) => row),
      n: column((_, n) => (n % 17 === 0 ? null : n)),
      text: column((_, n) => (n % 19 === 0 ? null : `é${n % 1500}`)),
      x: column((row) => (row % 23 === 0 ? NaN : Math.sin(row))),
      big: column((_, n) => 2n ** 60n + BigInt(n)),
      list: column((_, n) => (n % 5 === 0 ? null : [n % 3, null])),
    },
    { name: "t" },
  );
  const run = (sql, settings) => {
    ctx.configure({ memoryLimit: "100K", spillDirectory, ...settings });
    return digestOf(ctx.sql(sql));
  };
  after(() => rmSync(spillDirectory, { recursive: true }));

  const queries = {
    "a sort with ties": "SELECT * FROM t ORDER BY text DESC NULLS LAST, list",
    "a sort of sorted rows": "SELECT * FROM t ORDER BY id + 1",
    "a sort by a computed key, under a large limit": "SELECT * FROM t ORDER BY x * 2 LIMIT 5000",
    "mergeable aggregates": "SELECT n, text, sum(x), count(*), max(big) FROM t GROUP BY n, text",
    "aggregates that keep their rows":
      "SELECT big % 700 AS k, median(x), array_agg(id ORDER BY x), count(DISTINCT text) FROM t GROUP BY k",
    "grouping sets": "SELECT list, id, sum(n) FROM t GROUP BY ROLLUP (list, id)",
    "a full join": "SELECT * FROM t a FULL JOIN t b ON a.n = b.id AND a.x < b.x",
    "a join on text and a 64-bit key":
      "SELECT * FROM t a JOIN t b ON a.text = b.text AND a.big = b.big",
    "an anti join":
      "SELECT * FROM t a WHERE NOT EXISTS (SELECT 1 FROM t b WHERE b.id = a.n * 2 AND b.text <> a.text)",
    "two windows":
      "SELECT *, lag(text) OVER (PARTITION BY id % 90 ORDER BY x), sum(x) OVER (PARTITION BY big) FROM t",
    "distinct rows": "SELECT DISTINCT text, x FROM t",
  };
  for (const [name, sql] of Object.entries(queries)) {
    it(`gives the rows, in order, that memory does for ${name}`, async () => {
      const error = await failureOf(run(sql, { spillDirectory: null }));
      expect(error.message).to.contain("needs more memory than the memoryLimit of 100 KiB");
      expect(await run(sql)).to.equal(await run(sql, { memoryLimit: Infinity }));
    });
  }

  it("divides again a partition that does not fit", async () => {
    const sql = "SELECT id, array_agg(repeat('x', 300)) FROM t GROUP BY id";
    expect(await run(sql, { memoryLimit: "50K" })).to.equal(
      await run(sql, { memoryLimit: Infinity }),
    );
  });

  it("fails by name when one group does not fit", async () => {
    const error = await failureOf(run("SELECT id < 0 AS k, median(x) FROM t GROUP BY k"));
    expect(error.message).to.contain("HashAggregate needs more memory");
  });

  it("leaves no file, even while it runs", async () => {
    ctx.configure({ memoryLimit: "100K", spillDirectory });
    const stream = ctx.sql("SELECT * FROM t ORDER BY x").executeStream();
    expect((await stream.next()).value.numRows).to.be.above(0);
    expect(readdirSync(spillDirectory)).to.deep.equal([]);
    await stream.return();
  });

  it("names a folder that it cannot write to", async () => {
    const missing = join(spillDirectory, "missing");
    const error = await failureOf(run("SELECT * FROM t ORDER BY x", { spillDirectory: missing }));
    expect(error).to.be.instanceOf(ExecutionError);
    expect(error.message).to.contain(`cannot spill to ${JSON.stringify(missing)}`);
  });
});
