import { isAbsolute } from "node:path";
import { expect } from "chai";
import { version } from "#kernel/installation.js";
import { Scratch } from "../scratch.js";
import { fusebook, notebookOf, start } from "./command.js";

describe("the fusebook command", () => {
  let folder;
  before(() => {
    folder = new Scratch({
      "cut.ipynb": '{ "cells": [',
      "python.ipynb": notebookOf([], { kernelspec: { language: "python" } }),
      "empty.json": "{}",
    });
  });
  after(() => folder.remove());
  const run = (words, options) => fusebook(words, { cwd: folder.path, ...options });

  it("has a version, and help with an example for each command", async () => {
    expect(await run(["--version"])).to.include({ code: 0, stdout: `${version}\n` });
    const names = (await run(["--help"])).stdout.match(/(?<=^ {2})(?!help|fusebook)[a-z]+/gm);
    expect(names).to.have.members([
      "lab",
      "repl",
      "run",
      "sql",
      "docs",
      "types",
      "install",
      "kernel",
    ]);
    for (const name of names) {
      const { code, stdout } = await run([name, "--help"]);
      expect(code).to.equal(0);
      expect(stdout).to.match(new RegExp(`Examples?:\\n {2}fusebook ${name}`));
    }
  });

  for (const [line, code, message] of [
    ["rn", 2, "Did you mean run?"],
    ["run", 2, "missing required argument 'notebook'"],
    ["docs . --check --watch", 2, "cannot be used with"],
    ["docs . --timeout soon", 2, "Give a number of seconds"],
    ["sql 1 --file a.sql", 2, "give the SQL once"],
    ["sql 1 --format xml", 2, "Allowed choices are table, csv"],
    ["sql 1 --table sales.csv", 2, 'Give a name, "=" and a value'],
    ["sql --file nope.sql", 1, "Cannot read nope.sql"],
    ["run nope.ipynb", 1, "Cannot read nope.ipynb: no such file"],
    ["run cut.ipynb", 1, "cut.ipynb is not a notebook: its JSON is not valid"],
    ["run python.ipynb", 1, "is a python notebook"],
    ["kernel empty.json", 1, 'it has no "transport"'],
    ["install --prefix empty.json", 1, "Cannot write"],
  ]) {
    it(`exits ${code} without a stack trace for: ${line}`, async () => {
      const result = await run(line.split(" "));
      expect(result.code).to.equal(code);
      expect(result.stderr)
        .to.contain(message)
        .and.not.match(/^\s+at /m);
    });
  }

  it("installs for the user, with absolute paths", async () => {
    await run(["install"], { env: { JUPYTER_DATA_DIR: folder.at("data") } });
    const { argv, language } = JSON.parse(folder.read("data/kernels/fusebook/kernel.json"));
    expect(language).to.equal("typescript");
    expect(argv.slice(0, 2).map(isAbsolute)).to.deep.equal([true, true]);
  });

  it("says what lab needs when there is no Python", async () => {
    const { code, stderr } = await run(["lab"], { env: { PATH: "", XDG_CACHE_HOME: folder.path } });
    expect(code).to.equal(1);
    expect(stderr).to.contain("needs Python 3");
  });

  it("runs a notebook in its folder, prints the transcript, and stops at a failure", async () => {
    folder.write("deep/n.txt", "41");
    const cells = [
      { cell_type: "markdown", source: "# Sums & *more*", metadata: {} },
      'const n = Number(require("fs").readFileSync("n.txt"));\nn + 1',
      'process.stdout.write("<b>"); ({ [Symbol.for("Jupyter.display")]: () => ({ "text/plain": "x\\ny", "text/html": "<i>rich</i>" }) })',
      'throw new Error("broken")',
      'console.log("not reached")',
    ];
    folder.write("deep/a.ipynb", notebookOf(cells));
    const { code, stdout, stderr } = await run(["run", "deep/a.ipynb", "--html", "out/a.html"]);
    expect(stdout.split("\n")).to.deep.equal([
      'In [1]: const n = Number(require("fs").readFileSync("n.txt"));',
      "   ...: n + 1",
      "Out[1]: 42",
      "",
      `In [2]: ${cells[2]}`,
      ...["<b>", "Out[2]:", "x", "y", ""],
      ...[`In [3]: ${cells[3]}`, "", ""],
    ]);
    expect(stderr)
      .to.match(/^Error: broken\n {2}at In\[3\]:1:7\n/)
      .and.match(/\nfusebook: deep.a.ipynb: In \[3\] failed.\n$/);
    expect(code).to.equal(1);
    expect(folder.read("deep/a.ipynb")).to.equal(notebookOf(cells));
    const page = folder.read("out/a.html");
    for (const part of ["<title>Sums &amp; more</title>", "<i>rich</i>", ">&lt;b&gt;</pre>"]) {
      expect(page).to.contain(part);
    }
  });

  it("ends quietly when its reader goes away", async () => {
    folder.write("loud.ipynb", notebookOf(['for (;;) console.log("more")']));
    const { child, done, printed } = start(["run", "loud.ipynb"], { cwd: folder.path });
    await printed(/^more$/m);
    child.stdout.destroy();
    expect(await done).to.include({ code: 0, stderr: "" });
  });

  it("runs the lines piped into repl as cells, and goes on after an error", async () => {
    const input =
      "const a = [1,\n2]\n  .map(String)\n\nnope\na.length\nprocess.exit(3)\n'not reached'\n";
    const { code, stdout, stderr } = await run(["repl"], { input });
    expect(stdout).to.equal(
      "In [1]: const a = [1,\n   ...: 2]\n   ...:   .map(String)\n\nIn [2]: nope\n\n" +
        "In [3]: a.length\nOut[3]: 2\n\nIn [4]: process.exit(3)\n",
    );
    expect(stderr).to.contain("Cannot find name 'nope'");
    expect(code).to.equal(3);
  });
});
