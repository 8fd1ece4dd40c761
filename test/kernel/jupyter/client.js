import { spawn } from "node:child_process";
import { createHmac, randomUUID } from "node:crypto";
import { EventEmitter, once } from "node:events";
import { createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { Dealer, Request, Subscriber } from "zeromq";

/** A Jupyter client, written from the messaging specification and not from the kernel's code. */
export class Client {
  key = randomUUID();
  sockets = {
    shell: new Dealer({ linger: 0, routingId: "client" }),
    control: new Dealer({ linger: 0 }),
    stdin: new Dealer({ linger: 0, routingId: "client" }),
    iopub: new Subscriber({ linger: 0 }),
    hb: new Request({ linger: 0 }),
  };
  /** Everything received, by the id of the request that caused it. */
  exchanges = new Map();
  events = new EventEmitter();

  /** Starts `argv` as Jupyter would, in `folder` and with an empty PATH. */
  async start(argv, folder) {
    const ports = await freePorts(Object.keys(this.sockets));
    const info = { transport: "tcp", ip: "127.0.0.1", key: this.key, ...ports };
    folder.write("connection.json", JSON.stringify({ ...info, signature_scheme: "hmac-sha256" }));
    const [command, ...rest] = argv.map((word) =>
      word.replace("{connection_file}", "connection.json"),
    );
    this.process = spawn(command, rest, { cwd: folder.path, env: { PATH: "" }, stdio: "ignore" });
    this.exited = once(this.process, "exit");
    for (const [name, socket] of Object.entries(this.sockets)) {
      socket.connect(`tcp://127.0.0.1:${ports[`${name}_port`]}`);
      if (name !== "hb") void this.listen(name);
    }
    this.sockets.iopub.subscribe();
    // What is published before the subscription takes hold is lost.
    let probe;
    do {
      probe = await this.send("kernel_info_request");
      await this.until(() => probe.reply);
      await sleep(20);
    } while (probe.published.length === 0);
  }

  async send(type, content = {}, { channel = "shell", key = this.key, copies = 1 } = {}) {
    const header = { msg_id: randomUUID(), msg_type: type, session: "test", version: "5.3" };
    const parts = [header, {}, {}, content].map((part) => JSON.stringify(part));
    const exchange = { published: [] };
    this.exchanges.set(header.msg_id, exchange);
    for (let copy = 0; copy < copies; copy++) {
      await this.sockets[channel].send(["<IDS|MSG>", sign(key, parts), ...parts]);
    }
    return exchange;
  }

  /** Waits for the reply and the idle status. */
  async finished(exchange) {
    const isIdle = ({ content }) => content.execution_state === "idle";
    await this.until(() => exchange.reply && exchange.published.some(isIdle));
    return { ...exchange, types: exchange.published.map(({ type }) => type) };
  }

  async ask(type, content, options) {
    return this.finished(await this.send(type, content, options));
  }

  execute(code, options) {
    return this.ask("execute_request", { code, ...options });
  }

  async until(condition) {
    while (!condition()) await once(this.events, "message");
  }

  async listen(name) {
    for await (const frames of this.sockets[name]) {
      const texts = frames.map(String);
      const [signature, ...parts] = texts.slice(texts.indexOf("<IDS|MSG>") + 1);
      if (signature !== sign(this.key, parts)) throw new Error("The kernel's signature is wrong.");
      const [header, parent, , content] = parts.map((part) => JSON.parse(part));
      const exchange = this.exchanges.get(parent.msg_id) ?? { published: [] };
      if (name === "iopub") exchange.published.push({ type: header.msg_type, content });
      else if (name === "stdin") exchange.prompt = content;
      else Object.assign(exchange, { reply: content, replyType: header.msg_type });
      this.events.emit("message");
    }
  }

  close() {
    this.process.kill();
    for (const socket of Object.values(this.sockets)) socket.close();
  }
}

function sign(key, parts) {
  return createHmac("sha256", key).update(parts.join("")).digest("hex");
}

async function freePorts(names) {
  const servers = names.map(() => createServer().listen(0, "127.0.0.1"));
  await Promise.all(servers.map((server) => once(server, "listening")));
  const ports = names.map((name, index) => [`${name}_port`, servers[index].address().port]);
  await Promise.all(servers.map((server) => once(server.close(), "close")));
  return Object.fromEntries(ports);
}
