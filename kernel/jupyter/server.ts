import { setTimeout as sleep } from "node:timers/promises";
import type { Executor } from "../executor.js";
import type { Prompt } from "../messages.js";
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
  private typed: ((text: string | undefined) => void) | undefined;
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
    this.handlers = new Handlers(executor, this.broadcaster, (request, prompt) =>
      this.ask(request, prompt),
    );
  }

  /** Serves until it is shut down. */
  async serve(): Promise<void> {
    try {
      await this.connection.open();
      this.broadcaster.publish("status", { execution_state: "starting" });
      void this.listen("shell");
      void this.listen("control");
      void this.listenForInput();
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
      if (channel === "shell") this.handlers.comms.arrived(request);
      this.turns[channel] = this.turns[channel].then(() => this.handle(channel, request, number));
    }
  }

  private ask(request: Message, prompt: Prompt): Promise<string | undefined> {
    this.broadcaster.flush();
    this.connection.requestInput(request, prompt);
    return new Promise((resolve) => (this.typed = resolve));
  }

  private async listenForInput(): Promise<void> {
    const endOfFile = "\x04";
    for await (const { header, content } of this.connection.requests("stdin")) {
      if (header.msg_type !== "input_reply") continue;
      this.typed?.(content.value === endOfFile ? undefined : String(content.value ?? ""));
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
