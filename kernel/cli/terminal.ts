import { stripVTControlCharacters } from "node:util";
import { paint } from "../colours.js";
import type { Outcome, Output } from "../messages.js";
import type { RunObserver } from "../notebook/runner.js";
import { afterOutputPrompt, plainTextOf, printInput } from "../notebook/transcript.js";

const eraseLine = "\r\x1b[K";

/** `text` with its colours only if the stream is a terminal that wants them. */
export function forStream(stream: NodeJS.WriteStream, text: string): string {
  const { NO_COLOR, TERM } = process.env;
  return stream.isTTY && !NO_COLOR && TERM !== "dumb" ? text : stripVTControlCharacters(text);
}

export function printLine(stream: NodeJS.WriteStream, text: string): void {
  stream.write(forStream(stream, text) + "\n");
}

/** Prints cells and their outputs as they happen, as IPython's console does. */
export class TerminalTranscript implements RunObserver {
  private count = 0;
  private isMidLine = false;
  private showsProgress = false;

  /** `echo` is false where the user has just typed the code. */
  constructor(private readonly echo = true) {}

  begin(code: string, count: number): void {
    this.count = count;
    if (!this.echo) return;
    const input = printInput(code.trimEnd(), count).replace(/^.*?:/gm, (p) => paint("green", p));
    this.line(process.stdout, input.trimEnd());
  }

  output(output: Output): void {
    switch (output.kind) {
      case "stream":
        this.showProgress(undefined);
        process[output.name].write(output.text);
        if (output.name === "stdout" || process.stderr.isTTY) {
          this.isMidLine = !output.text.endsWith("\n");
        }
        return;
      case "display":
      case "update":
        return this.line(process.stdout, plainTextOf(output.data));
      case "uncaught":
        return this.line(process.stderr, output.error.traceback.join("\n"));
      case "progress":
        return this.showProgress(output.text);
      case "clear":
        return; // A transcript keeps what was printed.
    }
  }

  end(outcome: Outcome): void {
    if (outcome.status === "error") {
      this.line(process.stderr, outcome.error.traceback.join("\n"));
    } else if (outcome.value) {
      const prompt = paint("red", `Out[${this.count}]:`);
      this.line(process.stdout, prompt + afterOutputPrompt(outcome.value));
    } else if (outcome.help) {
      this.line(process.stdout, outcome.help);
    }
    this.line(process.stdout, "");
  }

  private line(stream: NodeJS.WriteStream, text: string): void {
    this.showProgress(undefined);
    if (this.isMidLine) process.stdout.write("\n");
    this.isMidLine = false;
    printLine(stream, text);
  }

  private showProgress(text: string | undefined): void {
    const { stderr } = process;
    if (!stderr.isTTY || process.env.TERM === "dumb" || this.isMidLine) return;
    if (text === undefined && !this.showsProgress) return;
    // A line that wrapped could not be erased.
    stderr.write(eraseLine + (text ?? "").slice(0, (stderr.columns || 80) - 1));
    this.showsProgress = text !== undefined;
  }
}
