import { symlinkSync } from "node:fs";
import { expect } from "chai";
import { Notebook } from "#kernel/notebook/ipynb.js";
import { renderPage } from "#kernel/notebook/page.js";
import { declarationsOf, parametersOf } from "#kernel/notebook/parameters.js";
import { Scratch } from "../scratch.js";
import { fusebook, notebookOf } from "./command.js";

const tagged = (tag, source) => ({ cell_type: "code", source, metadata: { tags: [tag] } });
const declared = (options) => declarationsOf(parametersOf(options)).split("\n").slice(1);

describe("a notebook's parameters", () => {
  it("are typed by their spelling, and lose no digit", () => {
    const literals = {
      "-3": "-3",
      "1.5e3": "1500",
      True: "true",
      false: "false",
      None: "null",
      "9007199254740993": "9007199254740993n",
      "00420": '"00420"',
      "1e999": '"1e999"',
      "": '""',
      '"; f()\n': '"\\"; f()\\n"',
    };
    for (const [text, literal] of Object.entries(literals)) {
      expect(declared({ param: [["a", text]] })).to.deep.equal([`let a = ${literal};`]);
    }
  });

  it("come from YAML, which the other options override", () => {
    const paramYaml = ["{ a: 1, b: 1, day: 2024-02-29, deep: { __proto__: [.inf, no] } }"];
    const param = ["a", "b"].map((name) => [name, "2"]);
    expect(declared({ paramYaml, param, rawParam: [["b", "3"]] })).to.deep.equal([
      "let a = 2;",
      'let b = "3";',
      'let day = "2024-02-29";',
      'let deep = { ["__proto__"]: [Infinity, "no"] };',
    ]);
  });

  it("are refused if they cannot be declared", () => {
    for (const name of ["class", "await", "a b", "a; f()", "1"]) {
      expect(() => declared({ param: [[name, "1"]] })).to.throw(/no variable's name/);
    }
    expect(() => declared({ paramYaml: ["[1]"] })).to.throw(/must give names and values/);
    expect(() => declared({ paramYaml: ["a: [1"] })).to.throw(/neither YAML nor JSON/);
    expect(() => declared({ paramYaml: ["a: &a [*a]"] })).to.throw(/contains itself/);
    expect(() => declared({ paramFile: ["none.yaml"] })).to.throw(/Cannot read none.yaml/);
  });

  it("replace an injected cell, or follow the first defaults, or go first", () => {
    const order = (...cells) =>
      new Notebook("a.ipynb", notebookOf(cells)).withInjected("new").cells.map(({ code }) => code);
    const [defaults, old] = [tagged("parameters", "d"), tagged("injected-parameters", "old")];
    expect(order("a", defaults, "b", old)).to.deep.equal(["a", "d", "b", "new"]);
    expect(order("a", defaults, defaults)).to.deep.equal(["a", "d", "new", "d"]);
    expect(order("a")).to.deep.equal(["new", "a"]);
  });
});

describe("fusebook run with parameters", () => {
  const stale = { output_type: "stream", name: "stdout", text: "from an earlier run" };
  const source = notebookOf([
    { cell_type: "markdown", source: '# Sales\n\n<img width="9" src="logo.svg">', metadata: {} },
    tagged("parameters", 'const city = "all", low = 0;\nconst where = () => city;'),
    'if (city !== "all") console.log(where(), low - 1)',
    '({ [Symbol.for("Jupyter.display")]: () => ({ "text/markdown": "**good**" }) })',
    'throw new Error("no data")',
    { cell_type: "code", source: "1", metadata: {}, execution_count: 9, outputs: [stale] },
  ]);
  let folder;
  before(() => (folder = new Scratch({ "a.ipynb": source, "logo.svg": "<svg/>" })));
  after(() => folder.remove());

  it("writes the notebook and the report, also after a failure", async () => {
    const words = "run -p low -5 a.ipynb -p city <Oslo> -r cty=x -o out.ipynb --report out.html";
    const { code, stdout, stderr } = await fusebook(words.split(" "), { cwd: folder.path });
    expect([code, folder.read("a.ipynb")]).to.deep.equal([1, source]);
    expect(stdout).to.include("<Oslo> -6\n");
    expect(stderr).to.include("its parameters do not include cty.");
    expect(stderr.match(/Error: no data/g)).to.have.length(1);

    const { cells } = JSON.parse(folder.read("out.ipynb"));
    expect(cells[2]).to.deep.include({ metadata: { tags: ["injected-parameters"] } });
    expect(cells.at(-1)).to.deep.include({ execution_count: null, outputs: [] });

    const [, report] = folder.read("out.html").split("<body>");
    for (const part of [
      "&lt;Oslo&gt; -6",
      "<strong>good</strong>",
      "no data",
      'src="data:image/',
    ]) {
      expect(report).to.include(part);
    }
    expect(report).not.to.match(/console|cty|Out\[|<script/);
  });

  it("does not write over the notebook through a link", async () => {
    symlinkSync("a.ipynb", folder.at("link.ipynb"));
    const { stderr } = await fusebook(["run", "a.ipynb", "-o", "link.ipynb"], { cwd: folder.path });
    expect(stderr).to.include("--output would overwrite a.ipynb");
  });

  it("gives each chart on a page its own gradients", () => {
    const notebook = new Notebook("a.ipynb", notebookOf(["1"]));
    const svg = '<svg><linearGradient id="gradient_0"/><path fill="url(#gradient_0)"/></svg>';
    const outputs = Array(2).fill({ kind: "display", data: { "image/svg+xml": svg } });
    const page = renderPage("a", notebook, new Map([[notebook.cells[0], { count: 1, outputs }]]));
    expect(page.match(/gradient_[\d-]+/g).join(" ")).to.equal(
      "gradient_0 gradient_0 gradient_0-1 gradient_0-1",
    );
  });
});
