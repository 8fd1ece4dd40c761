// npm run bench -- [SUITE...] [--rows N] [--runs N] [--peers a,b] [--queries a,b]
import { spawn, spawnSync } from "node:child_process";
import { rmSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { parseArgs } from "node:util";
import { suiteTable } from "./report.js";
import * as suites from "./suites/index.js";
import { installPeers, pythonTool, workspace } from "./workspace.js";

const text = { type: "string" };
const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: { rows: text, runs: text, peers: text, queries: text },
});
const chosen = (names, flag) => names.filter((name) => flag?.split(",").includes(name) ?? true);
const script = (name) => join(import.meta.dirname, name);
const answerFile = (engine, query) => join(workspace, `answer-${engine}-${query}.arrows`);

function jobFor(engine, name, tables) {
  const { queries, runs = 5, fromFiles = false, categories = [] } = suites[name];
  return {
    engine,
    suite: name,
    tables,
    fromFiles,
    categories,
    // The first run is the cold one.
    runs: 1 + Number(flags.runs ?? runs),
    queries: chosen(Object.keys(queries), flags.queries).map((query) => ({
      ...queries[query],
      name: query,
      answer: answerFile(engine, query),
    })),
  };
}

/**
 * Each engine has a process of its own, so that its peak memory is its own. It is sent its job, and
 * then the number of each query, and answers each with a line.
 */
async function startEngine(job) {
  console.error(`Loading ${job.suite} into ${job.engine}`);
  const heap = job.engine === "arquero" ? ["--max-old-space-size=16000"] : [];
  const [command, ...args] = ["fusebook", "arquero"].includes(job.engine)
    ? [process.execPath, "--expose-gc", ...heap, script(`engines/${job.engine}.js`)]
    : [pythonTool("python"), script("engines/native.py")];
  const { stdin, stdout } = spawn(command, args, { stdio: ["pipe", "pipe", 2] });
  const lines = createInterface(stdout)[Symbol.asyncIterator]();
  const ask = async (message) => {
    stdin.write(`${JSON.stringify(message)}\n`);
    const { done, value } = await lines.next();
    if (done) throw new Error(`${job.engine} has failed.`);
    return JSON.parse(value);
  };
  await ask(job);
  return { name: job.engine, ask, stop: () => (stdin.end(), lines.next()) };
}

/** The engines take turns at each query, so that a slow minute of the machine falls on all. */
async function runInTurns(jobs) {
  const engines = [];
  for (const job of jobs) engines.push(await startEngine(job));
  const reports = Object.fromEntries(engines.map(({ name }) => [name, { times: {} }]));
  for (const [k, query] of jobs[0].queries.entries()) {
    for (const { name, ask } of engines) {
      const { times, peakBytes } = await ask(k);
      reports[name].times[query.name] = times;
      reports[name].peakBytes = peakBytes;
    }
  }
  for (const { stop } of engines) await stop();
  return reports;
}

function checkAnswers({ engine, suite, queries }) {
  for (const { name, answer, tolerance = 1e-9, notCompared = [] } of queries) {
    if (notCompared.includes(engine)) continue;
    const args = [script("agree.py"), answerFile("fusebook", name), answer, String(tolerance)];
    const { status, stderr } = spawnSync(pythonTool("python"), args);
    if (status === 0) continue;
    console.log(`${suite} ${name} DISAGREES with ${engine}: ${stderr}`);
    process.exitCode = 1;
  }
}

async function runSuite(name) {
  const suite = suites[name];
  const rows = Number(flags.rows ?? suite.rows);
  const tables = suite.tables(rows);
  const jobs = ["fusebook", ...chosen(suite.peers, flags.peers)].map((engine) =>
    jobFor(engine, name, tables),
  );
  try {
    const reports = await runInTurns(jobs);
    jobs.slice(1).forEach(checkAnswers);
    console.log(
      `\n### ${suite.title}: ${rows.toLocaleString("en")} rows\n\n${suiteTable(reports)}`,
    );
  } finally {
    for (const { answer } of jobs.flatMap((job) => job.queries)) rmSync(answer, { force: true });
  }
}

const unknown = positionals.find((name) => !(name in suites));
if (unknown) {
  console.error(`No suite is named ${unknown}. The suites are ${Object.keys(suites).join(", ")}.`);
  process.exit(2);
}
installPeers();
console.log(`${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.versions.node}`);
for (const name of positionals.length > 0 ? positionals : Object.keys(suites)) await runSuite(name);
