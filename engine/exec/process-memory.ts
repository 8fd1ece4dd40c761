import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";

/** Node with a worker takes about half of this before any query runs. Below it, only what operators hold counts. */
const LEAST_PROCESS_LIMIT = 2 ** 28;
const CHECK_EVERY_MS = 5;

let nextCheck = 0;
let nextCollection = 0;
let isFull = false;

/**
 * Whether the whole process, with its cached tables, workers and batches in flight, is at the
 * limit. If so, this thread first collects its garbage, for at most a fifth of its time.
 */
export function relieveMemoryPressure(limit: number): boolean {
  if (limit < LEAST_PROCESS_LIMIT) return false;
  const now = performance.now();
  if (now < nextCheck) return isFull;
  nextCheck = now + CHECK_EVERY_MS;
  isFull = process.memoryUsage.rss() > limit;
  if (isFull && now >= nextCollection) {
    collectGarbage();
    nextCollection = now + (performance.now() - now) * 5;
  }
  return isFull;
}

let collect: (() => void) | undefined;

/** V8 offers this only to a context that is made while a flag is set. */
function collectGarbage(): void {
  if (!collect) {
    setFlagsFromString("--expose-gc");
    collect = runInNewContext("globalThis.gc") ?? (() => {});
  }
  collect?.();
}
