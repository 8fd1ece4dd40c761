import type { Batch } from "../../columns/column.js";
import { coalesce } from "../../columns/combine.js";
import { equalKeysAt } from "../../columns/equal-keys.js";
import { columnsAt, selectRows } from "../../columns/rows.js";
import { mix } from "../../columns/slots.js";
import { sortedRows } from "../../columns/sort.js";
import { takeBatch } from "../../columns/take.js";
import type { OperatorContext } from "../context.js";
import { Routine } from "../parallel/stage.js";
import { batchOutput, eachBatch } from "../pipeline-runner.js";
import { consume } from "../pipeline.js";
import type { Span } from "./blocks.js";
import { isUniform, type Ordering, type Partitioning } from "./partitioning.js";
import { RowStore, type Size } from "./row-store.js";

// Turns partitions into tasks: small neighbours are joined, and one that is too large is split again.

/** One pass writes to at most this many places, so that each gets long runs of rows. */
const MAX_FAN_OUT = 256;
/** A partition may have this many times a task's usual rows before it is split for the cache's sake. */
const SLACK = 4;
/** And this many times its bytes, since to split one that is on disk is a further pass over it. */
const BYTES_SLACK = 2;
const SAMPLES_A_SPLITTER = 24;

/** Stores that are partitioned alike, and some spans of them, each a task. */
export interface Round {
  readonly stores: readonly RowStore[];
  readonly spans: readonly Span[];
  readonly rows: number;
  /** It is one partition that is too large and cannot be split. */
  readonly isOversized: boolean;
}

interface Splitting {
  /** What a task would have to hold. */
  sizeOf(stores: readonly RowStore[], span: Span): Size;
  readonly maxRows: number;
  /** Undefined if the rows cannot be divided. */
  split(stores: readonly RowStore[], span: Span, size: Size): Promise<RowStore[] | undefined>;
}

/** All the partitions, in order. Each round must be run before the next is asked for. */
async function* rounds(
  stores: readonly RowStore[],
  splitting: Splitting,
  context: OperatorContext,
): AsyncGenerator<Round> {
  const { taskRows, taskBytes } = context.sizes;
  let [spans, rows] = [[] as Span[], 0];
  let last: Size = { rows: Infinity, bytes: 0 };
  for (let from = 0; from < stores[0].partitions; from++) {
    const span = { from, to: from + 1 };
    const own = stores.reduce((total, store) => total + store.sizeOf(span).rows, 0);
    if (own === 0) continue;
    const size = splitting.sizeOf(stores, span);
    if (
      size.rows <= 1 ||
      (size.rows <= splitting.maxRows && size.bytes <= taskBytes * BYTES_SLACK)
    ) {
      const joins = last.rows + own <= taskRows && last.bytes + size.bytes <= taskBytes;
      spans.push(joins ? { from: (spans.pop() as Span).from, to: span.to } : span);
      last = joins
        ? { rows: last.rows + own, bytes: last.bytes + size.bytes }
        : { rows: own, bytes: size.bytes };
      rows += own;
      continue;
    }
    if (spans.length > 0) yield { stores, spans, rows, isOversized: false };
    [spans, rows, last] = [[], 0, { rows: Infinity, bytes: 0 }];
    const smaller = await splitting.split(stores, span, size);
    if (smaller) yield* rounds(smaller, splitting, context);
    else yield { stores, spans: [span], rows: own, isOversized: true };
  }
  if (spans.length > 0) yield { stores, spans, rows, isOversized: false };
  for (const store of stores) store.release();
}

/** How many parts would each make a task. */
function partsFor({ rows, bytes }: Size, { sizes }: OperatorContext): number {
  return Math.min(
    Math.ceil(Math.max(rows / sizes.taskRows, (bytes * 1.5) / sizes.taskBytes, 2)),
    MAX_FAN_OUT,
  );
}

/** A partitioning by hash for about this much data, with enough partitions to keep many threads busy. */
export function byHash(
  keys: readonly number[],
  size: Size,
  context: OperatorContext,
  level = 0,
): Partitioning {
  const count = 2 ** Math.ceil(Math.log2(Math.max(partsFor(size, context), level === 0 ? 32 : 4)));
  return { kind: "hash", keys, count, level };
}

