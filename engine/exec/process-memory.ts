import { getHeapStatistics, setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";

/** Node with a worker takes about half of this before any query runs. Below it, only what operators hold counts. */
const LEAST_PROCESS_LIMIT = 2 ** 28;
/** Asking costs a read of a file, so it waits until the process could have filled what was left. */
const BYTES_A_MS = 2 ** 24;
const LEAST_WAIT_MS = 5;
/** The allocator keeps some of what is freed, so a process at its limit would otherwise never stop collecting. */
const SLACK = 0.2;

let lastLimit = 0;
let nextCheck = 0;
let nextCollection = 0;
let isFull = false;

/**
 * Whether the whole process, with its cached tables, workers and batches in flight, is at the
 * limit. Well past it, this thread collects its garbage, for at most a fifth of its time.
 */
export function relieveMemoryPressure(limit: number): boolean {
  if (limit < LEAST_PROCESS_LIMIT) return false;
  const now = performance.now();
  if (now < nextCheck && limit === lastLimit) return isFull;
  const left = limit - process.memoryUsage.rss();
  [lastLimit, nextCheck, isFull] = [
    limit,
    now + Math.max(left / BYTES_A_MS, LEAST_WAIT_MS),
    left < 0,
  ];
  if (-left > limit * SLACK && now >= nextCollection) {
    collectGarbage();
    nextCollection = now + (performance.now() - now) * 5;
  }
  return isFull;
}

/** Freed buffers are counted a little late, so this is well below V8's 64 MB. */
const YOUNG_BYTES = 2 ** 23;
const LOOK_EVERY_MS = 0.5;
let nextLook = 0;
let leastBytes = Infinity;

/**
 * Batches leave much garbage in buffers and little on the heap, so V8 would clear it only by marking
 * the whole heap, every 64 MB. A scavenge before that costs a small part of it.
 */
export function freeSpentBatches(now: number): void {
  if (now < nextLook) return;
  nextLook = now + LOOK_EVERY_MS;
  const bytes = getHeapStatistics().external_memory;
  leastBytes = Math.min(leastBytes, bytes);
  if (bytes - leastBytes < YOUNG_BYTES) return;
  collectGarbage({ type: "minor" });
  leastBytes = Infinity;
}

type Collect = (options?: { type: "minor" }) => void;
let collect: Collect | undefined;

/** V8 offers this only to a context that is made while a flag is set. */
const collectGarbage: Collect = (...options) => {
  if (!collect) {
    const wasExposed = "gc" in globalThis;
    setFlagsFromString("--expose-gc");
    // Another thread may have cleared the flag just now, in which case the next call tries again.
    collect = runInNewContext("globalThis.gc");
    if (!wasExposed) setFlagsFromString("--no-expose-gc");
  }
  collect?.(...options);
};
