// Puts records to the Python package `datafusion`. See docs/sql.md.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { SessionContext } from "fusebook";
import { classOf } from "./errors/compare.js";
import { ERROR_TEXTS, judge } from "./judge.js";
import { readKnownFailures } from "./known-failures.js";
import { MissingData } from "./missing-data.js";
import { preparation } from "./prepared-tables.js";
import { findFiles, inMirror, recordsOf } from "./suite.js";

const { values, positionals } = parseArgs({
  options: { errors: { type: "boolean" }, known: { type: "string" } },
  allowPositionals: true,
});
const suite = resolve(positionals[0]);
const known = readKnownFailures(values.known ?? join(import.meta.dirname, "known-failures.txt"));
const files = findFiles(suite, positionals.slice(1));

/** The package's outcome for each wanted record, after the statements before it. */
function* ask(name, isWanted) {
  const missing = new MissingData();
  const records = recordsOf(suite, name).filter((record) => !missing.affects(record));
  const run = records
    .slice(0, records.findLastIndex(isWanted) + 1)
    .filter((each) => isWanted(each) || !/^\s*(select|with|explain)\b/i.test(each.sql));
  if (run.length === 0) return;
  const setUp = preparation(basename(name)).split(";");
  const output = execFileSync(
    process.env.PYTHON ?? "python3",
    [join(import.meta.dirname, "ask.py"), name],
    { input: JSON.stringify([...setUp, ...run.map(({ sql }) => sql)]), maxBuffer: 2 ** 30 },
  );
  const outcomes = JSON.parse(output).slice(setUp.length);
  for (const [k, record] of run.entries()) if (isWanted(record)) yield [record, outcomes[k]];
}

/** Keeps the package's message for each record whose own text does not tell its error. */
function recordErrorTexts() {
  const isVague = ({ error }) => error !== undefined && !classOf(error);
  const texts = files
    .flatMap((name) => [...ask(name, isVague)])
    .filter(([, { error }]) => error && classOf(error.slice(0, 200)))
    .map(([{ place }, { error }]) => [place, error.slice(0, 200)]);
  writeFileSync(ERROR_TEXTS, `${JSON.stringify(Object.fromEntries(texts), null, 2)}\n`);
}

async function agrees(record, { error, arrow }) {
  if (error || record.error !== undefined) return !!error && record.error !== undefined;
  writeFileSync("answer.arrow", Buffer.from(arrow, "base64"));
  const ctx = new SessionContext();
  const answer = { run: async () => ctx.readArrow("answer.arrow") };
  return ["passed", "encoding"].includes((await judge(answer, record, 60_000)).verdict);
}

async function settle() {
  const isOpen = ({ place }) => /^(wrong|accepted)$/.test(known.get(place)?.verdict);
  for (const name of files) {
    for (const [record, outcome] of ask(name, isOpen)) {
      const says = (await agrees(record, outcome)) ? "agrees with" : "DIFFERS from";
      console.log(`${record.place}: the package ${says} the record. ${outcome.error ?? ""}`.trim());
    }
  }
}

await inMirror(suite, values.errors ? recordErrorTexts : settle);
