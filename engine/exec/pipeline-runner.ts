import { allocatePrivate } from "../columns/allocation.js";
import { type Batch, totalByteSize } from "../columns/column.js";
import { materialize, type Rows } from "../columns/rows.js";
import { splitBatch } from "../columns/take.js";
import { arrowByteSize, type ArrowBuffers, toArrowBuffers } from "../convert/arrow-buffers.js";
import type { OperatorStage, Sinks, Source, Step } from "./context.js";
import { countRows, countTime } from "./metrics.js";
import type { Output, Runner } from "./parallel/protocol.js";
import { openStage, Routine, type ThreadContext } from "./parallel/stage.js";

// The part of a pipeline that runs on every thread.

export interface PipelineSetup {
  readonly source: OperatorStage<Source<never>>;
  readonly steps: readonly OperatorStage<Step>[];
  readonly sink: OperatorStage<Sinks<Output>>;
  /** The most rows that leave the source at a time. */
  readonly batchSize: number;
}

/** Reads some of a pipeline's tasks, and passes their rows through its steps into one sink. */
export const pipelineRunner = new Routine(
  import.meta.url,
  "pipelineRunner",
  (setup: PipelineSetup, context): Runner<readonly unknown[], Output> => {
    const source = openStage(setup.source, context);
    const steps = setup.steps.map((step) => openStage(step, context));
    const sinks = openStage(setup.sink, context);
    const clock = new Clock(context);

    /** A stack in place of recursion, since there may be more steps than the call stack has room for. */
    function* through(input: Rows): Generator<Rows> {
      const batches =
        input.length > setup.batchSize ? splitBatch(materialize(input), setup.batchSize) : [input];
      for (const stack: Iterator<Rows>[] = [batches[Symbol.iterator]()]; stack.length > 0;) {
        const depth = stack.length - 1;
        const next = stack[depth].next();
        clock.charge(depth > 0 ? setup.steps[depth - 1] : setup.source, next.value?.length);
        if (next.done) stack.pop();
        else if (depth === steps.length || next.value.length === 0) yield next.value;
        else stack.push(steps[depth](next.value)[Symbol.iterator]());
      }
    }

    function* timed(outputs: Iterable<Output>): Generator<Output> {
      for (const output of outputs) {
        clock.charge(setup.sink);
        yield output;
        clock.resume();
      }
      clock.charge(setup.sink);
    }

    return async function* (tasks, number) {
      const sink = sinks(number);
      clock.resume();
      for (const task of tasks) {
        for await (const input of source(task as never)) {
          for (const rows of through(input)) {
            if (rows.length > 0) for (const output of timed(sink.add(rows))) yield output;
            await context.pause();
            clock.resume();
          }
        }
      }
      yield* timed(sink.flush());
    };
  },
);

/** Divides a thread's time among the stages that it runs. */
class Clock {
  private since = 0;

  constructor(private readonly context: ThreadContext) {}

  resume(): void {
    this.since = performance.now();
  }

  charge({ meter, rowMeters }: OperatorStage<unknown>, rows = 0): void {
    const { thread } = this.context;
    const now = performance.now();
    countTime(meter, thread, now - this.since);
    this.since = now;
    for (const each of rowMeters) countRows(each, thread, rows);
  }
}

/** For tasks that are batches already. */
export const batchSource = new Routine(
  import.meta.url,
  "batchSource",
  (): Source<Batch> => (batch) => [batch],
);

/** A sink with an output for each batch. */
export function eachBatch<Out extends Output>(convert: (rows: Rows) => Out): Sinks<Out> {
  return () => ({ add: (rows) => [convert(rows)], flush: () => [] });
}

export interface BatchOutput extends Output {
  readonly batch: Batch;
}

export function batchOutput(rows: Rows): BatchOutput {
  const batch = materialize(rows);
  return { batch, bytes: totalByteSize(batch.columns) };
}

export const batchSink = new Routine(import.meta.url, "batchSink", () => eachBatch(batchOutput));

export interface ArrowOutput extends Output {
  readonly length: number;
  readonly columns: readonly ArrowBuffers[];
  readonly bytes: number;
}

/** A larger result is in shared memory, since every 64 MB of other buffers start a full collection. */
const SMALL_RESULT_BYTES = 2 ** 24;

/** Each column goes from its source straight into the buffers that the user gets. */
export const arrowSink = new Routine(import.meta.url, "arrowSink", (_: null, context) => {
  let given = 0;
  return eachBatch((rows): ArrowOutput => {
    const isPrivate = context.thread === 0 && given < SMALL_RESULT_BYTES;
    const allocate = isPrivate ? allocatePrivate : context.allocate;
    const columns = rows.columns.map((column) => toArrowBuffers(column, allocate));
    const bytes = columns.reduce((total, column) => total + arrowByteSize(column), 0);
    given += bytes;
    return { length: rows.length, columns, bytes };
  });
});
