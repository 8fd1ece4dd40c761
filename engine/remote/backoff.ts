import { setTimeout } from "node:timers/promises";

const FIRST_RETRY_MS = 50;
export const LONGEST_RETRY_MS = 1000;

/** The growing pauses between attempts, from a first failure until the patience has run out. */
export class Backoff {
  readonly #deadline: number;
  #pauseMs = FIRST_RETRY_MS;

  constructor(patienceMs: number) {
    this.#deadline = performance.now() + patienceMs;
  }

  get isOver(): boolean {
    return performance.now() > this.#deadline;
  }

  /** An abort only cuts it short: the next call throws the signal's own reason. */
  async pause(options: { signal?: AbortSignal; ref?: boolean }): Promise<void> {
    await setTimeout(this.#pauseMs, null, options).catch(() => {});
    this.#pauseMs = Math.min(this.#pauseMs * 2, LONGEST_RETRY_MS);
  }
}
