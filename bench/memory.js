// node bench/memory.js [MEGABYTES] [JOB...]: each blocking operator on five times its memory limit.
// A job has a process of its own, which is ended at four times the limit. A wrong answer fails it.
import assert from "node:assert/strict";
import { monitorEventLoopDelay } from "node:perf_hooks";
import { Child } from "./queries/child.js";
import { markdownTable } from "./queries/report.js";

/** Three numbers, and 100 bytes of text with its code and its offset. */
const BYTES_A_ROW = 132;
const PRIME = 7919;

/** Each gives its query over the table `t` of `n` rows, how many rows result, and the sum of their `v`. */
const JOBS = {
  sort: (n) => ["SELECT id AS v, k, x, s FROM t ORDER BY k DESC", n, (n * (n - 1)) / 2],
  join: (n) => [
    "SELECT a.id - b.k AS v, a.s, b.s AS bs, a.x, b.x AS bx FROM t a JOIN t b ON a.id = b.k",
    n,
    0,
  ],
  window: (n) => [
    "SELECT row_number() OVER (PARTITION BY k / 100 ORDER BY x) AS v, id, s FROM t",
    n,
    (n / 100) * 5050,
  ],
  distinct: (n) => ["SELECT DISTINCT k AS v, id, x, s FROM t", n, (n * (n - 1)) / 2],
  median: (n) => [
    "SELECT median(k % 100 * 2) AS v, median(x), median(id), min(s) FROM t GROUP BY k / 100",
    n / 100,
    (n / 100) * 99,
  ],
};

async function run(name, limit) {
  const { SessionContext } = await import("fusebook");
  const hundreds = Math.ceil((limit * 5) / BYTES_A_ROW / 100);
  // Times a prime that does not divide n, the ids are shuffled.
  const n = (hundreds + Number(hundreds % PRIME === 0)) * 100;
  const ctx = new SessionContext({ memoryLimit: limit });
  await ctx.run(`CREATE VIEW t AS SELECT value AS id, value * ${PRIME} % ${n} AS k, sin(value) AS x,
    lpad(CAST(value AS VARCHAR), 100, 'x') AS s FROM range(${n})`);
  const [sql, ...expected] = JOBS[name](n);
  const df = ctx.sql(sql);
  const delays = monitorEventLoopDelay({ resolution: 1 });
  const start = performance.now();
  let [rows, total] = [0, 0];
  delays.enable();
  for await (const batch of df.executeStream()) {
    rows += batch.numRows;
    for (const value of batch.getChild("v").toArray()) total += Number(value);
  }
  assert.deepEqual([rows, total], expected);
  return { n, seconds: (performance.now() - start) / 1000, delay: delays.max / 1e6 };
}

if (process.argv[2] === "--child") {
  for await (const line of process.stdin)
    console.log(JSON.stringify(await run(...JSON.parse(line))));
} else {
  const [megabytes = 512, ...names] = process.argv.slice(2);
  const limit = megabytes * 2 ** 20;
  const lines = [];
  for (const name of names.length > 0 ? names : Object.keys(JOBS)) {
    const child = new Child([process.execPath, import.meta.filename, "--child"]);
    const { n, seconds, delay } = await child.ask([name, limit], {
      seconds: 600,
      bytes: limit * 4,
    });
    await child.stop();
    lines.push([
      name,
      n.toLocaleString("en"),
      seconds.toFixed(1),
      (child.peakBytes / limit).toFixed(2),
      delay.toFixed(0),
    ]);
  }
  console.log(
    markdownTable(["", "Rows", "Seconds", "Peak memory over the limit", "Longest wait, ms"], lines),
  );
}
