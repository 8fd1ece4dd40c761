// Reads a workbook and sums it by a column, beside pandas with openpyxl, each in a new process.
// Fails if the answers differ, or if Fusebook takes more time or memory.
//
//     node bench/excel.js [ROWS]
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { markdownTable } from "./queries/report.js";
import { python, pythonPackages, workspace } from "./queries/workspace.js";

async function measure(path) {
  const { SessionContext } = await import("fusebook");
  const started = performance.now();
  const ctx = new SessionContext();
  // Every column is kept in memory, as in pandas.
  const t = await ctx.readExcel(path).cache();
  const query = "select region, sum(units), count(distinct customer) from $t group by 1 order by 1";
  const rows = (await ctx.sql(query, { t }).toArray()).map(Object.values);
  const seconds = (performance.now() - started) / 1000;
  const { userCPUTime, systemCPUTime, maxRSS } = process.resourceUsage();
  const cpu = (userCPUTime + systemCPUTime) / 1e6;
  console.log(JSON.stringify({ rows, seconds, cpu, peakMb: maxRSS / 1024 }));
}

function compare(count) {
  mkdirSync(workspace, { recursive: true });
  const path = join(workspace, `orders-${count}.xlsx`);
  const env = { ...process.env, PYTHONPATH: pythonPackages("excel") };
  const peer = (...args) =>
    execFileSync(python(), [join(import.meta.dirname, "excel.py"), ...args], { env });
  if (!existsSync(path)) peer("write", path, String(count));
  const ours = JSON.parse(
    execFileSync(process.execPath, [import.meta.filename, "--measure", path]),
  );
  const theirs = JSON.parse(peer("measure", path));
  assert.deepEqual(ours.rows, theirs.rows);
  const figures = ["seconds", "cpu", "peakMb"];
  const line = (title, figure) => [title, ...figures.map(figure)];
  const lines = [
    line("Fusebook", (key) => ours[key].toFixed(1)),
    line("pandas with openpyxl", (key) => theirs[key].toFixed(1)),
    line("ratio", (key) => (ours[key] / theirs[key]).toFixed(2)),
  ];
  const header = [`${count.toLocaleString("en")} rows`, "Seconds", "CPU seconds", "Peak MB"];
  console.log(markdownTable(header, lines));
  if (ours.seconds >= theirs.seconds || ours.peakMb >= theirs.peakMb) process.exitCode = 1;
}

const [first = "500000", path] = process.argv.slice(2);
await (first === "--measure" ? measure(path) : compare(Number(first)));