/** For stores that are partitioned by hash. Only the first `held` of them need to fit in memory. */
export function hashRounds(
  stores: readonly RowStore[],
  held: number,
  context: OperatorContext,
): AsyncGenerator<Round> {
  const sizeOf = (some: readonly RowStore[], span: Span): Size =>
    some
      .slice(0, held)
      .map((store) => store.sizeOf(span))
      .reduce((a, b) => ({ rows: a.rows + b.rows, bytes: a.bytes + b.bytes }));
  const split: Splitting["split"] = async (some, span, size) => {
    const { level } = some[0].partitioning as Extract<Partitioning, { kind: "hash" }>;
    // A partition with nearly all the rows of the one that it came from is mostly one key.
    if (level > 0 && size.rows > sizeOf(some, some[0].all).rows * 0.9) return undefined;
    const smaller: RowStore[] = [];
    for (const store of some) {
      const { keys } = store.partitioning as Extract<Partitioning, { kind: "hash" }>;
      smaller.push(
        await new RowStore(context, byHash(keys, size, context, level + 1)).fill([
          store.drain(span),
        ]),
      );
    }
    return smaller;
  };
  return rounds(stores, { sizeOf, split, maxRows: context.sizes.taskRows * SLACK ** 2 }, context);
}

/** For a store whose partitions are in this order already, as a single one is. Equal keys stay together. */
export function rangeRounds(
  store: RowStore,
  ordering: Ordering,
  context: OperatorContext,
): AsyncGenerator<Round> {
  const split: Splitting["split"] = async ([whole], span, size) => {
    if (ordering.keys.length === 0 || isUniform(whole.partitioning, span.from)) return undefined;
    const splitters = await chooseSplitters(
      whole,
      span,
      partsFor(size, context),
      ordering,
      context,
    );
    return [
      await new RowStore(context, { kind: "range", ordering, splitters }).fill([whole.drain(span)]),
    ];
  };
  const sizeOf: Splitting["sizeOf"] = ([one], span) => one.sizeOf(span);
  return rounds([store], { sizeOf, split, maxRows: context.sizes.taskRows * 2 }, context);
}

/** Distinct keys, in order, that divide a sample of the rows evenly. */
async function chooseSplitters(
  store: RowStore,
  span: Span,
  parts: number,
  { keys, orders }: Ordering,
  context: OperatorContext,
): Promise<Batch> {
  const stride = Math.ceil(store.sizeOf(span).rows / (parts * SAMPLES_A_SPLITTER));
  const sink = context.stage(sampler, { keys, stride }, { isTrivial: true });
  const samples: Batch[] = [];
  for await (const { batch } of consume([store.read(span)], sink, context)) samples.push(batch);
  const [sample] = coalesce(samples, Infinity);
  const order = sortedRows(sample.columns, orders, sample.length);
  const picked = Int32Array.from(
    { length: parts - 1 },
    (_, k) => order[Math.floor(((k + 1) * order.length) / parts)],
  );
  const repeats = equalKeysAt(
    sample.columns,
    picked.subarray(1),
    sample.columns,
    picked.subarray(0, -1),
  );
  return takeBatch(
    sample,
    picked.filter((_, k) => k === 0 || !repeats[k - 1]),
  );
}

/** Takes the keys of one row in every `stride`, from a place that varies, so that no period in the data fools it. */
export const sampler = new Routine(
  import.meta.url,
  "sampler",
  (setup: { keys: readonly number[]; stride: number }) =>
    eachBatch((rows) => {
      const { keys, stride } = setup;
      const picked = Int32Array.from({ length: Math.ceil(rows.length / stride) }, (_, k) => {
        return (
          k * stride + ((mix(k + rows.length) >>> 0) % Math.min(stride, rows.length - k * stride))
        );
      });
      return batchOutput({
        length: picked.length,
        columns: columnsAt(selectRows(rows, picked), keys),
      });
    }),
);
