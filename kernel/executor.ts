import { setImmediate as nextTurn } from "node:timers/promises";
import { CellProcess, ProcessEnded, type ProcessOptions } from "./cell-process.js";
import {
  type Answers,
  type Completeness,
  type Completion,
  type Event,
  type Outcome,
  type Output,
  plainError,
  type Prompt,
  type Question,
  type Setting,
} from "./messages.js";

export type OutputListener = (output: Output) => void;

export interface CellOptions extends Setting {
  /** Asks the user for the cell's `input`. Undefined stands for the end of input. */
  readonly ask?: (prompt: Prompt) => Promise<string | undefined>;
}

interface Waiter {
  readonly ask?: CellOptions["ask"];
  resolve(answer: never): void;
  reject(ended: ProcessEnded): void;
}

/**
 * Runs cells, one at a time, with shared variables. They run in a process of their own, so that
 * the caller stays responsive whatever a cell does. If that process dies, the next request starts
 * another.
 */
export class Executor {
  /** Told each time the cells' process has gone, unless `close` ended it. */
  onEnded: ((ended: ProcessEnded) => void) | undefined;
  private process: CellProcess | undefined;
  private isClosed = false;
  /** An end that no cell has reported, because none was running. */
  private untold: ProcessEnded | undefined;
  private readonly waiting = new Map<number, Waiter>();
  private readonly listeners = new Map<number, OutputListener>();
  private lastId = 0;
  /** Takes what has no cell of its own, such as a subprocess's output. */
  private latestListener: OutputListener = (output) => {
    if (output.kind === "stream") process.stderr.write(output.text);
  };

  constructor(private readonly options: ProcessOptions = {}) {
    this.running();
  }

  /**
   * Runs a cell. `listener` also gets what the cell's callbacks print after it has ended. Without
   * one the cell is silent, and what earlier cells left running still prints to them.
   */
  async execute(
    code: string,
    label: string,
    listener?: OutputListener,
    { ask, ...setting }: CellOptions = {},
  ): Promise<Outcome> {
    this.latestListener = listener ?? this.latestListener;
    this.listeners.set(this.lastId + 1, listener ?? (() => {}));
    if (listener && this.untold) {
      listener({ kind: "stream", name: "stderr", text: `${this.untold.message}\n` });
      this.untold = undefined;
    }
    try {
      const outcome = await this.ask(
        { kind: "execute", code, label, isSilent: !listener, ...setting },
        ask,
      );
      await nextTurn(); // The standard pipes may be read after the event pipe.
      return outcome;
    } catch (error) {
      if (!(error instanceof ProcessEnded)) throw error;
      if (listener) this.untold = undefined;
      return { status: "error", error: plainError(error.name, error.message) };
    }
  }

  /** Asks a live output. `listener` gets what is printed meanwhile. */
  async view(view: string, request: unknown, listener: OutputListener): Promise<Outcome> {
    const id = this.lastId + 1;
    this.listeners.set(id, listener);
    try {
      return await this.ask({ kind: "view", view, request });
    } finally {
      this.listeners.delete(id);
    }
  }

  complete(code: string, cursor: number): Promise<Completion> {
    return this.ask({ kind: "complete", code, cursor });
  }

  /** The signature and documentation of the name, or the call, at the cursor. */
  inspect(code: string, cursor: number): Promise<string | undefined> {
    return this.ask({ kind: "inspect", code, cursor });
  }

  isComplete(code: string): Promise<Completeness> {
    return this.ask({ kind: "isComplete", code });
  }

  /** Stops the running cell, or a callback that holds the thread. Variables stay. */
  interrupt(): void {
    this.process?.send({ kind: "interrupt", id: ++this.lastId });
  }

  /** Stops the running work the next time that it waits. */
  cancel(): void {
    this.process?.send({ kind: "cancel", id: ++this.lastId });
  }

  /** Ends the cells' process for good, and waits until it has gone. */
  async close(): Promise<void> {
    this.isClosed = true;
    await this.process?.close();
  }

  private ask<Q extends Question>(
    question: Q,
    ask?: CellOptions["ask"],
  ): Promise<Answers[Q["kind"]]> {
    const id = ++this.lastId;
    return new Promise((resolve, reject) => {
      if (this.isClosed) throw shutDown();
      this.waiting.set(id, { resolve, reject, ask });
      this.running().send({ ...question, id });
    });
  }

  private running(): CellProcess {
    if (this.process) return this.process;
    this.process = new CellProcess(this.options, {
      event: (event) => this.receive(event),
      printed: (output) => this.latestListener(output),
    });
    void this.process.ended.then((ended) => this.forget(ended));
    return this.process;
  }

  private forget(ended: ProcessEnded): void {
    this.process = undefined;
    this.untold = ended;
    for (const { reject } of this.waiting.values()) reject(this.isClosed ? shutDown() : ended);
    this.waiting.clear();
    this.listeners.clear();
    if (!this.isClosed) this.onEnded?.(ended);
  }

  private receive(event: Event): void {
    if ("output" in event) {
      (this.listeners.get(event.id) ?? this.latestListener)(event.output);
    } else if ("prompt" in event) {
      const { process } = this;
      void Promise.resolve(this.waiting.get(event.id)?.ask?.(event.prompt)).then((text) =>
        process?.send({ kind: "typed", id: event.id, text }),
      );
    } else {
      this.waiting.get(event.id)?.resolve(event.answer as never);
      this.waiting.delete(event.id);
    }
  }
}

function shutDown(): ProcessEnded {
  return new ProcessEnded(null, "it was shut down.");
}
