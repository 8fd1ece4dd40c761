import { once } from "node:events";
import { type CompleterResult, createInterface, type Interface, type Key } from "node:readline";
import { ProcessEnded } from "../cell-process.js";
import { paint } from "../colours.js";
import { Executor } from "../executor.js";
import { version } from "../installation.js";
import type { Output, Prompt } from "../messages.js";
import { continuationPrompt, inputPrompt } from "../notebook/transcript.js";
import { forStream, TerminalTranscript } from "./terminal.js";

/** With these, a terminal marks pasted text, so that it can run as one cell. */
const pasteMarks = { on: "\x1b[?2004h", off: "\x1b[?2004l" };
/** How long a pipe may be silent before the cell that it has given so far is run. */
const pauseMs = 250;

export async function repl(): Promise<void> {
  const executor = new Executor();
  try {
    await new Repl(executor).run();
  } catch (error) {
    if (!(error instanceof ProcessEnded)) throw error;
    process.exitCode = error.exitCode ?? 1;
  } finally {
    await executor.close();
  }
}

/** Reads cells from a terminal, or from a pipe, whose cells it then echoes. */
class Repl {
  private readonly isTerminal = Boolean(process.stdin.isTTY && process.stdout.isTTY);
  private readonly transcript = new TerminalTranscript(!this.isTerminal);
  private readonly input: Interface;
  /** Whether each line that has not been read yet came from a paste. */
  private readonly pasted: boolean[] = [];
  private lines: string[] = [];
  private pause: NodeJS.Timeout | undefined;
  private lateCell: Promise<void> | undefined;
  private count = 1;
  private isRunning = false;
  private isClosed = false;
  private ended: ProcessEnded | undefined;

  constructor(private readonly executor: Executor) {
    this.input = createInterface({
      input: process.stdin,
      output: this.isTerminal ? process.stdout : undefined,
      historySize: 1000,
      completer: (line: string, done: (error: null, result: CompleterResult) => void) => {
        const none = (): CompleterResult => [[], line];
        void this.complete(line)
          .catch(none)
          .then((result) => done(null, result));
      },
    });
    this.input.on("close", () => (this.isClosed = true));
    this.input.on("SIGINT", () => this.cancel());
    process.on("SIGINT", () => this.cancel());
    executor.onEnded = (ended) => {
      // process.exit() leaves the console, as it does Node's. After a crash the console goes on.
      if (ended.exitCode === null) return;
      this.ended = ended;
      this.input.close();
    };
  }

  async run(): Promise<void> {
    if (this.isTerminal) this.greet();
    this.prompt();
    let isWhole = false;
    for await (const line of this.input) {
      await this.endPause();
      // A pipe's next line is at hand, so a whole cell waits to see whether that line continues it.
      if (isWhole && !continuesCell(this.lines.join("\n"), line)) await this.runCell();
      if (this.lines.length === 0 && /^\s*(exit|quit|\.exit)\s*$/.test(line)) break;
      this.lines.push(line);
      if (this.pasted.shift()) continue;
      isWhole = await this.isWhole();
      if (isWhole && this.isTerminal) await this.runCell();
      else if (isWhole) this.runAfterPause();
      this.prompt();
    }
    await this.endPause();
    if (!this.isTerminal) await this.runCell();
    else process.stdout.write("\n");
    this.input.close();
    if (this.ended) throw this.ended;
  }

  private async isWhole(): Promise<boolean> {
    // If the process dies first, running the cell is what reports it.
    const state = await this.executor.isComplete(this.lines.join("\n")).catch(() => undefined);
    return state?.status !== "incomplete";
  }

  /** A program that writes a cell and waits for its output must get it. */
  private runAfterPause(): void {
    const run = (): void => {
      this.lateCell = this.runCell();
      this.lateCell.catch(() => {}); // The loop over the lines awaits it.
    };
    // Input that has arrived meanwhile is read between the timer and the immediate.
    const pause = setTimeout(() => setImmediate(() => this.pause === pause && run()), pauseMs);
    this.pause = pause;
  }

