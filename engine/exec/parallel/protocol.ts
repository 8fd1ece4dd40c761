import type { MessagePort } from "node:worker_threads";
import type { Parcel } from "./marshal.js";
import type { ThreadContext } from "./stage.js";

/** Some of what a task gives: plain data, and columns. */
export interface Output {
  /** The memory that it takes while it waits for its turn, if that is not counted elsewhere. */
  readonly bytes?: number;
}

/** One thread's compiled copy of a job. Tasks are numbered in order, and may come out of order. */
export type Runner<Task, Out extends Output> = (
  task: Task,
  number: number,
) => AsyncIterable<Out> | Iterable<Out>;

// What goes over the channel between a query and a worker.

export interface Opening {
  readonly port: MessagePort;
  /** The stage that makes a `Runner`. */
  readonly runner: Parcel;
  readonly context: Omit<ThreadContext, "allocate" | "pause">;
  readonly memoryLimit: number;
  readonly maxOutputBytes: number;
  /** Becomes 1 when the job ends. */
  readonly stopped: Int32Array;
}

export interface Offer {
  readonly number: number;
  readonly task: Parcel;
  /** The thread that changes it from 0 runs the task. */
  readonly claim: Int32Array;
}

export interface Reply {
  readonly number: number;
  /** Null if the task failed or gave too much. */
  readonly outputs: Parcel | null;
}

export function tryClaim(claim: Int32Array): boolean {
  return Atomics.compareExchange(claim, 0, 0, 1) === 0;
}

/** All of a task's outputs; or null, if it fails or gives too much to wait in memory. */
export async function runAhead<Out extends Output>(
  outputs: () => AsyncIterable<Out> | Iterable<Out>,
  maxBytes: number,
): Promise<Out[] | null> {
  const kept: Out[] = [];
  let bytes = 0;
  try {
    for await (const output of outputs()) {
      if ((bytes += output.bytes ?? 0) > maxBytes) return null;
      kept.push(output);
    }
    return kept;
  } catch {
    // The query runs the task again when its turn comes, and so meets the error itself, in order.
    return null;
  }
}
