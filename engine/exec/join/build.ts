import { allocatePrivate, sharedArray } from "../../columns/allocation.js";
import { type Batch, type Column } from "../../columns/column.js";
import { concat } from "../../columns/combine.js";
import { columnsAt } from "../../columns/rows.js";
import type { Physical } from "../../planner/physical-plan.js";
import type { DataType } from "../../types/data-type.js";
import { BLOCKING_ROWS, type OperatorContext } from "../context.js";
import type { Reservation } from "../memory.js";
import { countTime } from "../metrics.js";
import type { Output, Runner } from "../parallel/protocol.js";
import { finishJob } from "../parallel/scheduler.js";
import { openStage, Routine, stageOf, type ThreadContext } from "../parallel/stage.js";
import { encodeRows, fillRegion, finished, type HashIndex, newHashIndex } from "./hash-index.js";
import type { Chains } from "./matcher.js";
import { neighbourChains } from "./merge-index.js";
import { tracksBuildRows } from "./probe.js";
import { buildRangeIndex, type RangeIndex } from "./range-index.js";
import { chainAll, type JoinSpec, type JoinTable } from "./table.js";

/** With fewer rows than this to a key, trying them all beats searching among them. */
const LEAST_RANGE_ROWS = 16;
const RANGE_BYTES_A_ROW = 48;
/** A region has room for its share of the keys only if they are many. */
const LEAST_REGION_ROWS = 2 ** 12;

/** Runs some tasks of a routine: on many threads, or on the one that builds. */
type RunTasks = <Setup, Task, Out extends Output>(
  routine: Routine<Setup, Runner<Task, Out>>,
  setup: Setup,
  tasks: readonly Task[],
) => Promise<Out[]>;

export interface Builder {
  readonly context: ThreadContext;
  readonly threads: number;
  readonly run: RunTasks;
  readonly memory: Reservation;
  readonly probeRows: number;
  readonly maxSparseBytes: number;
}

/** For a table that all threads will probe. */
export function sharedBuilder(
  rows: number,
  probeRows: number,
  memory: Reservation,
  context: OperatorContext,
): Builder {
  const help = rows >= context.sizes.taskRows ? "at once" : "never";
  const run: RunTasks = async (routine, setup, tasks) => {
    const started = performance.now();
    // Sorting costs several times as much a row as the other steps.
    const blocks = rows > BLOCKING_ROWS * ((routine as unknown) === rangeIndexer ? 1 : 16);
    const job = { runner: stageOf(routine, setup), tasks: tasks.values(), help, blocks } as const;
    const outputs = await finishJob(job, context);
    countTime(context.meter, 0, performance.now() - started);
    return outputs;
  };
  return {
    context,
    run,
    threads: help === "never" ? 1 : context.threads,
    memory,
    probeRows,
    maxSparseBytes: context.sizes.taskBytes,
  };
}

/** For a table that only this thread will probe. */
export function localBuilder(
  probeRows: number,
  memory: Reservation,
  thread: ThreadContext,
): Builder {
  const context = { ...thread, allocate: allocatePrivate };
  const run: RunTasks = async <Setup, Task, Out extends Output>(
    routine: Routine<Setup, Runner<Task, Out>>,
    setup: Setup,
    tasks: readonly Task[],
  ) => {
    const runner = openStage(stageOf(routine, setup), context);
    const outputs: Out[] = [];
    for (const [number, task] of tasks.entries()) {
      for await (const output of runner(task, number)) outputs.push(output);
      await context.pause();
    }
    return outputs;
  };
  return { context, run, threads: 1, memory, probeRows, maxSparseBytes: 0 };
}

