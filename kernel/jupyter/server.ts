import { setTimeout as sleep } from "node:timers/promises";
import type { Executor } from "../executor.js";
import { Broadcaster } from "./broadcaster.js";
import { Connection, type ConnectionInfo, type RequestChannel } from "./connection.js";
import { Handlers } from "./handlers.js";
import type { Content, Message } from "./wire.js";

/** After an error, time for the rest of a "Run All" to arrive, so that it is dropped too. */
const stragglersMs = 50;

/** A Jupyter kernel: takes each channel's requests in turn, between a busy and an idle status. */
export class KernelServer {
  private readonly connection: Connection;
  private readonly broadcaster: Broadcaster;
  private readonly handlers: Handlers;
  private readonly turns = { shell: Promise.resolve(), control: Promise.resolve() };
  private received = 0;
  /** Cells among the requests up to this number were queued behind one that failed. */
  private abortedUpTo = 0;
  private endServing = (): void => {};
  private readonly served = new Promise<void>((resolve) => (this.endServing = resolve));

  constructor(
    info: ConnectionInfo,
    private readonly executor: Executor,
  ) {
    this.connection = new Connection(info);
    this.broadcaster = new Broadcaster(this.connection);
    this.handlers = new Handlers(executor, this.broadcaster);
  }

  /** Serves until it is shut down. */
  async serve(): Promise<void> {
    try {
      await this.connection.open();
      this.broadcaster.publish("status", { execution_state: "starting" });
      void this.listen("shell");
      void this.listen("control");
      await this.served;
      await Promise.all(Object.values(this.turns));
    } finally {
      await this.executor.close();
      this.broadcaster.flush();
      await this.connection.close();
    }
  }

  shutDown(): void {
    void this.executor.close().then(this.endServing);
  }

  private async listen(channel: RequestChannel): Promise<void> {
    for await (const request of this.connection.requests(channel)) {
      const number = ++this.received;
      this.turns[channel] = this.turns[channel].then(() => this.handle(channel, request, number));
    }
  }

  private async handle(channel: RequestChannel, request: Message, number: number): Promise<void> {
    this.broadcaster.publish("status", { execution_state: "busy" }, request);
    const content = await this.answer(request, number).catch(({ name, message }: Error) => ({
      status: "error",
      ename: name,
      evalue: message,
      traceback: [],
    }));
    this.broadcaster.flush();
    if (content) this.connection.reply(channel, request, content);
    this.broadcaster.publish("status", { execution_state: "idle" }, request);
  }

  private async answer(request: Message, number: number): Promise<Content | undefined> {
    const { header, content } = request;
    if (header.msg_type === "shutdown_request") {
      const reply = { status: "ok", restart: Boolean(content.restart) };
      this.broadcaster.publish("shutdown_reply", reply, request);
      this.shutDown();
      return reply;
    }
    if (header.msg_type !== "execute_request") return this.handlers.answer(request);
    if (number <= this.abortedUpTo) return { status: "aborted" };
    const reply = await this.handlers.answer(request);
    if (reply?.status === "error" && content.stop_on_error !== false && !content.silent) {
      await sleep(stragglersMs);
      this.abortedUpTo = this.received;
    }
    return reply;
  }
}
