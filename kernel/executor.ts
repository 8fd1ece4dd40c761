import { type ChildProcess, spawn } from "node:child_process";
import { join } from "node:path";
import { createInterface } from "node:readline";
import type { Readable, Writable } from "node:stream";
import { setImmediate as nextTurn } from "node:timers/promises";
import {
  type Answers,
  type Completeness,
  type Completion,
  type Event,
  eventPipe,
  type Outcome,
  type Output,
  plainError,
  type Question,
  type Request,
  requestPipe,
} from "./messages.js";

export type OutputListener = (output: Output) => void;

export interface ExecutorOptions {
  /** The cells' working directory, from which their imports resolve. */
  readonly cwd?: string;
  readonly env?: NodeJS.ProcessEnv;
}

/** The process that ran the cells has gone, and their variables with it. */
export class ExecutorEnded extends Error {
  constructor(
    readonly exitCode: number | null,
    signal: string | null,
  ) {
    super(`The process that runs the cells ended (${signal ?? `exit code ${exitCode}`}).`);
  }
}

/**
 * Runs cells, one at a time, with shared variables. They run in a process of their own, so that
 * the caller stays responsive whatever a cell does.
 */
export class Executor {
  /** Resolves when the cells' process has gone, for whatever reason. */
  readonly ended: Promise<ExecutorEnded>;
  private readonly child: ChildProcess;
  private readonly requests: Writable;
  private readonly waiting = new Map<number, (answer: unknown) => void>();
  private readonly listeners = new Map<number, OutputListener>();
  private lastId = 0;
  /** Takes what has no cell of its own, such as a subprocess's output. */
  private latestListener: OutputListener = (output) => {
    if (output.kind === "stream") process.stderr.write(output.text);
  };

  constructor({ cwd, env }: ExecutorOptions = {}) {
    const script = join(import.meta.dirname, "runtime", "main.js");
    this.child = spawn(process.execPath, ["--disable-warning=ExperimentalWarning", script], {
      cwd,
      env,
      stdio: ["ignore", "pipe", "pipe", "pipe", "pipe"],
    });
    // A write fails only if the process has gone, which `ended` reports.
    this.requests = (this.child.stdio[requestPipe] as Writable).on("error", () => {});
    const events = this.child.stdio[eventPipe] as Readable;
    createInterface(events).on("line", (line) => this.receive(line));
    for (const name of ["stdout", "stderr"] as const) {
      this.child[name]?.setEncoding("utf8").on("data", (text: string) => {
        this.latestListener({ kind: "stream", name, text });
      });
    }
    this.ended = new Promise((resolve) => {
      this.child.on("error", (error) => resolve(new ExecutorEnded(null, error.message)));
      // Not "close", which also waits for any subprocess that a cell left running.
      this.child.on("exit", (code, signal) => {
        setImmediate(() => resolve(new ExecutorEnded(code, signal)));
      });
    });
  }

  /** Runs a cell. `listener` also gets what the cell's callbacks print after it has ended. */
  async execute(code: string, label: string, listener: OutputListener): Promise<Outcome> {
    this.latestListener = listener;
    this.listeners.set(this.lastId + 1, listener);
    try {
      const outcome = await this.ask({ kind: "execute", code, label });
      await nextTurn(); // The standard pipes may be read after the event pipe.
      return outcome;
    } catch (error) {
      if (!(error instanceof ExecutorEnded)) throw error;
      return { status: "error", error: plainError("ProcessEnded", error.message) };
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
    this.send({ kind: "interrupt", id: ++this.lastId });
  }

  /** Ends the cells' process, and waits until it has gone. */
  async close(): Promise<void> {
    this.requests.end();
    await this.ended;
    for (const pipe of this.child.stdio) pipe?.destroy();
  }

  private ask<Q extends Question>(question: Q): Promise<Answers[Q["kind"]]> {
    const id = ++this.lastId;
    return new Promise((resolve, reject) => {
      this.waiting.set(id, resolve as (answer: unknown) => void);
      void this.ended.then(reject);
      this.send({ ...question, id });
    });
  }

  private send(request: Request): void {
    this.requests.write(JSON.stringify(request) + "\n");
  }

  private receive(line: string): void {
    const event = line === "" ? undefined : parseEvent(line);
    if (!event) return;
    if ("output" in event) {
      (this.listeners.get(event.id) ?? this.latestListener)(event.output);
    } else {
      this.waiting.get(event.id)?.(event.answer);
      this.waiting.delete(event.id);
    }
  }
}

/** Undefined for a line that was cut short because the cell was stopped while it printed. */
function parseEvent(line: string): Event | undefined {
  try {
    return JSON.parse(line) as Event;
  } catch {
    return undefined;
  }
}
