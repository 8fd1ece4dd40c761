import { expect } from "chai";
import { sharedCells } from "../cells.js";

describe("cells: IPython's habits", () => {
  let cells;
  before(() => (cells = sharedCells()));
  const printed = async (code) => {
    const { error, printed } = await cells.run(code);
    expect(error?.traceback.join("\n")).to.equal(undefined);
    return printed;
  };
  const times = /CPU times: user .*\nWall time: [\d.]+ .?s\n/.source;

  it("times a statement or a cell, and keeps its variables and its value", async () => {
    const { printed, value } = await cells.run(
      'console.log("a")\n%time const timed = 2\nconsole.log("b");\n%time timed * 2',
    );
    expect(printed).to.match(new RegExp(`^a\n${times}b\n${times}$`));
    expect(value["text/plain"]).to.equal("4");
    expect((await cells.run("%%time\n1;\nconsole.log(timed)")).printed).to.match(
      new RegExp(`^2\n${times}$`),
    );
  });

  it("repeats code, awaiting a promise and running a frame", async () => {
    await cells.value(`
      import { SessionContext, col, udf } from "fusebook";
      let calls = 0;
      const counted = new SessionContext().fromRows([{ a: 1 }]).select(udf((a) => (calls++, a), ["Int64"], "Int64")(col("a")));`);
    expect(await printed("%timeit -n 3 -r2 counted // a comment")).to.match(
      / per loop \(.* of 2 runs, 3 loops each\)\n$/,
    );
    await printed("%%timeit -n1 -r1\nconst step = await 10;\ncalls += step // a comment");
    expect(await cells.value("calls")).to.equal("16");
  });

  it("runs a command, with a variable as one word, and goes on after its failure", async function () {
    if (process.platform === "win32") this.skip();
    const text = 'it\'s; $(echo no) "x"';
    await cells.value(`const phrase = ${JSON.stringify(text)}`);
    expect(
      await printed(
        `!printf '%s|' {phrase} "<{phrase}>" '{phrase}' {unknown}\n!exit 3\nconsole.log(1)`,
      ),
    ).to.equal(`${text}|<${text}>|{phrase}|{unknown}|The command ended with 3.\n1\n`);
    expect((await cells.stopped("!echo started; sleep 60 | cat")).error.ename).to.equal(
      "Interrupted",
    );
  });

  it("leaves JavaScript's own ! and % alone", async () => {
    expect(await cells.value("const flag = 0;\n!flag")).to.equal("true");
    expect(await cells.value("!flag && !isNaN(1)")).to.equal("true");
    expect(await cells.value("`a\n!echo b\n%who`")).to.equal("'a\\n!echo b\\n%who'");
    expect(await cells.value("const divisor = 4; 7\n%divisor")).to.equal("3");
  });

  it("installs a package that the next cell imports", async () => {
    cells.folder.write("package.json", "{}");
    cells.folder.write("vendor/package.json", '{ "name": "local-one", "version": "1.0.0" }');
    cells.folder.write("vendor/index.js", "exports.one = 1;");
    await printed("%npm install ./vendor --offline --no-audit --no-save --no-package-lock");
    expect(await cells.value('import { one as vendored } from "local-one"; vendored')).to.equal(
      "1",
    );
  });

  it("lists variables", async () => {
    expect((await printed("%who DataFrame")).split(/\s+/))
      .to.include("counted")
      .and.not.include("calls");
    expect(await printed("%whos number")).to.match(/^calls +number +16$/m);
  });

  it("checks strictly on request", async () => {
    const code = "const nothing: string = null";
    await cells.value(code);
    await cells.value("%strict on");
    const { error } = await cells.run(code);
    await cells.value("%strict off");
    expect(error.evalue).to.equal("Type 'null' is not assignable to type 'string'.");
    await cells.value(code);
  });

  it("names the magics for one that does not exist, and shows a magic's line as written", async () => {
    expect((await cells.error("%autoreload 2")).evalue).to.match(/no %autoreload.*%timeit/);
    expect((await cells.error("1;\n%timeit nope")).traceback).to.contain("2 | %timeit nope");
  });

  it("replaces another cell's display", async () => {
    const { outputs } = await cells.run(
      'import { display } from "fusebook"; display(2, { id: "a", update: true })',
    );
    expect(outputs).to.deep.equal([{ kind: "update", id: "a", data: { "text/plain": "2" } }]);
  });
});
