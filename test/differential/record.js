// Records DataFusion's answers for the named suites, or all. With --check, it only compares.
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { tableToIPC } from "apache-arrow";
import { classOf } from "../conformance/errors/compare.js";
import { fixtureUrl, loadSuite, suiteNames } from "./harness/suites.js";
import { trace } from "./harness/trace.js";

const { values, positionals } = parseArgs({
  options: { check: { type: "boolean" } },
  allowPositionals: true,
});
const script = fileURLToPath(new URL("harness/reference.py", import.meta.url));

/** An error's wording may hold an address or a random name, so only its class is compared. */
const withoutMessages = (text) => text.replace(/,"error":.*\}/g, "}");

/** Where a case leaves the order open, DataFusion's may change from run to run. */
function inFixedOrder(answer) {
  const { columns } = answer;
  if (!columns?.length) return answer;
  const rows = columns[0].map((_, row) => JSON.stringify(columns.map((column) => column[row])));
  const sorted = rows.sort().map((row) => JSON.parse(row));
  return { ...answer, columns: columns.map((_, k) => sorted.map((row) => row[k])) };
}

for (const name of positionals.length > 0 ? positionals : suiteNames()) {
  const { tables, cases } = await loadSuite(name);
  const encoded = Object.entries(tables).map(([key, table]) => [
    key,
    Buffer.from(tableToIPC(table)).toString("base64"),
  ]);
  const job = {
    tables: Object.fromEntries(encoded),
    cases: cases.map(({ title, query, reference }) => [title, trace(reference ?? query)]),
  };
  const options = {
    input: JSON.stringify(job),
    maxBuffer: 2 ** 28,
    stdio: ["pipe", "pipe", "inherit"],
  };
  const answers = JSON.parse(execFileSync(process.env.PYTHON ?? "python3", [script], options));
  const lines = cases.map(({ title, unordered }, k) => {
    const { error } = answers[k];
    if (error && !classOf(error)) throw new Error(`${title}: no topic fits the error: ${error}`);
    const rows = unordered ? inFixedOrder(answers[k]) : answers[k];
    const answer = error ? { class: classOf(error), error } : rows;
    return `${JSON.stringify(title)}:${JSON.stringify(answer)}`;
  });
  const text = `{\n${lines.join(",\n")}\n}\n`;

  const errors = answers.filter((answer) => answer.error).length;
  console.log(`${name}: ${answers.length} cases, of which DataFusion refuses ${errors}`);
  if (!values.check) writeFileSync(fixtureUrl(name), text);
  else if (withoutMessages(readFileSync(fixtureUrl(name), "utf8")) !== withoutMessages(text)) {
    console.error(`The fixture of ${name} is stale. Run: node test/differential/record.js ${name}`);
    process.exitCode = 1;
  }
}
