import { allocatePrivate } from "../../columns/allocation.js";
import {
  type Batch,
  type Column,
  numberColumn,
  type NumberColumn,
  totalByteSize,
} from "../../columns/column.js";
import { concatBatches } from "../../columns/combine.js";
import { compact, sliceCompact } from "../../columns/compact.js";
import { bucketRows } from "../../columns/grouped-rows.js";
import { eachRow } from "../../columns/loops.js";
import { materialize, type Rows, selectRows } from "../../columns/rows.js";
import { sameType } from "../../types/type-name.js";
import { type DataType, INT64 } from "../../types/data-type.js";
import type { Sink, Sinks, Source } from "../context.js";
import { type Account, charge, hasRoom } from "../memory.js";
import type { Output } from "../parallel/protocol.js";
import { Routine, type ThreadContext } from "../parallel/stage.js";
import { relieveMemoryPressure } from "../process-memory.js";
import { BatchDecoder, encodeBatches } from "./encoding.js";
import { partitionCount, partitioner, type Partitioning } from "./partitioning.js";
import { append, readAt, type SpillFile } from "./spill-file.js";

// The part of a row store that runs on every thread.

/** Stores keep blocks in memory until the query holds this share of its limit. The rest is for working on them. */
const STORED_SHARE = 0.35;

/** Some rows, with those of each partition together and in the order that they came. */
export interface Block extends Output {
  readonly length: number;
  /** Its size in memory. */
  readonly size: number;
  /** Where each partition's rows start, and then `length`. */
  readonly cuts: Int32Array;
  readonly place:
    | { readonly batch: Batch }
    | { readonly types: readonly DataType[]; readonly starts: Float64Array };
  /** If set, the last column counts rows from the block's first, whose position this is. */
  readonly firstPosition?: number;
}

export interface WriterSetup {
  readonly partitioning: Partitioning;
  /** Whether to add a column that becomes each row's position in the store. */
  readonly numbersRows: boolean;
  readonly account: Account;
  /** How much of the account this store has taken. */
  readonly charged: BigInt64Array;
  readonly file: SpillFile | null;
  readonly blockRows: number;
  readonly blockBytes: number;
}

export const blockWriter = new Routine(
  import.meta.url,
  "blockWriter",
  (setup: WriterSetup, context): Sinks<Block> => {
    const partitionsOf = partitioner(setup.partitioning);
    return () => new BlockWriter(setup, partitionsOf, context);
  },
);

class BlockWriter implements Sink<Block> {
  private pending: Batch[] = [];
  private rows = 0;
  private bytes = 0;

  constructor(
    private readonly setup: WriterSetup,
    private readonly partitionsOf: (rows: Rows) => Int32Array,
    private readonly context: ThreadContext,
  ) {}

  *add(rows: Rows): Iterable<Block> {
    const batch = materialize(rows);
    if (this.rows > 0 && !sameTypes(batch, this.pending[0])) yield* this.flush();
    this.pending.push(batch);
    this.rows += batch.length;
    this.bytes += totalByteSize(batch.columns);
    if (this.rows >= this.setup.blockRows || this.bytes >= this.setup.blockBytes)
      yield* this.flush();
  }

  *flush(): Iterable<Block> {
    if (this.rows === 0) return;
    const { length, columns } = concatBatches(typesOf(this.pending[0]), this.pending);
    const expected = this.bytes;
    [this.pending, this.rows, this.bytes] = [[], 0, 0];
    const { partitioning, numbersRows, account, charged, file } = this.setup;
    let rows: Rows = { length, columns: numbersRows ? [...columns, positions(length)] : columns };
    let cuts: Int32Array = Int32Array.of(0, length);
    if (partitioning.kind !== "single") {
      const buckets = bucketRows(this.partitionsOf(rows), partitionCount(partitioning));
      [rows, cuts] = [selectRows(rows, buckets.rows), buckets.offsets];
    }
    if (file && (!hasRoom(account, expected, STORED_SHARE) || relieveMemoryPressure(account.limit)))
      return yield spill(compact(rows, allocatePrivate), cuts, file);
    const batch = compact(rows, this.context.allocate);
    const size = totalByteSize(batch.columns);
    charge(account, size);
    Atomics.add(charged, 0, BigInt(size));
    yield { length, size, cuts, place: { batch } };
  }
}

