// Runs DataFusion's sqllogictest files. See docs/sql.md.
import { basename, resolve } from "node:path";
import { program } from "commander";
import { judge } from "./judge.js";
import { readKnownFailures, removeKnownFailures } from "./known-failures.js";
import { MissingData } from "./missing-data.js";
import { contextFor } from "./prepared-tables.js";
import { findFiles, inMirror, recordsOf } from "./suite.js";

const fromUser = (path) => resolve(process.env.INIT_CWD ?? ".", path);

program
  .name("npm run conformance --")
  .argument("<dir>", "the suite's test_files folder, in a checkout of DataFusion", fromUser)
  .argument("[files...]", "files or folders in it, with or without .slt")
  .option("--failures", "print each record that fails")
  .option("--known <file>", "fail unless the failures are exactly those in this list", fromUser)
  .option("--prune", "take the records that now pass off that list")
  .option("--timeout <seconds>", "the time limit of one record", Number, 60)
  .parse();

const options = program.opts();
const [suite, names] = program.processedArgs;
const known = options.known ? readKnownFailures(options.known) : new Map();
const SKIPPED = ["plan", "no data"];

const surprises = [];
const passing = new Set();
const failing = new Set();

function summarize({ passed = 0, ...others }) {
  const entries = Object.entries(others);
  const sum = (isSkipped) =>
    entries.reduce((total, [kind, n]) => total + (SKIPPED.includes(kind) === isSkipped ? n : 0), 0);
  const failed = sum(false);
  const share = (Math.floor((1000 * passed) / (passed + failed)) / 10).toFixed(1);
  const notes = entries.map(([kind, count]) => `${count} ${kind}`).sort();
  return {
    line: `${passed} passed, ${failed} failed, ${sum(true)} skipped`,
    notes: [...(passed + failed > 0 ? [`${share}%`] : []), ...notes].join(", "),
  };
}

async function runFile(name, totals) {
  const ctx = await contextFor(basename(name));
  const missing = new MissingData();
  const counts = {};
  for (const record of recordsOf(suite, name)) {
    const { verdict, detail } = missing.affects(record)
      ? { verdict: "no data" }
      : await judge(ctx, record, options.timeout * 1000);
    const listed = known.get(record.place);
    const isKnown = listed?.verdict === verdict;
    // A wrong answer that the list gives a reason for has been settled.
    const kind = isKnown && verdict === "wrong" ? "settled" : verdict;
    for (const tally of [counts, totals]) tally[kind] = (tally[kind] ?? 0) + 1;
    if (verdict === "passed") passing.add(record.place);
    if (verdict === "passed" || SKIPPED.includes(verdict)) continue;
    failing.add(record.place);
    const text = `${record.sql}\n=> ${detail}`.replace(/^/gm, "    ");
    const report = `[${verdict}] ${record.kind} ${record.place}\n${text}\n`;
    if (options.failures) console.log(report);
    if (options.known && !isKnown) surprises.push(report);
  }
  const { line, notes } = summarize(counts);
  console.log(`${name}: ${line}${notes && ` (${notes})`}`);
}

const totals = {};
const files = findFiles(suite, names);
await inMirror(suite, async () => {
  for (const name of files) await runFile(name, totals);
});

// A record in a part that several files include is mended once it passes in all of them.
const mended = [...known.keys()].filter((place) => passing.has(place) && !failing.has(place));
if (options.prune && options.known) removeKnownFailures(options.known, new Set(mended));
else if (mended.length > 0) {
  console.log(`\nThese now pass. Take them off the list with --prune:\n${mended.join("\n")}`);
  process.exitCode = 1;
}
if (surprises.length > 0) {
  console.log(`\nThese failures are not on the list:\n\n${surprises.join("\n")}`);
  process.exitCode = 1;
}
const { line, notes } = summarize(totals);
console.log(`\nThe suite: ${notes}\n${line}`);
