// node bench/scale.js: the time a row at ten times the size, and more groups than a Map can hold.
// It fails if an answer is wrong.
import assert from "node:assert/strict";
import { SessionContext } from "fusebook";
import { markdownTable, median } from "./queries/report.js";

const SIZES = [1e7, 1e8];
const GROUPS = 2 ** 24 + 1_000_000;
/** Workers start, and V8 compiles the loops, over the same number of rows at either size. */
const WARM_UP_ROWS = 3e8;
const RUNS = 7;
const ctx = new SessionContext();

async function timed(sql, expected) {
  const start = performance.now();
  assert.deepEqual(await ctx.sql(sql).toArray(), [expected]);
  return performance.now() - start;
}

const totals = (key, table) =>
  `SELECT count(*) AS groups, sum(s) AS total FROM (SELECT sum(v) AS s FROM ${table} GROUP BY ${key})`;

const nanoseconds = { few: [], many: [] };
for (const rows of SIZES) {
  const groups = { few: 100, many: 100_000 };
  await ctx.run(`CREATE OR REPLACE TABLE t AS
    SELECT 'id' || (value * 7 % 100) AS few, value * 7919 % 100000 AS many, value % 2 AS v FROM range(${rows})`);
  for (const key of Object.keys(groups)) {
    const run = async () =>
      ((await timed(totals(key, "t"), { groups: groups[key], total: rows / 2 })) * 1e6) / rows;
    const times = [];
    for (let read = 0; read < WARM_UP_ROWS; read += rows) times.push(await run());
    const warm = [];
    while (warm.length < RUNS) warm.push(await run());
    nanoseconds[key].push({ first: times[0], warm: median(warm) });
  }
}
await ctx.run("DROP TABLE t");
const perRow = (title, [small, large]) => [
  title,
  ...[small, large].map(({ first, warm }) => `${warm.toFixed(1)} (${first.toFixed(1)})`),
  (large.warm / small.warm).toFixed(2),
];
console.log(
  markdownTable(
    ["Nanoseconds a row", "10 million", "100 million", "ratio"],
    [perRow("100 text keys", nanoseconds.few), perRow("100,000 integer keys", nanoseconds.many)],
  ),
);

const source = `(SELECT value, 1 AS v FROM range(${GROUPS}))`;
const keys = {
  "Sparse integers": "value * 1000003",
  Text: "'id' || value",
  "Two integers": "value % 5000, value / 5000",
};
const lines = [];
for (const [title, key] of Object.entries(keys)) {
  const ms = await timed(totals(key, source), { groups: GROUPS, total: GROUPS });
  lines.push([title, (ms / 1000).toFixed(1)]);
}
console.log(`\n${markdownTable([`${GROUPS.toLocaleString("en")} groups`, "Seconds"], lines)}`);
