import type { Batch } from "../columns/column.js";
import type { Field } from "../types/data-type.js";

export type Chunk = Uint8Array | string;

/** A call of a pure function, the export `name` of `module`, which any thread can make. */
export interface Call {
  readonly module: string;
  readonly name: string;
  readonly args: readonly unknown[];
}

/** Some of a file that is still to be encoded. */
export interface Pending<Result = never> {
  readonly call: Call;
  /** Gets the call's result, in the file's order. */
  place(result: Result): Iterable<Chunk>;
}

export type Part = Chunk | Pending;

export function isPending(part: Part): part is Pending {
  return typeof part === "object" && "call" in part;
}

export async function makeCall({ module, name, args }: Call): Promise<unknown> {
  return (await import(module))[name](...args);
}

/** Turns the batches of one file into its bytes. */
export interface Encoder {
  write(batch: Batch): Iterable<Part>;
  /** For the rows that `write` has held back. */
  flush?(): Iterable<Part>;
  /** Called once all the parts have been placed. */
  finish(): Iterable<Chunk>;
}

export interface WriteContext {
  readonly fields: readonly Field[];
  /** Empty if the rows are only printed. */
  readonly path: string;
  /** Whether a text format's chunks are to be gzip members. */
  readonly isGzipped?: boolean;
  /** Only the first warning on each `topic` is printed. */
  warn(topic: string, message: string): void;
}

/** What a file format supplies. */
export interface Writer<Options = object> {
  /** Its own options, besides those of every writer. */
  readonly options: readonly string[];
  /** Whether the file as a whole may be gzipped. */
  readonly isText: boolean;
  /** Checks the options and the types before any row is read. The result starts one file. */
  prepare(options: Options, context: WriteContext): (() => Encoder) | Promise<() => Encoder>;
}
