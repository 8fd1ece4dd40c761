// npm run bench -- [SUITE...] [--rows N] [--runs N] [--peers a,b] [--queries a,b]
import { execFileSync, spawnSync } from "node:child_process";
import { rmSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { join } from "node:path";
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
  const { queries, fromFiles = false, categories = [] } = suites[name];
  return {
    engine,
    suite: name,
    tables,
    fromFiles,
    categories,
    // The first run is the cold one. A round of Arquero's takes minutes.
    runs: 1 + Number(flags.runs ?? (engine === "arquero" && name === "groupby" ? 1 : 5)),
    queries: chosen(Object.keys(queries), flags.queries).map((query) => ({
      ...queries[query],
      name: query,
      answer: answerFile(engine, query),
    })),
  };
}

/** Each engine has a process of its own, so that its peak memory is its own. */
function runJob(job) {
  console.error(`Running ${job.suite} on ${job.engine}`);
  const heap = job.engine === "arquero" ? ["--max-old-space-size=16000"] : [];
  const [command, ...args] = ["fusebook", "arquero"].includes(job.engine)
    ? [process.execPath, "--expose-gc", ...heap, script(`engines/${job.engine}.js`)]
    : [pythonTool("python"), script("engines/native.py")];
  return JSON.parse(
    execFileSync(command, args, { input: JSON.stringify(job), stdio: ["pipe", "pipe", 2] }),
  );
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

function runSuite(name) {
  const suite = suites[name];
  const rows = Number(flags.rows ?? suite.rows);
  const tables = suite.tables(rows);
  const jobs = ["fusebook", ...chosen(suite.peers, flags.peers)].map((engine) =>
    jobFor(engine, name, tables),
  );
  try {
    const reports = Object.fromEntries(jobs.map((job) => [job.engine, runJob(job)]));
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
for (const name of positionals.length > 0 ? positionals : Object.keys(suites)) runSuite(name);
