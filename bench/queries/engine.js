import { join } from "node:path";
import { Child } from "./child.js";
import { python } from "./workspace.js";

const script = (name) => join(import.meta.dirname, "engines", name);

/** Loading gets this many times a query's time limit. */
const LOAD_ALLOWANCE = 5;

function commandFor({ kind, profile }) {
  if (kind !== "fusebook" && kind !== "arquero") return [python(), script("native.py")];
  return [
    process.execPath,
    "--expose-gc",
    ...(kind === "arquero" ? ["--max-old-space-size=16000"] : []),
    ...(profile ? ["--cpu-prof", `--cpu-prof-dir=${profile}`] : []),
    script(`${kind}.js`),
  ];
}

/**
 * One engine at work on one suite, in a process of its own, so that its peak memory is its own. A
 * query that breaks a limit ends that process, and the next query starts another.
 */
export class Engine {
  #child;
  #job;
  #limits;
  /** The first load's `{ wall, cpu, holds }`. */
  load;
  peakBytes = 0;
  /** By query: `{ runs: [{ wall, cpu }] }` with the cold run first, or `{ failure }`. */
  results = {};

  constructor(setup, job, limits) {
    this.setup = setup;
    this.#job = { ...job, ...setup };
    this.#limits = limits;
  }

  async start() {
    const threads = String(this.setup.threads);
    const env = { POLARS_MAX_THREADS: threads, TOKIO_WORKER_THREADS: threads };
    this.#child = new Child(commandFor(this.setup), env);
    const seconds = this.#limits.seconds * LOAD_ALLOWANCE;
    const load = await this.#ask(this.#job, { ...this.#limits, seconds }).catch((cause) => {
      throw new Error(`${this.setup.title} could not load the tables: ${cause.message}`);
    });
    this.load ??= load;
  }

  /** A cold run, then up to `runs` warm ones: one at least, and more while `seconds` last. */
  async measure(query, { runs, seconds }, answerFile) {
    if (!this.#child) await this.start();
    const times = [];
    const spent = () => times.reduce((sum, { wall }) => sum + wall, 0) / 1000;
    try {
      while (times.length <= runs && (times.length < 2 || spent() < seconds)) {
        times.push(await this.#ask({ run: query }));
      }
      await this.#ask({ save: answerFile });
      this.results[query.name] = { runs: times };
    } catch (error) {
      this.results[query.name] = { failure: error.message };
    }
    return this.results[query.name];
  }

  async stop() {
    await this.#child?.stop();
  }

  async #ask(message, limits = this.#limits) {
    const { error, ...answer } = await this.#child.ask(message, limits).catch((cause) => {
      this.#child = undefined;
      throw cause;
    });
    if (error) throw new Error(error);
    this.peakBytes = Math.max(this.peakBytes, this.#child.peakBytes);
    return answer;
  }
}
