// npm run bench -- --help. The report goes to stdout as Markdown, and progress to stderr.
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { cpus } from "node:os";
import { join } from "node:path";
import { Child } from "./child.js";
import { Engine } from "./engine.js";
import { enginesFor, parseOptions } from "./options.js";
import { orderingOf } from "./ordering.js";
import { suiteReport, summaryTable } from "./report.js";
import * as suites from "./suites/index.js";
import { python, workspace } from "./workspace.js";

const options = parseOptions();
const limits = { seconds: options.timeout, bytes: options.memory * 1e9 };

mkdirSync(workspace, { recursive: true });
const answers = mkdtempSync(join(workspace, "answers-"));
process.on("exit", () => rmSync(answers, { recursive: true }));
process.on("SIGINT", () => process.exit(130));
process.on("SIGTERM", () => process.exit(143));

const startChecker = () => new Child([python(), join(import.meta.dirname, "agree.py")]);
let checker = startChecker();

/** How two answers differ, or null. */
function difference(ours, theirs, sql, tolerance) {
  return checker.ask({ ours, theirs, ...orderingOf(sql), tolerance }).catch((error) => {
    checker = startChecker();
    return `the comparison ${error.message}`;
  });
}

/** The engines take turns at each query, so that a slow minute of the machine falls on all. */
async function runQuery(engines, query, suite) {
  const repeats = {
    runs: Math.min(options.runs, suite.runs ?? Infinity),
    seconds: options.seconds,
  };
  const files = engines.map((_, k) => join(answers, `${k}.${query.writes ?? "arrows"}`));
  for (const [k, engine] of engines.entries()) {
    if (query.writes) await engine.measure({ ...query, output: files[k] }, repeats, null);
    else await engine.measure(query, repeats, options.check ? files[k] : null);
  }
  const results = engines.map((engine) => engine.results[query.name]);
  for (const [k, { setup }] of engines.entries()) {
    if (k === 0 || !options.check || results[0].failure || results[k].failure) continue;
    results[k].excuse = query.notCompared?.[setup.kind];
    if (results[k].excuse) continue;
    const tolerance = query.tolerance ?? suite.tolerance?.[setup.kind];
    results[k].difference = await difference(files[0], files[k], query.sql, tolerance);
  }
  if (results[0].failure || results.some((result) => result.difference)) process.exitCode = 1;
  const progress = results.map(({ failure, runs }) => failure ?? runs.at(-1).wall.toFixed(0));
  console.error(`  ${query.name}: ${progress.join(", ")}`);
  for (const file of files) rmSync(file, { force: true });
}

function queriesOf(suite, opened) {
  const queries = typeof suite.queries === "function" ? suite.queries() : suite.queries;
  const usedBy = (sql) =>
    Object.entries(opened).filter(([table]) => new RegExp(`\\b${table}\\b`).test(sql));
  return Object.entries(queries)
    .filter(([name]) => options.queries?.includes(name) ?? true)
    .map(([name, query]) => ({ ...query, name, opened: Object.fromEntries(usedBy(query.sql)) }));
}

async function runSuite(name, setups) {
  const suite = suites[name];
  const rows = options.rows ?? suite.rows;
  const { loaded = {}, registered = {}, opened = {} } = suite.tables(rows);
  const queries = queriesOf(suite, opened);
  if (queries.length === 0) throw new Error(`${name} has no query named ${options.queries}.`);
  const job = { suite: name, loaded, registered };
  const engines = setups.map((setup) => new Engine(setup, job, limits));
  console.error(`${name}: ${setups.map(({ title }) => title).join(", ")}`);
  try {
    for (const engine of engines) await engine.start();
    for (const query of queries) await runQuery(engines, query, suite);
  } finally {
    for (const engine of engines) await engine.stop();
  }
  const [inMemory, loads] = [loaded, { ...loaded, ...registered }].map(
    (tables) => Object.keys(tables).length > 0,
  );
  return { name, title: suite.title, rows, inMemory, loads, engines };
}

console.log(`${cpus()[0].model}, ${options.threads} threads, Node ${process.versions.node}`);
const reports = [];
for (const name of options.suites) {
  const setups = enginesFor(suites[name], options);
  // Such a suite is another's queries, for a peer that was not asked for.
  if (options.peers?.length > 0 && !setups.some(({ kind }) => options.peers.includes(kind)))
    continue;
  reports.push(await runSuite(name, setups));
  console.log(`\n${suiteReport(reports.at(-1), options)}`);
}
if (reports.length > 1) console.log(`\n### Summary\n\n${summaryTable(reports, options)}`);
await checker.stop();
