import type { Executor } from "../executor.js";
import { version } from "../installation.js";
import type { CellError, Outcome, Prompt } from "../messages.js";
import type { Broadcaster } from "./broadcaster.js";
import { Comms } from "./comms.js";
import { History } from "./history.js";
import { languageInfo } from "./kernelspec.js";
import { type Content, type Message, protocolVersion } from "./wire.js";

const kernelInfo = {
  status: "ok",
  protocol_version: protocolVersion,
  implementation: "fusebook",
  implementation_version: version,
  language_info: languageInfo,
  banner: `Fusebook ${version}: DataFrames for TypeScript, on Node ${process.versions.node}`,
  help_links: [],
};

/** Answers Jupyter's requests about code. */
export class Handlers {
  private readonly history = new History();
  readonly comms: Comms;
  private count = 0;

  constructor(
    private readonly executor: Executor,
    private readonly broadcaster: Broadcaster,
    private readonly ask: (request: Message, prompt: Prompt) => Promise<string | undefined>,
  ) {
    this.comms = new Comms(executor, broadcaster);
  }

  /** The content of the reply; undefined for a message that has none. */
  async answer(request: Message): Promise<Content | undefined> {
    const { header, content } = request;
    switch (header.msg_type) {
      case "kernel_info_request":
        return kernelInfo;
      case "execute_request":
        return this.execute(request);
      case "complete_request":
        return this.complete(codeOf(content), cursorOf(content));
      case "inspect_request":
        return this.inspect(codeOf(content), cursorOf(content));
      case "is_complete_request":
        return this.executor.isComplete(codeOf(content));
      case "history_request":
        return { status: "ok", history: this.history.find(content) };
      case "comm_info_request":
        return { status: "ok", comms: this.comms.list(content) };
      case "comm_open":
        return void this.comms.open(request);
      case "comm_msg":
        return void (await this.comms.answer(request));
      case "comm_close":
        return void this.comms.close(request);
      case "interrupt_request":
        this.executor.interrupt();
        return { status: "ok" };
      default:
        return undefined;
    }
  }

  private async execute(request: Message): Promise<Content> {
    const { silent = false, store_history = true, user_expressions } = request.content;
    const code = codeOf(request.content);
    const isStored = !silent && store_history && code.trim() !== "";
    if (isStored) this.count++;
    const execution_count = this.count;
    const publish = (type: string, content: object): void => {
      if (!silent) this.broadcaster.publish(type, content, request);
    };

    publish("execute_input", { code, execution_count });
    const listener = silent ? undefined : this.broadcaster.listenerFor(request);
    const label = isStored ? `In[${execution_count}]` : "In[ ]";
    const outcome = await this.executor.execute(code, label, listener, {
      count: isStored ? execution_count : undefined,
      frontEnd: this.comms.isLive ? "live" : "jupyter",
      ask: request.content.allow_stdin ? (prompt) => this.ask(request, prompt) : undefined,
    });
    if (isStored) this.history.add({ count: execution_count, code, result: textOf(outcome) });
    if (outcome.status === "error") {
      publish("error", errorContent(outcome.error));
      return { status: "error", execution_count, ...errorContent(outcome.error) };
    }
    const { value, help } = outcome;
    if (value) publish("execute_result", { execution_count, data: value, metadata: {} });
    return {
      status: "ok",
      execution_count,
      payload: help ? [{ source: "page", data: { "text/plain": help }, start: 0 }] : [],
      user_expressions: await this.evaluateAll(Object(user_expressions)),
    };
  }

  private async evaluateAll(expressions: Content): Promise<Content> {
    const results: [string, Content][] = [];
    for (const [name, code] of Object.entries(expressions)) {
      const outcome = await this.executor.execute(String(code), name);
      const result =
        outcome.status === "ok"
          ? { data: outcome.value ?? { "text/plain": "undefined" }, metadata: {} }
          : errorContent(outcome.error);
      results.push([name, { status: outcome.status, ...result }]);
    }
    return Object.fromEntries(results);
  }

  private async complete(code: string, cursor: number): Promise<Content> {
    const { start, end, matches } = await this.executor.complete(code, cursor);
    const [cursor_start, cursor_end] = [start, end].map((at) => [...code.slice(0, at)].length);
    return { status: "ok", matches, cursor_start, cursor_end, metadata: {} };
  }

  private async inspect(code: string, cursor: number): Promise<Content> {
    const help = await this.executor.inspect(code, cursor);
    const data = help ? { "text/plain": help } : {};
    return { status: "ok", found: Boolean(help), data, metadata: {} };
  }
}

function codeOf({ code }: Content): string {
  if (typeof code !== "string") throw new TypeError('The request has no "code".');
  return code;
}

/** Jupyter counts code points, and JavaScript UTF-16 code units. */
function cursorOf(content: Content): number {
  const cursor = typeof content.cursor_pos === "number" ? content.cursor_pos : Infinity;
  return [...codeOf(content)].slice(0, cursor).join("").length;
}

function errorContent({ ename, evalue, traceback }: CellError): Content {
  return { ename, evalue, traceback };
}

function textOf(outcome: Outcome): string | null {
  return outcome.status === "ok" && outcome.value ? String(outcome.value["text/plain"]) : null;
}
