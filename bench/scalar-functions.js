// Times every scalar function and cast beside DataFusion, on one thread each, and prints a page:
// docs/function-speed.md.
// Usage: node bench/scalar-functions.js [FILTER] [ROWS]. FILTER is a regular expression on the SQL.
import { execFileSync } from "node:child_process";
import { cpus, loadavg } from "node:os";
import { join } from "node:path";
import { tableFromIPC } from "apache-arrow";
import { SessionContext } from "fusebook";
import { dataFile, python, runTool } from "./queries/workspace.js";
import { CASES, VOLATILE } from "./scalar-functions/cases.js";

const filter = new RegExp(process.argv[2] ?? "", "i");
const rows = Number(process.argv[3] ?? 1_000_000);
/** A case runs this many times, or as few as two once it has used up the budget. The best counts. */
const [RUNS, BUDGET_NS] = [6, 100e6];
const COMPARED_ROWS = 500;
const WARM_UP_ROWS = 100_000;

const script = (name) => join(import.meta.dirname, "scalar-functions", name);
const file = dataFile(`scalars-${rows}.arrow`, (path) =>
  runTool(python(), script("data.py"), path, String(rows)),
);
const cases = CASES.filter((sql) => filter.test(sql)).map((sql) => ({
  sql,
  timed: `SELECT count(${sql}) AS n FROM t`,
  sample: `SELECT ${sql} AS v FROM (SELECT * FROM t LIMIT ${COMPARED_ROWS})`,
}));
const peer = JSON.parse(
  execFileSync(python(), [script("peer.py"), file, String(RUNS), String(BUDGET_NS)], {
    input: JSON.stringify(cases),
    maxBuffer: 2 ** 28,
  }),
);

const ctx = new SessionContext({ threads: 1 });
ctx.registerView("t", await ctx.readArrow(file).cache());

async function measure({ timed }) {
  let [best, total, count] = [Infinity, 0, 0];
  for (let run = 0; run < RUNS && (run < 2 || total < BUDGET_NS); run++) {
    const start = process.cpuUsage();
    [count] = await ctx.sql(timed).collectColumn("n");
    const { user, system } = process.cpuUsage(start);
    best = Math.min(best, (user + system) * 1000);
    total += (user + system) * 1000;
  }
  return { time: best, count };
}

/** Floats may differ in their last digits. */
function same(a, b) {
  if (typeof a === "number" && typeof b === "number") {
    return Object.is(a, b) || Math.abs(a - b) <= 1e-12 * Math.abs(a);
  }
  if (typeof a !== "object" || typeof b !== "object" || !a || !b) return a === b;
  const [x, y] = [a, b].map((value) => (value instanceof Date ? [+value] : Object.values(value)));
  return x.length === y.length && x.every((item, k) => same(item, y[k]));
}

async function agrees({ sql, sample }, count, theirs) {
  if (count !== theirs.count) return false;
  if (VOLATILE.includes(sql)) return true;
  const expected = ctx.fromArrow(tableFromIPC(Buffer.from(theirs.sample, "base64")));
  return same(await ctx.sql(sample).collectColumn("v"), await expected.collectColumn("v"));
}

// V8 compiles on other threads, whose time would count as that of the case being measured.
for (const { sql } of cases)
  await ctx.sql(`SELECT count(${sql}) FROM (SELECT * FROM t LIMIT ${WARM_UP_ROWS})`).collect();

const results = [];
for (const [k, each] of cases.entries()) {
  const [ours, theirs] = [await measure(each), peer[k]];
  const isRight = await agrees(each, ours.count, theirs);
  if (!isRight) process.exitCode = 1;
  const note = isRight ? "" : "The answers differ";
  results.push({
    ...each,
    ours: ours.time,
    theirs: theirs.time,
    ratio: ours.time / theirs.time,
    note,
  });
}

const ratios = results.map(({ ratio }) => ratio);
const mean = Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length);
const over = ratios.filter((ratio) => ratio > 3).length;
console.log(`# The speed of each function

\`node bench/scalar-functions.js > docs/function-speed.md\` writes this page. Each engine counts an expression's results over ${rows.toLocaleString("en-US")} rows in memory, on one thread, and the first ${COMPARED_ROWS} results are compared. The strings are nearly all different, and half have a letter beyond ASCII.

A figure is the process's CPU time, planning included, in the best of two to ${RUNS} runs; Fusebook first runs every case once on fewer rows. The machine had ${cpus().length} ${cpus()[0].model} cores, Node ${process.versions.node} and a load average of ${loadavg()[1].toFixed(1)}. With more load than cores, a single ratio can be out by a factor of two.

The geometric mean of the ratios is ${mean.toFixed(2)}, and ${over} of ${ratios.length} are over 3.

| Expression | Fusebook, ns a row | DataFusion | Ratio | |
|---|--:|--:|--:|---|`);
for (const { sql, ours, theirs, ratio, note } of results.sort((a, b) => b.ratio - a.ratio)) {
  const figures = [ours / rows, theirs / rows, ratio].map((value) => value.toFixed(1)).join(" | ");
  console.log(`| \`${sql.replaceAll("|", "\\|")}\` | ${figures} | ${note} |`);
}
