import type { MimeBundle } from "../../renderers/host.js";
import type { Executor } from "../executor.js";
import type { Output } from "../messages.js";
import type { Broadcaster } from "./broadcaster.js";
import type { Content, Message } from "./wire.js";

/** The JupyterLab extension opens a comm for this target, through which it asks live outputs. */
const target = "fusebook";

export class Comms {
  private readonly ids = new Set<unknown>();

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

  /** Replies with the view's `answer` or an `error`, and with the `outputs` made on the way. */
  async answer(message: Message): Promise<void> {
    const { comm_id, data } = message.content;
    if (!this.ids.has(comm_id)) return;
    const { view, request } = Object(data) as Content;
    const outputs: MimeBundle[] = [];
    const reply = await this.executor
      .view(String(view), Object(request), (output) => gather(outputs, output))
      .then(
        (outcome) =>
          outcome.status === "ok"
            ? { answer: outcome.value?.["application/json"] }
            : { error: outcome.error },
        ({ name, message: evalue }: Error) => ({ error: { ename: name, evalue } }),
      );
    this.broadcaster.publish("comm_msg", { comm_id, data: { ...reply, outputs } }, message);
  }
}

function gather(outputs: MimeBundle[], output: Output): void {
  if (output.kind === "display") outputs.push(output.data);
  if (output.kind !== "stream") return;
  const last = outputs.at(-1);
  if (last && Object.keys(last).length === 1 && String(last["text/plain"]).endsWith("\n")) {
    last["text/plain"] += output.text;
  } else {
    outputs.push({ "text/plain": output.text });
  }
}
