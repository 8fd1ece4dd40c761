import { getHashes } from "node:crypto";
import { Publisher, Reply, Router } from "zeromq";
import { readText } from "../text-file.js";
import { reasonOf, UserError } from "../user-error.js";
import { type Message, Wire } from "./wire.js";

const channels = ["shell", "control", "stdin", "iopub", "hb"] as const;
export type RequestChannel = "shell" | "control";

export type ConnectionInfo = Record<`${(typeof channels)[number]}_port`, number> & {
  transport: string;
  ip: string;
  key: string;
  signature_scheme?: string;
};

export function readConnectionFile(path: string): ConnectionInfo {
  const text = readText(path);
  const refuse = (why: string): UserError =>
    new UserError(`${path} is not a connection file that Jupyter wrote: ${why}.`);
  let info: ConnectionInfo;
  try {
    info = Object(JSON.parse(text));
  } catch {
    throw refuse("it is not JSON");
  }
  const fields = ["transport", "ip", "key", ...channels.map((name) => `${name}_port`)];
  const missing = fields.find((field) => !(field in info));
  if (missing) throw refuse(`it has no "${missing}"`);
  if (!getHashes().includes(hashOf(info))) throw refuse("its signature scheme is unknown");
  return info;
}

function hashOf({ signature_scheme }: ConnectionInfo): string {
  return (signature_scheme || "hmac-sha256").replace(/^hmac-/, "");
}

/** With no high-water mark, a slow client delays messages and loses none. */
const socketOptions = { sendHighWaterMark: 0, linger: 1000 };

/** The kernel's five sockets. Everything is sent through one queue, in the order of the calls. */
export class Connection {
  private readonly sockets = {
    shell: new Router(socketOptions),
    control: new Router(socketOptions),
    stdin: new Router(socketOptions),
    iopub: new Publisher(socketOptions),
    hb: new Reply(socketOptions),
  };
  private readonly wire: Wire;
  private sending: Promise<void> = Promise.resolve();

  constructor(private readonly info: ConnectionInfo) {
    this.wire = new Wire(info.key, hashOf(info));
  }

  async open(): Promise<void> {
    const { transport, ip } = this.info;
    for (const name of channels) {
      const port = this.info[`${name}_port`];
      const address = `${transport}://${ip}${transport === "ipc" ? "-" : ":"}${port}`;
      await this.sockets[name].bind(address).catch((error: Error) => {
        throw new UserError(`Cannot listen on ${address}: ${error.message}.`);
      });
    }
    void this.echoHeartbeats();
  }

  /** The requests that are well formed and rightly signed. */
  async *requests(channel: RequestChannel | "stdin"): AsyncGenerator<Message> {
    for await (const frames of this.sockets[channel]) {
      let message: Message;
      try {
        message = this.wire.decode(frames);
      } catch (error) {
        console.error(`fusebook: dropped a message: ${reasonOf(error)}.`);
        continue;
      }
      yield message;
    }
  }

  reply(channel: RequestChannel, request: Message, content: object): void {
    const type = request.header.msg_type.replace(/_request$/, "_reply");
    this.send(this.sockets[channel], this.wire.encode(request.identities, type, content, request));
  }

  /** Asks the client that sent `request` for a line of text. Its reply comes on `stdin`. */
  requestInput(request: Message, content: object): void {
    this.send(
      this.sockets.stdin,
      this.wire.encode(request.identities, "input_request", content, request),
    );
  }

  publish(type: string, content: object, parent?: Message): void {
    this.send(this.sockets.iopub, this.wire.encode([Buffer.from(type)], type, content, parent));
  }

  /** Closes the sockets once all that is queued has been handed to them. */
  async close(): Promise<void> {
    await this.sending;
    for (const socket of Object.values(this.sockets)) socket.close();
  }

  private send(socket: Router | Publisher, frames: Buffer[]): void {
    this.sending = this.sending.then(() => (socket.closed ? undefined : socket.send(frames)));
  }

  private async echoHeartbeats(): Promise<void> {
    const { hb } = this.sockets;
    for await (const frames of hb) if (!hb.closed) await hb.send(frames);
  }
}
