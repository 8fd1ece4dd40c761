// Runs DataFusion's sqllogictest files. See docs/sql.md.
import { mkdirSync, mkdtempSync, readdirSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join, relative, resolve } from "node:path";
import { program } from "commander";
import { globSync } from "tinyglobby";
import { judge } from "./judge.js";
import { contextFor } from "./prepared-tables.js";
import { readRecords } from "./records.js";

program
  .name("npm run conformance --")
  .argument("<dir>", "the suite's test_files folder, in a checkout of DataFusion")
  .argument("[files...]", "files or folders in it, with or without .slt; all but spark/ by default")
  .option("--failures", "print each record that fails")
  .option("--timeout <seconds>", "the time limit of one record", Number, 20)
  .parse();

const options = program.opts();
const suite = resolve(process.env.INIT_CWD ?? ".", program.args[0]);

function findFiles(names) {
  if (names.length === 0) return globSync("**/*.slt", { cwd: suite, ignore: ["spark"] }).sort();
  return names.flatMap((name) => {
    const stem = relative(suite, resolve(suite, name)).replace(/\.slt$/, "");
    const found = globSync([`${stem}.slt`, `${stem}/**/*.slt`], { cwd: suite }).sort();
    return found.length > 0 ? found : program.error(`${suite} has no file ${stem}.slt.`);
  });
}

/**
 * Records read `../../testing/…` and write to `test_files/scratch`. This mirrors the checkout with
 * links, so that they find their data and write nothing into it, and gives the folder to run in.
 */
function mirrorCheckout(root) {
  let [original, mirror] = [resolve(suite, "../../.."), root];
  const steps = relative(original, suite).split(/[\\/]/);
  for (const [depth, step] of [...steps, "scratch"].entries()) {
    const own = depth === steps.length - 1 ? "test_files" : step;
    for (const name of readdirSync(original)) {
      if (name !== step && name !== own) symlinkSync(join(original, name), join(mirror, name));
    }
    [original, mirror] = [join(original, step), join(mirror, own)];
    mkdirSync(mirror);
  }
  return dirname(dirname(mirror));
}

function summarize(counts) {
  const { passed = 0, skipped = 0, ...failures } = counts;
  const failed = Object.values(failures).reduce((total, count) => total + count, 0);
  const kinds = Object.entries(failures).map(([kind, count]) => `${count} ${kind}`);
  return {
    line: `${passed} passed, ${failed} failed, ${skipped} skipped`,
    kinds: kinds.sort().join(", "),
    passed,
    failed,
  };
}

async function runFile(name, totals) {
  const ctx = await contextFor(basename(name));
  const counts = {};
  let failedStatements = 0;
  for (const record of readRecords(join(suite, name))) {
    const { verdict, detail } = await judge(ctx, record, options.timeout * 1000);
    const fails = verdict !== "passed" && verdict !== "skipped";
    if (record.kind === "statement") failedStatements += Number(fails);
    else for (const tally of [counts, totals]) tally[verdict] = (tally[verdict] ?? 0) + 1;
    if (!fails || !options.failures) continue;
    const text = `${record.sql}\n=> ${detail}`.replace(/^/gm, "    ");
    console.log(`[${verdict}] ${record.kind} ${relative(suite, record.place)}\n${text}\n`);
  }
  const { line, kinds, passed, failed } = summarize(counts);
  const notes = [
    passed + failed > 0 && `${(Math.floor((1000 * passed) / (passed + failed)) / 10).toFixed(1)}%`,
    kinds,
    failedStatements > 0 && `${failedStatements} statements failed`,
  ].filter(Boolean);
  console.log(`${name}: ${line}${notes.length > 0 ? ` (${notes.join("; ")})` : ""}`);
}

const files = findFiles(program.args.slice(1));
if (files.length === 0) program.error(`${suite} has no .slt files.`);
const root = mkdtempSync(join(tmpdir(), "fusebook-conformance-"));
const totals = {};
try {
  process.chdir(mirrorCheckout(root));
  for (const name of files) await runFile(name, totals);
} finally {
  process.chdir(tmpdir());
  rmSync(root, { recursive: true });
}
const { line, kinds } = summarize(totals);
if (kinds) console.log(`\nFailures: ${kinds}`);
console.log(line);
