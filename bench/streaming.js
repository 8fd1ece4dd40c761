// Aggregates a large CSV file into few groups, and one of a tenth of its size, each in a process of
// its own. Fails if an answer is wrong or the peak memory is over the target.
//
//     node bench/streaming.js [GIGABYTES]
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { appendFileSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const TARGET_MB = 500;
const BLOCK_ROWS = 100_000;
const GROUPS = 20;

async function measure(path) {
  const { SessionContext, col, functions: f } = await import("fusebook");
  const started = performance.now();
  const df = new SessionContext().readCsv(path);
  await df.toText();
  const previewMs = performance.now() - started;
  const totals = [f.sum(col("units")).alias("units"), f.avg(col("price"))];
  const groups = await df.aggregate(["region"], totals).toArray();
  const seconds = (performance.now() - started) / 1000;
  const peakMb = process.resourceUsage().maxRSS / 1024;
  const units = groups.reduce((total, group) => total + group.units, 0);
  console.log(JSON.stringify({ groups: groups.length, units, previewMs, seconds, peakMb }));
}

function compare(gigabytes) {
  const row = (i) =>
    `${i},region ${i % GROUPS},${i % 10},${((i * 7919) % 100_000) / 100},2024-02-${10 + (i % 19)},"order ${i}, paid"\n`;
  const block = Buffer.from(Array.from({ length: BLOCK_ROWS }, (_, i) => row(i)).join(""));
  const tenth = Math.ceil((gigabytes * 1e8) / block.length);
  const folder = mkdtempSync(join(tmpdir(), "fusebook-streaming-"));
  process.on("exit", () => rmSync(folder, { recursive: true }));
  const path = join(folder, "orders.csv");
  appendFileSync(path, "id,region,units,price,day,note\n");
  let written = 0;
  const [small, large] = [tenth, tenth * 10].map((blocks) => {
    for (; written < blocks; written++) appendFileSync(path, block);
    const result = JSON.parse(
      execFileSync(process.execPath, [import.meta.filename, "--measure", path]),
    );
    assert.deepEqual([result.groups, result.units], [GROUPS, blocks * BLOCK_ROWS * 4.5]);
    const size = ((blocks * block.length) / 1e9).toFixed(2);
    const { seconds, previewMs, peakMb } = result;
    console.log(
      `${size} GB: ${seconds.toFixed(1)} s, preview in ${previewMs.toFixed(0)} ms, peak ${peakMb.toFixed(0)} MB`,
    );
    assert.ok(peakMb < TARGET_MB, `the peak is over ${TARGET_MB} MB`);
    return result;
  });
  console.log(
    `Ten times the size took ${(large.seconds / small.seconds).toFixed(1)} times as long.`,
  );
}

const [first = "5", path] = process.argv.slice(2);
if (first === "--measure") await measure(path);
else compare(Number(first));
