import { chmodSync, lstatSync, readdirSync, statSync, symlinkSync } from "node:fs";
import { expect } from "chai";
import { Scratch } from "../scratch.js";
import { fusebook, notebookOf, start } from "./command.js";

const fence = (info, text) => "```" + `${info}\n${text}\n` + "```\n";

describe("fusebook docs, in a project of its own", () => {
  let folder;
  afterEach(() => folder.remove());
  const docs = (words, env) => fusebook(["docs", ...words], { cwd: folder.path, env });

  it("regenerates and exports a folder, whatever the time zone and locale", async () => {
    const setUp = 'import { SessionContext } from "fusebook";\nimport * as fs from "node:fs";';
    const examples = [
      ["ts run", 'new SessionContext().fromRows([{ a: fs.readFileSync("a.txt", "utf8") }])'],
      ["ts run", "[new Date(0).getHours(), (1234.5).toLocaleString()].join()"],
      ["ts run error", 'fs.readFileSync(process.cwd() + "/nope")'],
    ];
    const outputs = [
      "Out[1]:\nDataFrame()\n+-----+\n| a   |\n+-----+\n| <i> |\n+-----+",
      "Out[2]: '0,1,234.5'",
      "Error: ENOENT: no such file or directory, open 'nope'",
    ];
    const head =
      "# Guide\n[next](../b.ipynb#top) ![dot](dot.png)\n" + fence("ts run hidden", setUp);
    folder = new Scratch({
      "real.txt": head + examples.map((example) => fence(...example)).join(""),
      "docs/deep/a.txt": "<i>",
      "docs/deep/dot.png": Uint8Array.of(1, 2, 3),
      "docs/b.ipynb": notebookOf(["typeof globalThis['fs']"]),
      "docs/python.ipynb": notebookOf(["1"], { language_info: { name: "python" } }),
      "docs/node_modules/x/README.md": fence("ts run", "nope"),
    });
    chmodSync(folder.at("real.txt"), 0o640);
    symlinkSync(folder.at("real.txt"), folder.at("docs/deep/a.md"));

    const env = { TZ: "Asia/Tokyo", LC_ALL: "de_DE.UTF-8", FORCE_COLOR: "1" };
    const result = await docs(["docs", "docs/deep/a.md", "--html", "site"], env);
    expect(result).to.include({ code: 0, stderr: "" });
    expect(result.stdout).to.contain("3 files: 2 updated, 1 skipped");
    const pairs = examples.map(
      (example, i) => `${fence(...example)}\n${fence("output", outputs[i])}`,
    );
    expect(folder.read("real.txt")).to.equal(head + pairs.join(""));
    expect(lstatSync(folder.at("docs/deep/a.md")).isSymbolicLink()).to.equal(true);
    expect(statSync(folder.at("real.txt")).mode & 0o777).to.equal(0o640);
    const [{ outputs: stored }] = JSON.parse(folder.read("docs/b.ipynb")).cells;
    expect(stored[0].data).to.deep.equal({ "text/plain": ["'undefined'"] });

    const page = folder.read("site/deep/a.html");
    expect(page).to.contain('<h1 id="guide">').and.contain('href="../b.html#top"');
    expect(page).to.contain('src="data:image/png;base64,AQID"').and.contain('class="hljs-keyword"');
    expect(page)
      .to.match(/<td[^>]*>&lt;i&gt;<\/td>/)
      .and.not.contain("node:fs");
    expect(folder.read("site/index.html")).to.contain('href="deep/a.html"');
  });

  it("reports every failure with its file and line, and leaves that file as it is", async () => {
    const failing = [
      fence("ts run", "1"),
      fence("ts run", "1;\nconst = 2"),
      fence("ts run error", "2"),
      fence("ts run", "const n: number = 'x'"),
      fence("ts run error timeout=0.2", "for (;;);"),
      fence("ts run", "void Promise.reject(new Error('forgotten'))"),
      fence("ts ipython", "In [1]: 1\nOut[1]: 1\n\nIn [2]: JSON.parse('{')"),
    ].join("");
    folder = new Scratch({ "a.md": failing, "b.md": Buffer.from([0xff]), "c.txt": "" });
    const { code, stderr } = await docs(["*.md", "none/*.md", "c.txt"]);
    expect(stderr.match(/^a.md:\d+: \w+/gm)).to.deep.equal([
      "a.md:6: SyntaxError",
      "a.md:8: MissingError",
      "a.md:12: TypeCheckError",
      "a.md:15: Timeout",
      "a.md:18: Error",
      "a.md:24: SyntaxError",
    ]);
    for (const part of [
      "none/*.md matches no file",
      "c.txt is not a Markdown",
      "b.md is not UTF-8",
    ]) {
      expect(stderr).to.contain(part);
    }
    expect(code).to.equal(1);
    expect(folder.read("a.md")).to.equal(failing);
  });

  it("with --check, prints a diff for each stale output and writes nothing", async () => {
    const pair = (code, output) => fence("ts run", code) + fence("output", output);
    const stale = pair("1", "Out[1]: 0") + pair("2", "Out[2]: 2") + pair("3", "Out[3]: 0");
    folder = new Scratch({ "a.md": stale });
    const { code, stdout } = await docs(["a.md", "--check"]);
    expect(stdout.match(/^(a.md|[-+]).*/gm)).to.deep.equal([
      ...["a.md:5: stale output", "-Out[1]: 0", "+Out[1]: 1"],
      ...["a.md:17: stale output", "-Out[3]: 0", "+Out[3]: 3"],
    ]);
    expect(code).to.equal(1);
    expect(folder.read("a.md")).to.equal(stale);
    expect(readdirSync(folder.path)).to.deep.equal(["a.md"]);
  });

  it("with --watch, runs a new file, and does not overwrite an edit made meanwhile", async () => {
    folder = new Scratch({ "a.md": "No cells yet.\n" });
    const { child, done, printed } = start(["docs", ".", "--watch"], { cwd: folder.path });
    try {
      await printed(/Watching/);
      const edited = fence("ts run", "6 * 7");
      const edit = `require("fs").writeFileSync("b.md", ${JSON.stringify(edited)}); 1`;
      folder.write("b.md", fence("ts run", edit));
      await printed(/b.md: updated/);
      expect(folder.read("b.md")).to.equal(`${edited}\n${fence("output", "Out[1]: 42")}`);
    } finally {
      child.kill();
    }
    expect((await done).stderr).to.contain("b.md was edited while its cells ran");
  });
});
