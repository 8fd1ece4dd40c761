// A selective query on a large Parquet object, through a server on this machine that adds 30 ms to
// each request, beside DataFusion. A run is a new process that opens the file and queries it three
// times, each under another name so that nothing fetched is reused. The first time includes loading
// and compiling the reader, and the last is held to the targets. Fails if the answers differ, or a
// target is missed.
//
//     node bench/remote-parquet.js [GIGABYTES]
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, linkSync, mkdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { startServer } from "../test/engine/storage/server.js";
import { markdownTable, median } from "./queries/report.js";
import { python, workspace } from "./queries/workspace.js";

const [DELAY_MS, RUNS] = [30, 3];
const TARGETS = { ms: 1.5, bytes: 1.2 };
const BYTES_A_ROW = 50;
const PEER = join(import.meta.dirname, "remote_parquet.py");

async function measure(query, ...urls) {
  const { SessionContext } = await import("fusebook");
  await new SessionContext().sql("select 1").toArray();
  const results = [];
  for (const url of urls) {
    const ctx = new SessionContext();
    const started = performance.now();
    ctx.registerParquet("t", url);
    const rows = await ctx.sql(query).toArray();
    results.push({ ms: performance.now() - started, rows });
  }
  console.log(JSON.stringify(results));
}

async function compare(gigabytes) {
  const count = Math.round((gigabytes * 1e9) / BYTES_A_ROW);
  const name = `remote/events-${count}.parquet`;
  mkdirSync(join(workspace, "remote"), { recursive: true });
  if (!existsSync(join(workspace, name)))
    execFileSync(python(), [PEER, "write", join(workspace, name), String(count)]);
  const totals = "select region, count(*) as n, sum(cents) as cents from t";
  const queries = {
    "One row, by a sorted key": `select * from t where id = ${count >> 1}`,
    "5% of a sorted key": `${totals} where id between ${count / 2} and ${count * 0.55} group by 1 order by 1`,
    "0.1%, by an unsorted column": `${totals} where product = 7 group by 1 order by 1`,
  };
  const engines = [
    [process.execPath, import.meta.filename, "--measure"],
    [python(), PEER, "measure"],
  ];
  const server = await startServer();
  await server.serve(workspace, { delayMs: DELAY_MS });
  const urls = [name, `${name}.2.parquet`, `${name}.3.parquet`].map((each) => {
    if (!existsSync(join(workspace, each))) linkSync(join(workspace, name), join(workspace, each));
    return `${server.url}/${each}`;
  });
  const lines = [];
  for (const [title, query] of Object.entries(queries)) {
    const runs = [[], []];
    for (let run = 0; run < RUNS; run++) {
      for (const [k, [program, ...args]] of engines.entries()) {
        const [first, , last] = JSON.parse(execFileSync(program, [...args, query, ...urls]));
        const log = (await server.log()).filter(({ url }) => urls[2].endsWith(url));
        const bytes = log.reduce((total, request) => total + request.bytes, 0);
        runs[k].push({ ...last, firstMs: first.ms, bytes, requests: log.length });
      }
      assert.deepEqual(runs[0][run].rows, runs[1][run].rows);
    }
    const both = (key) => runs.map((each) => median(each.map((run) => run[key])));
    const cells = (key, unit) => {
      const [ours, theirs] = both(key);
      if (ours / theirs > TARGETS[key]) process.exitCode = 1;
      return [
        `${(ours / unit).toFixed(0)} / ${(theirs / unit).toFixed(0)}`,
        (ours / theirs).toFixed(2),
      ];
    };
    lines.push([
      title,
      ...cells("ms", 1),
      ...cells("bytes", 1e3),
      both("requests").join(" / "),
      ...cells("firstMs", 1),
    ]);
  }
  await server.stop();
  const size = `${(statSync(join(workspace, name)).size / 1e9).toFixed(2)} GB`;
  const header = [
    `${size}: Fusebook / DataFusion`,
    "ms",
    "ratio",
    "kB",
    "ratio",
    "requests",
    "first ms",
    "ratio",
  ];
  console.log(markdownTable(header, lines));
  if (process.exitCode)
    console.log(
      `\nThe targets are ${TARGETS.ms} times the time and ${TARGETS.bytes} times the bytes.`,
    );
}

const [first = "1", ...rest] = process.argv.slice(2);
await (first === "--measure" ? measure(...rest) : compare(Number(first)));