function spill(batch: Batch, cuts: Int32Array, file: SpillFile): Block {
  const slices = Array.from(cuts.subarray(1), (end, k) => sliceOf(batch, cuts[k], end));
  const { bytes, starts } = encodeBatches(slices);
  const position = append(file, bytes);
  const place = { types: typesOf(batch), starts: starts.map((start) => position + start) };
  return { length: batch.length, size: Math.max(totalByteSize(batch.columns), 1), cuts, place };
}

function sliceOf({ columns }: Batch, start: number, end: number): Batch {
  return {
    length: end - start,
    columns: end > start ? columns.map((column) => sliceCompact(column, start, end)) : [],
  };
}

function positions(length: number): Column {
  const values = new Float64Array(length);
  countUp(length, values);
  return numberColumn(INT64, values);
}

const countUp = eachRow((row, values: Float64Array) => (values[row] = row));

const shift = eachRow((row, values: Float64Array, by: number, shifted: Float64Array) => {
  shifted[row] = values[row] + by;
});

/** Blocks, and the file that holds those of them that are on disk. */
export interface Stored {
  readonly blocks: readonly Block[];
  readonly file: SpillFile | null;
}

/** Some neighbouring partitions. */
export interface Span {
  readonly from: number;
  readonly to: number;
}

/** The rows of some partitions. Those of any one partition come in the order that they were added. */
export function* readSpan({ blocks, file }: Stored, { from, to }: Span): Generator<Batch> {
  for (const { cuts, place, firstPosition } of blocks) {
    if (cuts[from] === cuts[to]) continue;
    if ("batch" in place) {
      yield positioned(sliceOf(place.batch, cuts[from], cuts[to]), firstPosition);
      continue;
    }
    const { starts, types } = place;
    const decoder = new BatchDecoder(
      readAt(file as SpillFile, starts[from], starts[to] - starts[from]),
    );
    for (let k = from; k < to; k++) {
      if (cuts[k + 1] > cuts[k])
        yield positioned(decoder.batch(types, cuts[k + 1] - cuts[k]), firstPosition);
    }
  }
}

function positioned(batch: Batch, first: number | undefined): Batch {
  if (!first) return batch;
  const { length, columns } = batch;
  const values = new Float64Array(length);
  shift(length, (columns.at(-1) as NumberColumn).values, first, values);
  return { length, columns: columns.with(-1, numberColumn(INT64, values)) };
}

/** Like `readSpan`, in batches of about `size` rows. */
export function* readBatches(stored: Stored, span: Span, size: number): Generator<Batch> {
  let held: Batch[] = [];
  let rows = 0;
  for (const batch of readSpan(stored, span)) {
    if (rows > 0 && (rows + batch.length > size || !sameTypes(batch, held[0]))) {
      yield concatBatches(typesOf(held[0]), held);
      [held, rows] = [[], 0];
    }
    held.push(batch);
    rows += batch.length;
  }
  if (rows > 0) yield concatBatches(typesOf(held[0]), held);
}

/** How much memory a span takes once it is read, beyond what its store holds there already. */
export function spilledBytes({ blocks }: Stored, { from, to }: Span): number {
  return blocks.reduce(
    (total, { place, cuts, size, length }) =>
      total + ("batch" in place ? 0 : (size * (cuts[to] - cuts[from])) / length),
    0,
  );
}

/** For tasks that each bring their own blocks. */
export const blockSource = new Routine(
  import.meta.url,
  "blockSource",
  (
    { file, span }: { file: SpillFile | null; span: Span },
    { batchSize },
  ): Source<readonly Block[]> =>
    (blocks) =>
      readBatches({ blocks, file }, span, batchSize),
);

function typesOf({ columns }: Batch): DataType[] {
  return columns.map((column) => column.type);
}

/** An aggregate's saved state may take a wider type in some batches. */
function sameTypes(a: Batch, b: Batch): boolean {
  return a.columns.every(
    ({ type }, k) => type === b.columns[k].type || sameType(type, b.columns[k].type),
  );
}
