import { type ChildProcess, spawn } from "node:child_process";
import { join } from "node:path";
import { createInterface } from "node:readline";
import type { Readable, Writable } from "node:stream";
import { type Event, eventPipe, type Output, type Request, requestPipe } from "./messages.js";

export interface ProcessOptions {
  /** The cells' working directory, from which their imports resolve. */
  readonly cwd?: string;
  readonly env?: NodeJS.ProcessEnv;
}

export interface ProcessListener {
  event(event: Event): void;
  /** What was written straight to the descriptors, as a subprocess does. */
  printed(output: Output): void;
}

/** The process that ran the cells has gone, and their variables with it. */
export class ProcessEnded extends Error {
  override readonly name = "ProcessEnded";

  constructor(
    /** Null if it did not exit by itself. */
    readonly exitCode: number | null,
    reason: string,
  ) {
    super(`The process that runs the cells ended: ${reason} All variables are gone.`);
  }
}

/** Enough for Node's report of a crash, whose native stack follows the reason. */
const rememberedChars = 16_000;
/** A subprocess that a cell left running keeps the pipes open, so their end may never come. */
const lastWordsMs = 200;

/** One process of `runtime/main.ts`, from its start to its end. */
export class CellProcess {
  readonly ended: Promise<ProcessEnded>;
  private readonly child: ChildProcess;
  private readonly requests: Writable;
  private lastErrors = "";

  constructor({ cwd, env }: ProcessOptions, listener: ProcessListener) {
    const script = join(import.meta.dirname, "runtime", "main.js");
    this.child = spawn(process.execPath, ["--disable-warning=ExperimentalWarning", script], {
      cwd,
      env,
      stdio: ["ignore", "pipe", "pipe", "pipe", "pipe"],
    });
    // A write fails only if the process has gone, which `ended` reports.
    this.requests = (this.child.stdio[requestPipe] as Writable).on("error", () => {});
    const events = this.child.stdio[eventPipe] as Readable;
    createInterface(events)
      .on("error", () => {})
      .on("line", (line) => {
        const event = line === "" ? undefined : parseEvent(line);
        if (event) listener.event(event);
      });
    for (const name of ["stdout", "stderr"] as const) {
      this.child[name]?.setEncoding("utf8").on("data", (text: string) => {
        if (name === "stderr") this.lastErrors = (this.lastErrors + text).slice(-rememberedChars);
        listener.printed({ kind: "stream", name, text });
      });
    }
    this.ended = new Promise((resolve) => {
      this.child.on("error", ({ message }) => {
        resolve(new ProcessEnded(null, `it could not start (${message}).`));
      });
      this.child.on("exit", (code, signal) => {
        const end = (): void => {
          clearTimeout(timer);
          for (const pipe of this.child.stdio) pipe?.destroy();
          resolve(new ProcessEnded(code, reasonFor(code, signal, this.lastErrors)));
        };
        const timer = setTimeout(() => setImmediate(end), lastWordsMs);
        this.child.on("close", end);
      });
    });
  }

  send(request: Request): void {
    this.requests.write(JSON.stringify(request) + "\n");
  }

  async close(): Promise<void> {
    this.requests.end();
    await this.ended;
  }
}

function reasonFor(code: number | null, signal: string | null, printed: string): string {
  if (/^FATAL ERROR: .*out of memory/m.test(printed)) {
    return (
      "JavaScript's heap ran out of memory. Keep large results as DataFrames, or raise the limit " +
      "with NODE_OPTIONS=--max-old-space-size=MEGABYTES."
    );
  }
  if (signal === null) return `it exited with code ${code}, as after process.exit(${code}).`;
  if (signal === "SIGKILL") {
    return "it was killed (SIGKILL), which the system does when it runs out of memory.";
  }
  if (!/^SIG(ABRT|SEGV|BUS|ILL|TRAP|FPE)$/.test(signal)) return `it was sent ${signal}.`;
  const fatal = /(?:FATAL ERROR|Assertion failed|Check failed).*/.exec(printed)?.[0];
  return `Node or a native module crashed (${fatal ? `${signal}, ${fatal.trim()}` : signal}).`;
}

/** Undefined for a line that was cut short because the cell was stopped while it printed. */
function parseEvent(line: string): Event | undefined {
  try {
    return JSON.parse(line) as Event;
  } catch {
    return undefined;
  }
}
