import { type Batch, totalByteSize } from "../../columns/column.js";
import type { Shipment } from "../../columns/shipping.js";

/** Some of what a task gives: rows, and plain data beside them. */
export interface Part {
  readonly batch: Batch;
  readonly extra?: unknown;
}

/** One thread's state for a run of tasks. A task gives the same parts in any lane. */
export interface Lane<Task> {
  run(task: Task): AsyncIterable<Part> | Iterable<Part>;
  /** How many source rows it has read in all. */
  readonly rowsRead: number;
}

/** A module that can make a lane on a worker. `pause` throws once the query has ended. */
export interface LaneModule<Setup = unknown> {
  openLane(setup: Setup, pause: () => Promise<void>): Lane<never> | Promise<Lane<never>>;
}

export interface LaneSpec {
  /** The URL of a `LaneModule`. */
  readonly module: string;
  readonly setup: unknown;
  /** The shared memory that was made for `setup`. */
  readonly sharedBytes: number;
}

/** A task's parts wait in memory for their turn, so a task that gives more than this is streamed instead. */
const MAX_WAITING_BYTES = 2 ** 28;

// What goes over the channel between a query and a worker.

export interface Opening extends LaneSpec {
  /** Becomes 1 when the query ends. */
  readonly stopped: Int32Array;
}

export interface Offer {
  readonly number: number;
  readonly task: unknown;
  /** The thread that changes it from 0 runs the task. */
  readonly claim: Int32Array;
}

export interface Reply {
  readonly number: number;
  /** Null if the task failed or gave too much. */
  readonly shipment: Shipment | null;
  readonly extras: unknown[];
  readonly rowsRead: number;
}

export function tryClaim(claim: Int32Array): boolean {
  return Atomics.compareExchange(claim, 0, 0, 1) === 0;
}

/** All of a task's parts, or null if it fails or gives too much. */
export async function gatherParts<Task>(lane: Lane<Task>, task: Task): Promise<Part[] | null> {
  const parts: Part[] = [];
  let bytes = 0;
  try {
    for await (const part of lane.run(task)) {
      if ((bytes += totalByteSize(part.batch.columns)) > MAX_WAITING_BYTES) return null;
      parts.push(part);
    }
    return parts;
  } catch {
    // The query runs the task again when its turn comes, and so meets the error itself, in order.
    return null;
  }
}
