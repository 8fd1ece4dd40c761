import { expect } from "chai";
import { fusebook } from "../cli/command.js";
import { Scratch } from "../scratch.js";
import { Client } from "./client.js";

const contentsOf = ({ published }, type) =>
  published.filter((message) => message.type === type).map(({ content }) => content);

describe("the Jupyter kernel, as installed, with an empty PATH", () => {
  let folder, client;
  before(async () => {
    folder = new Scratch();
    await fusebook(["install", "--prefix", "env"], { cwd: folder.path });
    const { argv } = JSON.parse(folder.read("env/share/jupyter/kernels/fusebook/kernel.json"));
    client = new Client();
    await client.start(argv, folder);
  });
  after(() => {
    client.close();
    folder.remove();
  });

  it("sends the input, the output and the result between busy and idle", async () => {
    const code = 'console.log("a"); 1 + 1';
    const { published, reply } = await client.execute(code);
    const result = { execution_count: 1, data: { "text/plain": "2" }, metadata: {} };
    expect(published).to.deep.equal([
      { type: "status", content: { execution_state: "busy" } },
      { type: "execute_input", content: { code, execution_count: 1 } },
      { type: "stream", content: { name: "stdout", text: "a\n" } },
      { type: "execute_result", content: result },
      { type: "status", content: { execution_state: "idle" } },
    ]);
    expect(reply).to.include({ status: "ok", execution_count: 1 });
  });

  it("sends an error both as an output and in the reply", async () => {
    const exchange = await client.execute('throw new TypeError("no")');
    const [error] = contentsOf(exchange, "error");
    expect(error).to.have.keys("ename", "evalue", "traceback");
    expect(error).to.include({ ename: "TypeError", evalue: "no" });
    expect(exchange.reply).to.deep.include({ status: "error", ...error });
  });

  it("neither counts nor records a cell that is silent or not for the history", async () => {
    const { execution_count } = (await client.execute("'stored'")).reply;
    const silent = await client.execute('console.log("x"); 1', { silent: true });
    const unstored = await client.execute("2", { store_history: false });
    expect(silent.types).to.deep.equal(["status", "status"]);
    expect(unstored.types).to.include("execute_result");
    for (const { reply } of [silent, unstored]) expect(reply).to.include({ execution_count });
    const tail = { hist_access_type: "tail", n: 1, output: true };
    expect((await client.ask("history_request", tail)).reply.history).to.deep.equal([
      [1, execution_count, ["'stored'", "'stored'"]],
    ]);
  });

  for (const [stop_on_error, status] of [
    [true, "aborted"],
    [false, "ok"],
  ]) {
    it(`answers "${status}" to a cell queued behind an error, with stop_on_error ${stop_on_error}`, async () => {
      await client.send("execute_request", { code: "await new Promise(() => {})", stop_on_error });
      const queued = await client.send("execute_request", { code: "1" });
      // The control channel answers at once, and by then the queued cell has long arrived.
      await client.ask("kernel_info_request", {}, { channel: "control" });
      await client.ask("interrupt_request", {}, { channel: "control" });
      expect((await client.finished(queued)).reply.status).to.equal(status);
      expect((await client.execute("1")).reply.status).to.equal("ok");
    });
  }

  it("evaluates user expressions", async () => {
    const user_expressions = { good: "given + 1", bad: "nope" };
    const { reply } = await client.execute("const given = 1", { user_expressions });
    expect(reply.user_expressions.good.data).to.deep.equal({ "text/plain": "2" });
    expect(reply.user_expressions.bad).to.include({ status: "error", ename: "TypeCheckError" });
  });

  it("delivers 100,000 lines, in order and in few messages, before idle", async () => {
    const exchange = await client.execute("for (let i = 0; i < 1e5; i++) console.log(i)");
    const texts = contentsOf(exchange, "stream").map(({ text }) => text);
    const expected = Array.from({ length: 1e5 }, (_, i) => `${i}\n`).join("");
    expect(texts.join("") === expected).to.equal(true);
    expect(texts.length).to.be.below(2000);
    expect(exchange.types.at(-1)).to.equal("status");
  });

  it("updates a display, and clears the output", async () => {
    const exchange = await client.execute(`
      const slot = (await import("tslab")).newDisplay();
      slot.text("one"); slot.text("two"); console.clear();`);
    expect(exchange.types.slice(2, -1)).to.deep.equal([
      "display_data",
      "update_display_data",
      "clear_output",
    ]);
    const [[shown], [updated]] = ["display_data", "update_display_data"].map((type) =>
      contentsOf(exchange, type),
    );
    expect(updated.transient.display_id).to.be.a("string").and.equal(shown.transient.display_id);
  });

  it("removes progress when the query ends, and spares what was printed before", async () => {
    const query = `{
      const view = globalThis[Symbol.for("fusebook.host")]().progress();
      view.update({ rowsRead: 1200, elapsedMs: 1500 });
      view.close();
    }`;
    const alone = await client.execute(`${query} 1`);
    expect(alone.types.slice(2, -1)).to.deep.equal([
      "display_data",
      "clear_output",
      "execute_result",
    ]);
    expect(contentsOf(alone, "display_data")[0].data["text/plain"]).to.contain("1,200 rows");
    const second = await client.execute(`console.log(1); ${query}`);
    expect(second.types.slice(2, -1)).to.deep.equal([
      "stream",
      "display_data",
      "update_display_data",
    ]);
    expect(contentsOf(second, "update_display_data")[0].data).to.deep.equal({});
  });

  it("prints and answers the heartbeat during a busy loop, which a signal stops", async function () {
    if (process.platform === "win32") this.skip();
    const code = 'const before = 7; await 1; console.log("looping"); for (;;);';
    const running = await client.send("execute_request", { code });
    await client.until(() => contentsOf(running, "stream").length > 0);
    await client.sockets.hb.send("ping");
    expect(String(await client.sockets.hb.receive())).to.equal("ping");
    client.process.kill("SIGINT");
    expect((await client.finished(running)).reply.ename).to.equal("Interrupted");
    expect(contentsOf(await client.execute("before"), "execute_result")[0].data).to.deep.equal({
      "text/plain": "7",
    });
  });

  it("drops a message with a bad signature or missing frames, and lives", async () => {
    const forged = await client.send("execute_request", { code: "1" }, { key: "another key" });
    await client.sockets.shell.send(["not a message"]);
    expect((await client.execute("1")).reply.status).to.equal("ok");
    expect(forged).to.deep.equal({ published: [] });
  });

  it("runs a request once, however often it comes", async () => {
    await client.execute("let runs = 0");
    await client.ask("execute_request", { code: "runs++" }, { copies: 2 });
    const [{ data }] = contentsOf(await client.execute("runs"), "execute_result");
    expect(data["text/plain"]).to.equal("1");
  });

  it("sends no half of an emoji", async () => {
    const code = String.raw`const cut = "Hi 😀".slice(0, 4); console.log(cut, "\\ud83d"); throw Error(cut)`;
    const exchange = await client.execute(code);
    expect(contentsOf(exchange, "stream")[0].text).to.equal("Hi \ufffd \\ud83d\n");
    expect(exchange.reply.evalue).to.equal("Hi \ufffd");
  });

  it("delivers a subprocess's output that comes after a silent request", async () => {
    const running = await client.send("execute_request", {
      code: `const child = require("child_process").spawn(process.execPath,
        ["-e", "process.stdin.pipe(process.stdout)"], { stdio: ["pipe", "inherit", "inherit"] });`,
    });
    await client.execute('child.stdin.end("late"); undefined', { silent: true });
    await client.until(() => contentsOf(running, "stream").length > 0);
    expect(contentsOf(running, "stream")[0].text).to.equal("late");
  });

  it("says why the cells' process died, and runs the next cell", async () => {
    const { reply } = await client.execute('const lost = 1; process.kill(process.pid, "SIGKILL")');
    expect(reply.ename).to.equal("ProcessEnded");
    expect(reply.evalue).to.match(/killed \(SIGKILL\).*variables are gone/);
    expect((await client.execute("lost")).reply.evalue).to.contain("Cannot find name 'lost'");
  });

  it("asks for input on stdin, unless the client cannot answer", async () => {
    const code = 'const word = await input("Word? ", { password: true }); word.toUpperCase()';
    const asking = await client.send("execute_request", { code, allow_stdin: true });
    await client.until(() => asking.prompt);
    expect(asking.prompt).to.deep.equal({ prompt: "Word? ", password: true });
    await client.send("input_reply", { value: "yes" }, { channel: "stdin" });
    const [{ data }] = contentsOf(await client.finished(asking), "execute_result");
    expect(data["text/plain"]).to.equal("'YES'");
    expect((await client.execute(code)).reply.evalue).to.contain("nobody to ask");
  });

  it("keeps results in _ and Out, and code in In", async () => {
    const { execution_count: n } = (await client.execute("6 * 7")).reply;
    await client.execute("'later'");
    await client.execute("'unseen'", { silent: true });
    const shown = await client.execute(`[_, __, Out[${n}], In[${n}]].join()`);
    expect(contentsOf(shown, "execute_result")[0].data["text/plain"]).to.equal(
      "'later,42,42,6 * 7'",
    );
  });

  it("runs a function again for a live front end's controls, and is still for any other", async () => {
    const code = `import { interact, menu, slider } from "fusebook";
      interact({ n: slider(1, 9), unit: menu(["m", "km"]) }, ({ n, unit }) => (console.log(n), n.toFixed() + unit))`;
    const resultOf = async () => contentsOf(await client.execute(code), "execute_result")[0].data;
    expect(await resultOf()).to.deep.equal({ "text/plain": "'1m'" });
    await client.send("comm_open", { comm_id: "live", target_name: "fusebook", data: {} });
    const { id } = (await resultOf())["application/vnd.fusebook.live+json"];
    const ask = async (view, values) => {
      const sent = await client.send("comm_msg", {
        comm_id: "live",
        data: { view, request: { values } },
      });
      await client.until(() => contentsOf(sent, "comm_msg").length > 0);
      return contentsOf(sent, "comm_msg")[0].data;
    };
    const { answer, outputs } = await ask(id, [4, 1]);
    expect([answer.bundle, outputs]).to.deep.equal([
      { "text/plain": "'4km'" },
      [{ "text/plain": "4\n" }],
    ]);
    expect((await ask(id, [10, 1])).error.evalue).to.contain("from 1 to 9");
    expect((await ask("other", [4, 1])).error.ename).to.equal("ViewGone");
    await client.send("comm_close", { comm_id: "live", data: {} });
  });

  it("gives up a live table's work for a cell, and names the frame in copied code", async () => {
    await client.send("comm_open", { comm_id: "live", target_name: "fusebook", data: {} });
    const shown = await client.execute(`import { SessionContext } from "fusebook";
      new SessionContext().sql("SELECT * FROM range(1000000000000) WHERE value % 2 = 0")`);
    const [{ data, execution_count }] = contentsOf(shown, "execute_result");
    const view = data["application/vnd.fusebook.live+json"].id;
    const ask = (kind) => {
      const request = { kind, query: { search: "", filters: [], sort: [] } };
      return client.send("comm_msg", { comm_id: "live", data: { view, request, givesWay: true } });
    };
    const replyTo = async (sent) => {
      await client.until(() => contentsOf(sent, "comm_msg").length > 0);
      return contentsOf(sent, "comm_msg")[0].data;
    };
    expect((await replyTo(await ask("code"))).answer).to.equal(`Out[${execution_count}]`);
    const counting = await ask("count");
    await client.until(() => counting.published.length > 0);
    expect((await client.execute("const evens = _")).reply.status).to.equal("ok");
    expect((await replyTo(counting)).gaveWay).to.equal(true);
    expect((await replyTo(await ask("code"))).answer).to.equal("evens");
    await client.send("comm_close", { comm_id: "live", data: {} });
  });

  it("answers a request that lacks its code with an error", async () => {
    expect((await client.ask("complete_request", {})).reply.status).to.equal("error");
  });

  it("counts cursor positions in code points", async () => {
    const { reply } = await client.ask("complete_request", {
      code: '"😀😀".trimE; 1',
      cursor_pos: 10,
    });
    expect(reply).to.deep.include({ matches: ["trimEnd"], cursor_start: 5, cursor_end: 10 });
  });

  it("closes a comm for an unknown target", async () => {
    const { reply, replyType } = await client.ask("comm_info_request");
    expect([replyType, reply]).to.deep.equal(["comm_info_reply", { status: "ok", comms: {} }]);
    const opened = await client.send("comm_open", { comm_id: "c", target_name: "t", data: {} });
    await client.until(() => opened.published.length === 3);
    expect(contentsOf(opened, "comm_close")).to.deep.equal([{ comm_id: "c", data: {} }]);
  });

  it("shuts down for a restart, even during a busy loop", async () => {
    const running = await client.send("execute_request", { code: "console.log(1); for (;;);" });
    await client.until(() => contentsOf(running, "stream").length > 0);
    const { reply } = await client.ask(
      "shutdown_request",
      { restart: true },
      { channel: "control" },
    );
    expect(reply).to.deep.equal({ status: "ok", restart: true });
    expect(await client.exited).to.deep.equal([0, null]);
  });
});
