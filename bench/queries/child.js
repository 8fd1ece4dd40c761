import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createInterface } from "node:readline";

/** The most resident memory that a process has had; away from Linux, what it has now. */
function residentBytes(pid) {
  try {
    const kilobytes =
      process.platform === "linux"
        ? /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))[1]
        : execFileSync("ps", ["-o", "rss=", "-p", String(pid)]);
    return Number(kilobytes) * 1024;
  } catch {
    // It has just ended.
    return 0;
  }
}

/** A process that answers each line of JSON with one, and is ended if it breaks a limit. */
export class Child {
  #process;
  #lines;
  #ended;
  peakBytes = 0;

  constructor([command, ...args], env = {}) {
    this.#process = spawn(command, args, {
      stdio: ["pipe", "pipe", "inherit"],
      env: { ...process.env, ...env },
    });
    this.#ended = once(this.#process, "close");
    // A process that has died is reported by `ask`.
    this.#process.stdin.on("error", () => {});
    this.#lines = createInterface(this.#process.stdout)[Symbol.asyncIterator]();
  }

  /** The answer. If the process dies or is ended instead, this throws, saying why. */
  async ask(message, { seconds = Infinity, bytes = Infinity } = {}) {
    const deadline = performance.now() + seconds * 1000;
    let broken;
    const watch = setInterval(() => {
      if (performance.now() > deadline) broken ??= `over ${seconds} s`;
      if (this.#sampleMemory() > bytes) broken ??= `over ${bytes / 1e9} GB`;
      if (broken) this.#process.kill("SIGKILL");
    }, 100);
    this.#process.stdin.write(`${JSON.stringify(message)}\n`);
    const { done, value } = await this.#lines.next().finally(() => clearInterval(watch));
    this.#sampleMemory();
    if (!done && !broken) return JSON.parse(value);
    const [code, signal] = await this.#ended;
    throw new Error(broken ?? `ended with ${signal ?? `code ${code}`}`);
  }

  async stop() {
    this.#process.stdin.end();
    await this.#ended;
  }

  #sampleMemory() {
    return (this.peakBytes = Math.max(this.peakBytes, residentBytes(this.#process.pid)));
  }
}
