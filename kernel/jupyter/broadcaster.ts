import type { Output, StreamName } from "../messages.js";
import type { Connection } from "./connection.js";
import type { Message } from "./wire.js";

/** Well below the message rate at which the Jupyter server starts to drop output. */
const gatherMs = 50;
const mostGathered = 1 << 20;

/** Publishes on the IOPub channel. Runs of printed text are joined; nothing overtakes them. */
export class Broadcaster {
  private gathered: { parent: Message; name: StreamName; text: string } | undefined;
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly connection: Connection) {}

  publish(type: string, content: object, parent?: Message): void {
    this.flush();
    this.connection.publish(type, content, parent);
  }

  flush(): void {
    if (!this.gathered) return;
    clearTimeout(this.timer);
    const { parent, name, text } = this.gathered;
    this.gathered = undefined;
    this.connection.publish("stream", { name, text }, parent);
  }

  /** Publishes the outputs of the cell that `parent` asked for. */
  listenerFor(parent: Message): (output: Output) => void {
    const progressShown = new Set<string>();
    let hasOutput = false;
    const show = (type: string, data: object, id?: string): void => {
      const transient = id === undefined ? {} : { display_id: id };
      this.publish(type, { data, metadata: {}, transient }, parent);
    };
    const showProgress = (id: string, text: string | undefined): void => {
      if (text !== undefined) {
        const type = progressShown.has(id) ? "update_display_data" : "display_data";
        progressShown.add(id);
        show(type, { "text/plain": text }, id);
      } else if (progressShown.delete(id)) {
        // Jupyter cannot remove one output of several, only empty it.
        if (hasOutput || progressShown.size > 0) show("update_display_data", {}, id);
        else this.publish("clear_output", { wait: false }, parent);
      }
    };
    return (output) => {
      if (output.kind === "progress") return showProgress(output.id, output.text);
      hasOutput = true;
      switch (output.kind) {
        case "stream":
          return this.print(parent, output.name, output.text);
        case "uncaught":
          return this.print(parent, "stderr", `${output.error.traceback.join("\n")}\n`);
        case "display":
          return show("display_data", output.data, output.id);
        case "update":
          return show("update_display_data", output.data, output.id);
        case "clear":
          return this.publish("clear_output", { wait: false }, parent);
      }
    };
  }

  private print(parent: Message, name: StreamName, text: string): void {
    if (this.gathered?.parent !== parent || this.gathered.name !== name) {
      this.flush();
      this.gathered = { parent, name, text: "" };
      this.timer = setTimeout(() => this.flush(), gatherMs);
    }
    this.gathered.text += text;
    if (this.gathered.text.length >= mostGathered) this.flush();
  }
}
