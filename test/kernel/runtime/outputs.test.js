import { expect } from "chai";
import { sharedCells } from "../cells.js";

describe("cells: outputs", () => {
  let cells;
  before(async () => {
    cells = sharedCells();
    await cells.value(`
      import { SessionContext, col, display } from "fusebook";
      const frame = new SessionContext().fromColumns({ a: [1, 2] });
      const broken = frame.select(col("a").div(0));`);
  });

  const table = "DataFrame()\n+---+\n| a |\n+---+\n| 1 |\n| 2 |\n+---+";

  it("gives a DataFrame as text and HTML", async () => {
    const { value, outputs } = await cells.run("frame");
    expect(value).to.have.keys("text/plain", "text/html");
    expect(value["text/plain"]).to.equal(table);
    expect(value["text/html"]).to.contain("<table");
    expect(outputs).to.deep.equal([]);
  });

  it("gives a reader's advice as a note in Jupyter, and on stderr elsewhere", async () => {
    cells.folder.write("amounts.csv", "<b>,n\n$5,1\n");
    const code = `void new (await import("fusebook")).SessionContext().readCsv("amounts.csv")`;
    const outputs = [];
    await cells.executor.execute(code, "In[1]", (each) => outputs.push(each), {
      frontEnd: "jupyter",
    });
    const [{ kind, data }] = outputs;
    expect([kind, outputs.length]).to.deep.equal(["display", 1]);
    expect(data["text/plain"]).to.contain('set types: { "<b>": "Float64" }');
    expect(data["text/html"]).to.contain("Column &quot;&lt;b&gt;&quot; is read as text");
    const [{ name, text }] = (await cells.run(code)).outputs;
    expect([name, text]).to.deep.equal(["stderr", `${data["text/plain"]}\n`]);
  });

  it("renders Arrow tables and batches", async () => {
    expect(await cells.value("frame.toArrowTable()")).to.equal(table);
    expect(await cells.value("frame.collect()")).to.equal(table);
  });

  it("adds plain text to a value's own forms, and writes bytes in base64", async () => {
    const { value } = await cells.run(`
      class Dot { [Symbol.for("Jupyter.display")]() { return { "image/png": Uint8Array.of(1, 2, 3) }; } }
      new Dot()`);
    expect(value).to.deep.equal({ "image/png": "AQID", "text/plain": "Dot {}" });
  });

  it("keeps the cell open for a show() or display() without await", async () => {
    expect((await cells.run("frame.show(); let after = 1")).printed).to.equal(table + "\n");
    const { outputs } = await cells.run("display(frame); after = 2");
    expect(outputs.map(({ data }) => data["text/plain"])).to.deep.equal([table]);
  });

  for (const call of ["broken.show()", "display(broken)"]) {
    it(`fails the cell for ${call} without await, once, unless it is caught`, async () => {
      for (const code of [`${call}; 1`, `await ${call}`]) {
        const { error, outputs } = await cells.run(code);
        expect(error.evalue).to.match(/zero/i);
        expect(outputs).to.deep.equal([]);
      }
      expect(await cells.value(`${call}.catch(() => "caught")`)).to.equal("'caught'");
    });
  }

  it("keeps the order of the two streams and of displays", async () => {
    const { outputs } = await cells.run(`
      import * as tslab from "tslab";
      console.log("a"); console.error("b"); tslab.display.html("c"); console.clear();`);
    expect(outputs).to.deep.equal([
      { kind: "stream", name: "stdout", text: "a\n" },
      { kind: "stream", name: "stderr", text: "b\n" },
      { kind: "display", data: { "text/html": "c" } },
      { kind: "clear" },
    ]);
  });

  it("joins a character whose bytes are written apart", async () => {
    const code = 'for (const byte of Buffer.from("é😀")) process.stdout.write(Uint8Array.of(byte))';
    expect((await cells.run(code)).printed).to.equal("é😀");
  });

  it("catches what a subprocess prints", async () => {
    const { printed } = await cells.run(`
      import { execFileSync } from "node:child_process";
      void execFileSync(process.execPath, ["-p", "6 * 7"], { stdio: "inherit" })`);
    expect(printed).to.equal("42\n");
  });

  it("sends a callback's output to the cell that made the callback", async () => {
    const first = await cells.run(`
      let release: (value: unknown) => void;
      const late = new Promise((done) => (release = done)).then(() => console.log("late"));`);
    const second = await cells.run("release(1); await late");
    expect([first.outputs.length, second.outputs.length]).to.deep.equal([1, 0]);
  });
});