  private async endPause(): Promise<void> {
    clearTimeout(this.pause);
    this.pause = undefined;
    await this.lateCell;
  }

  private greet(): void {
    console.log(`Fusebook ${version}. Tab completes, name? explains, Ctrl-C stops, Ctrl-D leaves.`);
    process.stdout.write(`${pasteMarks.on}\n`);
    process.on("exit", () => process.stdout.write(pasteMarks.off));
    let isPasting = false;
    process.stdin.on("keypress", (_text, { name }: Key) => {
      if (name?.startsWith("paste-")) isPasting = name === "paste-start";
    });
    this.input.on("line", () => {
      this.pasted.push(isPasting);
      if (isPasting) this.prompt(continuationPrompt);
    });
  }

  private async runCell(): Promise<void> {
    const code = this.lines.splice(0).join("\n");
    if (code.trim() === "") return;
    const count = this.count++;
    this.isRunning = true;
    this.transcript.begin(code, count);
    const listener = (output: Output): void => this.transcript.output(output);
    const ended = new AbortController();
    const ask = (prompt: Prompt): Promise<string | undefined> => this.ask(prompt, ended.signal);
    const options = { count, ask: this.isTerminal ? ask : undefined };
    const outcome = await this.executor.execute(code, `In[${count}]`, listener, options);
    ended.abort();
    this.isRunning = false;
    if (this.ended) throw this.ended;
    this.transcript.end(outcome);
    if (outcome.status === "error" && !this.isTerminal) process.exitCode = 1;
  }

  private ask({ prompt, password }: Prompt, signal: AbortSignal): Promise<string | undefined> {
    const editor = this.input as Interface & { output?: NodeJS.WriteStream; history: string[] };
    return new Promise<string | undefined>((resolve) => {
      for (const event of [once(signal, "abort"), once(this.input, "close", { signal })]) {
        void event.catch(() => {}).then(() => resolve(undefined));
      }
      this.input.question(prompt, { signal }, (text) => {
        if (password && text !== "") editor.history.shift();
        resolve(text);
      });
      // Without an output, the editor echoes nothing.
      if (password) editor.output = undefined;
    }).finally(() => {
      if (password) (editor.output = process.stdout).write("\n");
    });
  }

  private prompt(style = this.lines.length === 0 ? inputPrompt : continuationPrompt): void {
    if (!this.isTerminal || this.isClosed) return;
    this.input.setPrompt(forStream(process.stdout, paint("green", style(this.count))));
    this.input.prompt(true);
  }

  /** Ctrl-C stops the running cell, or drops what has been typed. */
  private cancel(): void {
    this.executor.interrupt();
    if (this.isRunning) return;
    if (!this.isTerminal) return this.input.close();
    this.lines = [];
    this.input.write(null, { ctrl: true, name: "e" });
    this.input.write(null, { ctrl: true, name: "u" });
    process.stdout.write("^C\n");
    this.prompt();
  }

  private async complete(line: string): Promise<CompleterResult> {
    const code = [...this.lines, line].join("\n");
    const { start, matches } = await this.executor.complete(code, code.length);
    const typed = code.slice(start);
    return [matches.filter((match) => match.startsWith(typed)), typed];
  }
}

/** Whether `line` can only be the rest of `code`, as `.select(…)`, `&& more` and `else` are. */
function continuesCell(code: string, line: string): boolean {
  if (/^\s*[%!]/.test(code) && !/^\s*%%?time/.test(code)) return false;
  const isChain = /^\s*(\.(?!\d|exit\s*$)|[?:*,=>^&|]|[-+/<%]\s|!=)/.test(line);
  const isClause = /^\s*(else|catch|finally|instanceof|satisfies)\b/.test(line);
  return isChain || isClause || /^\s+\/\//.test(line);
}
