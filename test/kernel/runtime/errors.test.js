import { expect } from "chai";
import { sharedCells } from "../cells.js";

const lines = (...all) => all.join("\n");

describe("cells: errors", () => {
  let cells;
  before(() => (cells = sharedCells()));

  it("points at the cell's own lines, past erased types, and at nothing else", async () => {
    const error = await cells.error(
      lines(
        "interface Gone {",
        "  a: number;",
        "}",
        "function check(n: number): void {",
        '  throw new RangeError("too big");',
        "}",
        "",
        "check(3);",
      ),
    );
    expect(error).to.deep.equal({
      ename: "RangeError",
      evalue: "too big",
      line: 5,
      traceback: lines(
        "RangeError: too big",
        "  at check (In[1]:5:9)",
        '    5 |   throw new RangeError("too big");',
        "      |         ^",
        "  at In[1]:8:1",
        "    8 | check(3);",
        "      | ^",
      ),
    });
  });

  it("points at the awaits that an asynchronous failure passed through", async () => {
    const { traceback } = await cells.error(
      lines(
        'import { readFile } from "node:fs/promises";',
        "async function load() {",
        '  await readFile("missing");',
        "}",
        "await load();",
      ),
    );
    expect(traceback.match(/^ {2}at .*/gm)).to.deep.equal(["  at In[1]:3:3", "  at In[1]:5:1"]);
  });

  it("leaves the engine's frames out", async () => {
    const { traceback } = await cells.error(
      'import { SessionContext } from "fusebook";\nnew SessionContext().table("nope")',
    );
    expect(traceback.match(/^ {2}at .*/gm)).to.deep.equal(["  at In[1]:2:22"]);
  });

  it("reports every type error, and runs nothing", async () => {
    const { error, outputs } = await cells.run('console.log(1);\nconst s: number = "x";\nnope');
    expect(error).to.include({ ename: "TypeCheckError", line: 2 });
    expect(error.traceback.join("\n")).to.contain("not assignable").and.contain("'nope'");
    expect(outputs).to.deep.equal([]);
  });

  it("reports a syntax error at the end of the code", async () => {
    expect((await cells.error("const open = {\n\n")).traceback).to.equal(
      lines(
        "SyntaxError: '}' expected.",
        "  at In[1]:1:15",
        "    1 | const open = {",
        "      |               ^",
      ),
    );
  });

  it("refuses an export list by name", async () => {
    expect((await cells.error("export default 1")).evalue).to.contain("A cell has no exports");
  });

  it("describes a thrown value that is no error, and an error's cause", async () => {
    expect(await cells.error("1;\nthrow { a: 1 }")).to.include({ evalue: "{ a: 1 }", line: 2 });
    const { traceback } = await cells.error('throw new Error("a", { cause: new TypeError("b") })');
    expect(traceback).to.match(/\nCaused by TypeError: b$/);
  });

  it("keeps the traceback of endless recursion short", async () => {
    const { traceback } = await cells.error("function a() { b(); }\nfunction b() { a(); }\na()");
    expect(traceback.split("\n").length).to.be.below(45);
  });

  it("fails the cell if its value's renderer throws, or gives what is not text", async () => {
    const rendered = (body) => cells.error(`({ [Symbol.for("Jupyter.display")]() { ${body} } })`);
    expect((await rendered('throw new Error("no picture")')).evalue).to.equal("no picture");
    expect((await rendered('return { "text/html": 5 }')).evalue).to.contain("must be a string");
  });

  it("reports errors that nothing waits for, and goes on", async () => {
    const { status, outputs } = await cells.run(`
      Promise.reject(new Error("rejected"));
      await new Promise((done) => setTimeout(() => { setTimeout(done); throw new Error("thrown"); }));`);
    expect(status).to.equal("ok");
    expect(outputs.map(({ kind, error }) => `${kind} ${error.evalue}`)).to.deep.equal([
      "uncaught rejected",
      "uncaught thrown",
    ]);
  });
});