export async function buildTable(
  batches: readonly Batch[],
  types: readonly DataType[],
  spec: JoinSpec,
  algorithm: Physical<"join">["algorithm"],
  builder: Builder,
): Promise<JoinTable> {
  const { context, run, memory } = builder;
  const length = batches.reduce((total, batch) => total + batch.length, 0);
  const parts = types.map((type, k) => ({ type, parts: batches.map((batch) => batch.columns[k]) }));
  const rows = {
    length,
    columns: (await run(concatenator, null, parts)).map(({ column }) => column),
  };
  const keys = columnsAt(rows, spec.build.keys);
  let found: Pick<JoinTable, "keys" | "chains"> & { distinct: number };
  if (keys.length === 0 || length === 0) {
    found = {
      keys: "none",
      chains: spec.ranges ? null : chainAll(length, context.allocate),
      distinct: 1,
    };
  } else if (algorithm === "merge") {
    found = { keys: "merge", chains: neighbourChains(keys[0], context.allocate), distinct: length };
  } else found = await buildHashIndex(keys, spec, builder);

  let ranges: RangeIndex | null = null;
  if (
    spec.ranges &&
    length > 0 &&
    (keys.length === 0 || length >= found.distinct * LEAST_RANGE_ROWS)
  ) {
    memory.grow(length * RANGE_BYTES_A_ROW);
    const chains = keys.length > 0 ? found.chains : undefined;
    [{ ranges }] = await run(
      rangeIndexer,
      { rows, spec: { build: spec.build, ranges: spec.ranges }, chains },
      [null],
    );
  }
  const flags = tracksBuildRows(spec) ? length : 0;
  const matched =
    context.allocate === allocatePrivate ? new Uint8Array(flags) : sharedArray(Uint8Array, flags);
  return { rows, keys: found.keys, chains: found.chains, ranges, matched };
}

async function buildHashIndex(
  keys: readonly Column[],
  { nullsEqual }: JoinSpec,
  { threads, run, memory, probeRows, maxSparseBytes, context }: Builder,
): Promise<{ keys: HashIndex; chains: Chains; distinct: number }> {
  const [{ length }] = keys;
  // Each region's task reads all the codes, so there are about as few as there are threads.
  const regions =
    2 ** Math.floor(Math.log2(Math.max(Math.min(threads * 2 - 1, length / LEAST_REGION_ROWS), 1)));
  const allocate = threads > 1 ? sharedArray : context.allocate;
  const reserve = (bytes: number): void => memory.grow(bytes);
  const index = newHashIndex(keys, {
    nullsEqual,
    probeRows,
    maxSparseBytes,
    regions,
    allocate,
    reserve,
  });
  const size = context.batchSize * 16;
  const ranges = Array.from({ length: Math.ceil(length / size) }, (_, k): Range => [
    k * size,
    Math.min((k + 1) * size, length),
  ]);
  await run(keyEncoder, index, ranges);
  const filled = await run(regionFiller, index, [...Array(regions).keys()]);
  const repeats = filled.reduce((total, region) => total + region.repeats, 0);
  const { index: done, chains } = finished(index, repeats);
  return { keys: done, chains, distinct: length - repeats };
}

type Range = readonly [start: number, end: number];

export const concatenator = new Routine(
  import.meta.url,
  "concatenator",
  (
    _: null,
    { allocate },
  ): Runner<{ type: DataType; parts: Column[] }, Output & { column: Column }> =>
    ({ type, parts }) => [{ column: concat(type, parts, allocate) }],
);

export const keyEncoder = new Routine(
  import.meta.url,
  "keyEncoder",
  (index: HashIndex): Runner<Range, Output> =>
    ([start, end]) => (encodeRows(index, start, end), []),
);

export const regionFiller = new Routine(
  import.meta.url,
  "regionFiller",
  (index: HashIndex): Runner<number, Output & { repeats: number }> =>
    (region) => [{ repeats: fillRegion(index, region) }],
);

export const rangeIndexer = new Routine(
  import.meta.url,
  "rangeIndexer",
  (
    {
      rows,
      spec,
      chains,
    }: { rows: Batch; spec: Pick<JoinSpec, "build" | "ranges">; chains: Chains | undefined },
    context,
  ): Runner<null, Output & { ranges: RangeIndex }> =>
    () => [
      {
        ranges: buildRangeIndex(
          rows,
          spec.build.layout,
          chains,
          spec.ranges as NonNullable<JoinSpec["ranges"]>,
          context,
        ),
      },
    ],
);
