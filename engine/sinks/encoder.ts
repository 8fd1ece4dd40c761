import type { Batch } from "../columns/column.js";
import type { Field } from "../types/data-type.js";

export type Chunk = Uint8Array | string;

/** Turns the batches of one file into its bytes. */
export interface Encoder {
  write(batch: Batch): Iterable<Chunk>;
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
