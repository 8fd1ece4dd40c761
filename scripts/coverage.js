// Writes docs/coverage.md: which public names of Python's datafusion Fusebook has, and which it
// lacks. It needs .ci/requirements.txt; set PYTHON to choose one. With --check, it only compares.
import { execFileSync } from "node:child_process";
import { DataFrame, Expr, functions, SessionContext } from "fusebook";
import { NOTES } from "./coverage-notes.js";
import { code, emit, markdownTable } from "./generated-file.js";

const LEAST_FUNCTIONS = 300;

const LIST_NAMES = `
import json, datafusion as d
names = {c.__name__: [n for n in vars(c) if n[0] != "_"] for c in (d.DataFrame, d.SessionContext, d.Expr)}
names["functions"] = [n for n in d.functions.__all__ if callable(getattr(d.functions, n))]
print(json.dumps([d.__version__, names]))`;
const [version, theirs] = JSON.parse(
  execFileSync(process.env.PYTHON ?? "python3", ["-c", LIST_NAMES], { encoding: "utf8" }),
);

const ours = {
  DataFrame: DataFrame.prototype,
  SessionContext: SessionContext.prototype,
  Expr: Expr.prototype,
  functions,
};
const camelCase = (name) => name.replace(/_(.?)/g, (_, letter) => letter.toUpperCase());
const list = (names) => [...names].sort().map(code).join(", ");

function compare(owner) {
  const has = (name) => camelCase(name) in ours[owner];
  const absent = theirs[owner].filter((name) => !has(name));
  const notes = NOTES[owner].map(([names, note]) => [names.split(" "), note]);
  const noted = notes.flatMap(([names]) => names);
  const outdated = noted.filter((name) => !absent.includes(name));
  if (outdated.length > 0) {
    console.error(`${owner} does not lack ${list(outdated)}. Update scripts/coverage-notes.js.`);
    process.exitCode = 1;
  }
  const rest = absent.filter((name) => !noted.includes(name));
  if (rest.length > 0) notes.push([rest, "Not implemented."]);
  return { owner, present: theirs[owner].filter(has), absent, notes };
}

const results = Object.keys(ours).map(compare);
const summary = markdownTable(
  ["", "In datafusion", "Here by the same name", "Not here"],
  results.map(({ owner, present, absent }) => [
    code(owner),
    ...[theirs[owner], present, absent].map(({ length }) => String(length)),
  ]),
);
const sections = results.map(({ owner, present, notes }) => {
  const rows = notes.map(([names, note]) => [list(names), note]);
  return `## ${owner}\n\n${markdownTable(["Not here", "Instead, or why"], rows)}\n\nHere: ${list(present)}.`;
});

console.log(summary);
emit(
  "docs/coverage.md",
  `<!-- Made by scripts/coverage.js; the notes are in scripts/coverage-notes.js. -->

# Coverage of datafusion-python

The public names of Python's \`datafusion\` ${version}, as Python spells them. Fusebook spells them
in camel case, and has Python's operators as methods: \`eq\`, \`add\`, \`and\`, \`get\` and so on.
This page compares names; the tests in \`test/differential\` compare answers.

${summary}

${sections.join("\n\n")}
`,
);
if (results.at(-1).present.length < LEAST_FUNCTIONS) {
  console.error(`Fewer than ${LEAST_FUNCTIONS} of datafusion's functions are here.`);
  process.exitCode = 1;
}
