// What must work in every installation of the package.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { packageRoot, version } from "#kernel/installation.js";
import { notebookOf } from "../../kernel/cli/command.js";
import { run } from "./run.js";

const compiler = join(packageRoot, "node_modules", "@typescript", "native", "bin", "tsc");
const fence = (info, text) => "```" + `${info}\n${text}\n` + "```\n";

const cells = [
  `import { SessionContext, col, functions as f } from "fusebook";
const ctx = new SessionContext();
const numbers = ctx.readCsv("numbers.csv");`,
  'numbers.aggregate([], [f.sum(col("n")).alias("total")])',
];

/** Large enough to be split among threads. Gives its path and the sum of its column `n`. */
export function writeLargeCsv(scratch) {
  const [rows, copies] = [1000, 700];
  const block = Array.from({ length: rows }, (_, n) => `${n},${"some text ".repeat(4)}\n`);
  scratch.write("large.csv", "n,text\n" + block.join("").repeat(copies));
  return [scratch.at("large.csv"), String((copies * rows * (rows - 1)) / 2)];
}

/** `cwd` holds the files of consumer/. */
export async function tryLibrary(cwd, largeCsv) {
  await run(process.execPath, ["script.mjs", ...largeCsv], { cwd });
  await run(process.execPath, ["script.cjs"], { cwd });
  await run(process.execPath, [compiler], { cwd });
}

export async function tryCommands({ command, work: cwd }) {
  mkdirSync(cwd, { recursive: true });
  const write = (name, text) => writeFileSync(join(cwd, name), text);
  const read = (name) => readFileSync(join(cwd, name), "utf8");
  const fusebook = (words, code) => run(command, words.split(" "), { cwd, code });
  write("numbers.csv", "n\n1\n2\n39\n");
  write("sum.ipynb", notebookOf(cells));
  write("guide.md", cells.map((code) => fence("ts run", code)).join(""));
  const [asText, asHtml] = ["| 42    |", /<td[^>]*>42<\/td>/];

  expect(await fusebook("--version")).to.equal(`${version}\n`);
  expect(await fusebook("run sum.ipynb --html sum.html")).to.contain(asText);
  expect(read("sum.html")).to.match(asHtml);

  await fusebook("docs guide.md");
  expect(read("guide.md")).to.contain(asText);
  write("numbers.csv", "n\n42\n1\n");
  expect(await fusebook("docs --check guide.md", 1)).to.contain("+| 43    |");

  await fusebook("install --prefix jupyter");
  const env = { JUPYTER_PATH: join(cwd, "jupyter", "share", "jupyter") };
  const execute = ["execute", "--kernel_name=fusebook", "--inplace", "sum.ipynb"];
  await run("jupyter", execute, { cwd, env });
  const [{ data }] = JSON.parse(read("sum.ipynb")).cells[1].outputs;
  expect(data["text/html"].join("")).to.match(/<td[^>]*>43<\/td>/);
}

/** `cwd` also has mocha, chai and chai's types. */
export async function trySnapshots(cwd) {
  await run(process.execPath, [compiler, "--project", "tsconfig.chai.json"], { cwd });
  const mocha = (env, code) =>
    run(join(cwd, "node_modules", ".bin", "mocha"), ["--require", "./setup.mjs", "snapshot.mjs"], {
      cwd,
      env: { CI: "1", UPDATE_SNAPSHOTS: "", ...env },
      code,
    });
  await mocha({ NUMBER: "41" }, 1);
  await mocha({ NUMBER: "41", CI: "", UPDATE_SNAPSHOTS: "1" });
  await mocha({ NUMBER: "41" });
  expect(await mocha({ NUMBER: "42" }, 1)).to.match(/41[^]*42|42[^]*41/);
}
