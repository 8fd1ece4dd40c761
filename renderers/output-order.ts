import { AsyncLocalStorage } from "node:async_hooks";
import { currentHost } from "./host.js";

/** The latest output of each cell, or of the script, which the next one waits for. */
const lastOutputs = new WeakMap<object, Promise<void>>();
const ownQueue = new AsyncLocalStorage<object>();

/**
 * Emits the result of `work` after the outputs that were asked for before it, and keeps the cell
 * open until then. So calls that are not awaited still print in order, in their own cell.
 */
export async function inOutputOrder<T>(work: Promise<T>, emit: (value: T) => void): Promise<void> {
  const host = currentHost();
  const queue = ownQueue.getStore() ?? host?.signal ?? globalThis;
  const emitted = Promise.allSettled([work, lastOutputs.get(queue)]).then(() => work.then(emit));
  lastOutputs.set(queue, emitted);
  // Tracking handles `emitted`, so a failure that nobody awaits surfaces through this function.
  host?.track(emitted);
  await emitted;
}

/** For work that may print while it makes an output, and would otherwise wait for itself. */
export function withOwnOrder<T>(work: () => T): T {
  return ownQueue.run({}, work);
}
