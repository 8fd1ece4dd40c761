import type { MimeBundle } from "../../renderers/host.js";
import type { ViewQuestion, ViewReply } from "../../renderers/live/protocol.js";
import type { Executor } from "../executor.js";
import { gather, type Output } from "../messages.js";
import type { Broadcaster } from "./broadcaster.js";
import type { Content, Message } from "./wire.js";

/** The JupyterLab extension opens a comm for this target, through which it asks live outputs. */
const target = "fusebook";

export class Comms {
  private readonly ids = new Set<unknown>();
  /** The questions that give way, each with the means to make it. */
  private readonly unanswered = new Map<Message, AbortController>();

  constructor(
    private readonly executor: Executor,
    private readonly broadcaster: Broadcaster,
  ) {}

  /** Whether some front end can show live outputs. For any other, outputs carry nothing extra. */
  get isLive(): boolean {
    return this.ids.size > 0;
  }

  list({ target_name }: Content): Content {
    const ids = (target_name ?? target) === target ? [...this.ids] : [];
    return Object.fromEntries(ids.map((id) => [id, { target_name: target }]));
  }

  open(request: Message): void {
    const { comm_id, target_name } = request.content;
    if (target_name === target) this.ids.add(comm_id);
    // The protocol asks that a comm for an unknown target be closed at once.
    else this.broadcaster.publish("comm_close", { comm_id, data: {} }, request);
  }

  close({ content }: Message): void {
    this.ids.delete(content.comm_id);
  }

  /** Told of each message as it joins the shell's queue, so that no cell waits for a table. */
  arrived(message: Message): void {
    if (givesWay(message)) this.unanswered.set(message, new AbortController());
    else for (const controller of this.unanswered.values()) controller.abort();
  }

  async answer(message: Message): Promise<void> {
    const { comm_id, data } = message.content;
    const { view, request } = Object(data) as ViewQuestion;
    try {
      if (!this.ids.has(comm_id) || view === undefined) return;
      const reply = await this.ask(view, request, this.unanswered.get(message)?.signal);
      this.broadcaster.publish("comm_msg", { comm_id, data: reply }, message);
    } finally {
      this.unanswered.delete(message);
    }
  }

  private async ask(view: unknown, request: unknown, signal?: AbortSignal): Promise<ViewReply> {
    const outputs: MimeBundle[] = [];
    if (signal?.aborted) return { gaveWay: true, outputs };
    signal?.addEventListener("abort", () => this.executor.cancel());
    try {
      const listener = (output: Output): void => gather(outputs, output);
      const outcome = await this.executor.view(String(view), Object(request), listener);
      if (outcome.status === "ok") return { answer: outcome.value?.["application/json"], outputs };
      return signal?.aborted ? { gaveWay: true, outputs } : { error: outcome.error, outputs };
    } catch (error) {
      const { name, message } = error as Error;
      return { error: { ename: name, evalue: message }, outputs };
    }
  }
}

function givesWay({ header, content }: Message): boolean {
  return header.msg_type === "comm_msg" && (Object(content.data) as ViewQuestion).givesWay === true;
}
