import { expect } from "chai";
import { Executor } from "#kernel/executor.js";
import { sharedCells } from "../cells.js";

describe("cells: stopping", () => {
  let cells;
  before(async () => {
    cells = sharedCells();
    await cells.value(`
      let turns = 0;
      const pause = (ms: number) => new Promise((done) => setTimeout(done, ms));
      async function* ticks() { for (;;) yield; }
      async function poll() { for (;;) { await pause(1); turns++; } }`);
  });

  const go = 'console.log("started");';
  for (const [name, code] of Object.entries({
    "a busy loop": `${go} for (;;) turns++;`,
    "a busy loop after an await": `await pause(1); ${go} for (;;) turns++;`,
    "a busy loop in a timer": `await new Promise(() => setTimeout(() => { ${go} for (;;) turns++; }))`,
    "a loop that starves the event loop": `${go} for await (const _ of ticks()) turns++;`,
    "a loop that prints": "for (;;) console.log(turns++);",
    "a loop in an earlier cell's function": `${go} await poll();`,
    "a loop that catches every error": `${go} for (;;) try { await pause(1); turns++; } catch {}`,
    "a wait that never ends": `${go} await new Promise(() => {});`,
  })) {
    it(`really ends ${name}, and keeps the variables`, async () => {
      const { error } = await cells.stopped(`const mark = ${JSON.stringify(name)}; ${code}`);
      expect(error.ename).to.equal("Interrupted");
      const after = await cells.value(
        `const seen = turns; await pause(30); [mark === ${JSON.stringify(name)}, turns - seen]`,
      );
      expect(after).to.equal("[ true, 0 ]");
    });
  }

  for (const [when, start] of [
    ["before", ""],
    ["after", "await pause(1);"],
  ]) {
    it(`really ends a cross join ${when} an await, and keeps the variables`, async () => {
      const { error } = await cells.stopped(`
        import { SessionContext, col, udf } from "fusebook";
        const session = new SessionContext();
        const side = (name: string) => session.fromColumns({ [name]: new Float64Array(1e6) });
        const isAbove = udf((a, b) => (turns++ === 0 && console.log("started"), a > b), ["Float64", "Float64"], "Boolean");
        ${start} turns = 0;
        side("a").crossJoin(side("b")).filter(isAbove(col("a"), col("b")))`);
      expect(error.ename).to.equal("Interrupted");
      const code = 'const seen = turns; await pause(30); [turns - seen, await side("c").count()]';
      expect(await cells.value(code)).to.equal("[ 0, 1000000 ]");
    });
  }

  it("runs a finally block, and nothing after it", async () => {
    const { printed } = await cells.stopped(`
      try { ${go} await pause(60000); } finally { console.log("cleaned"); }
      console.log("went on");`);
    expect(printed).to.equal("started\ncleaned\n");
  });

  it("leaves an earlier cell's background work running", async () => {
    await cells.value(`
      let wake: (value: unknown) => void;
      const background = (async () => await new Promise((done) => (wake = done)))();`);
    await cells.stopped(`${go} await pause(60000)`);
    expect(await cells.value('wake("alive"); background')).to.equal("'alive'");
  });

  it("names the heap when a cell fills it", async () => {
    const env = { ...process.env, NODE_OPTIONS: "--max-old-space-size=200" };
    const executor = new Executor({ cwd: cells.folder.path, env });
    const code = "const all = []; for (;;) all.push(new Array(1e6).fill(0.5))";
    const { error } = await executor.execute(code, "In[1]", () => {});
    await executor.close();
    expect(error.evalue).to.contain("heap ran out of memory");
  });

  it("ignores a stop when nothing runs", async () => {
    cells.executor.interrupt();
    expect(await cells.value("await pause(20); 1")).to.equal("1");
  });
});
