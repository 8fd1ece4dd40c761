import { setImmediate } from "node:timers/promises";
import type { QueryProgress } from "../../renderers/host.js";
import { allocatePrivate, allocateShared, keepFreedMemory } from "../columns/allocation.js";
import type { Settings } from "../functions/definition.js";
import { expressionsOf } from "../plan/plan.js";
import { operatorName, type PhysicalPlan } from "../planner/physical-plan.js";
import { arePortable } from "../planner/portable.js";
import type { Call } from "../sinks/encoder.js";
import type {
  BatchStream,
  OperatorContext,
  OperatorStage,
  Pipeline,
  Pipelines,
  QueryState,
  Sinks,
  Sizes,
} from "./context.js";
import { type Account, closeAccount, newCounters, openAccount, peakOf } from "./memory.js";
import { countTime, type Meter, newMeter, readMeter } from "./metrics.js";
import { runOperator } from "./operators.js";
import { makeCalls } from "./parallel/calls.js";
import type { Output } from "./parallel/protocol.js";
import type { Routine } from "./parallel/stage.js";
import { batchSink } from "./pipeline-runner.js";
import { consume, type RunOptions } from "./pipeline.js";
import { freeSpentBatches, relieveMemoryPressure } from "./process-memory.js";

export interface ExecutionOptions extends Settings {
  readonly batchSize: number;
  readonly memoryLimit: number;
  readonly spillDirectory: string | null;
  readonly threads: number;
  readonly signal: AbortSignal;
  /** Called each time that the query lets the event loop turn. */
  onProgress?(progress: QueryProgress): void;
}

export interface OperatorMetrics {
  readonly rows: number;
  /** Its own, on all threads together. */
  readonly milliseconds: number;
  readonly peakBytes: number;
}

/** The longest that a query keeps the event loop waiting between batches. */
const TIME_SLICE_MS = 20;
const USUAL_BATCH_ROWS = 2 ** 14;
const MAX_TASK_BYTES = 2 ** 26;

function sizesFor({ batchSize, memoryLimit, threads }: ExecutionOptions): Sizes {
  const unit = Math.min(batchSize, USUAL_BATCH_ROWS);
  // A task holds a few copies of its rows, and some more tasks' outputs wait for their turn.
  return {
    blockRows: unit * 4,
    taskRows: unit * 8,
    taskBytes: Math.min(memoryLimit / (threads * 24), MAX_TASK_BYTES),
  };
}

/** One run of one physical plan. */
export class Execution {
  /** Time on the query's own thread that others could have shared. With one thread, the rest is serial. */
  parallelMilliseconds = 0;
  private readonly operators = new Map<PhysicalPlan, { meter: Meter; accounts: Account[] }>();
  private readonly scans: Meter[] = [];
  private readonly held = newCounters(1);
  private readonly cleanUps = new Set<() => void>();
  private readonly shared = new Map<PhysicalPlan, Promise<unknown>>();
  private readonly query: QueryState;
  private readonly now = Date.now();
  private readonly started = performance.now();
  private lastTurn = this.started;

  constructor(private readonly options: ExecutionOptions) {
    keepFreedMemory();
    this.query = {
      keyFilters: new Map(),
      once: <Kept>(plan: PhysicalPlan, run: (context: OperatorContext) => Promise<Kept>) => {
        if (!this.shared.has(plan))
          this.shared.set(
            plan,
            run(this.contextFor("Shared", newMeter(options.threads), new Map()).context),
          );
        return this.shared.get(plan) as Promise<Kept>;
      },
    };
  }

  /** What a sink makes of the plan's rows, in order. */
  async *run<Setup, Out extends Output>(
    plan: PhysicalPlan,
    sink: Routine<Setup, Sinks<Out>>,
    setup: Setup,
    options: RunOptions = {},
  ): AsyncGenerator<Out, void, undefined> {
    const { signal, threads } = this.options;
    const { context } = this.contextFor("Result", newMeter(threads), new Map());
    const cleanUp = (): void => this.cleanUps.forEach((each) => each());
    // An interrupt in a notebook may unwind the query without running its `finally` blocks.
    signal.addEventListener("abort", cleanUp);
    try {
      const stage = context.stage(sink, setup, { isTrivial: (sink as unknown) === batchSink });
      for await (const output of consume(context.open(plan), stage, context, {
        ...options,
        mayStop: plan.mayStop,
      })) {
        yield output;
        await this.pause();
      }
    } catch (error) {
      // Stopping closes spill files under the tasks that still use them.
      throw signal.aborted ? signal.reason : error;
    } finally {
      signal.removeEventListener("abort", cleanUp);
      cleanUp();
    }
  }

  async *batches(plan: PhysicalPlan): BatchStream {
    for await (const { batch } of this.run(plan, batchSink, null)) yield batch;
  }

  makeCalls(calls: AsyncIterable<Call>): AsyncIterable<unknown> {
    return makeCalls(
      calls,
      this.contextFor("Write", newMeter(this.options.threads), new Map()).context,
    );
  }

  metricsOf(plan: PhysicalPlan): OperatorMetrics {
    const { meter = new Float64Array(0), accounts = [] } = this.operators.get(plan) ?? {};
    return { ...readMeter(meter), peakBytes: Math.max(0, ...accounts.map(peakOf)) };
  }

  private async *open(plan: PhysicalPlan, rounds: OperatorContext["rounds"]): Pipelines {
    // Starting from an empty stack lets plans be deeper than the stack is.
    await this.pause();
    const known = this.operators.get(plan) ?? {
      meter: newMeter(this.options.threads),
      accounts: [],
    };
    if (plan.kind === "scan" && !this.operators.has(plan)) this.scans.push(known.meter);
    this.operators.set(plan, known);
    const { context, close } = this.contextFor(operatorName(plan), known.meter, rounds);
    known.accounts = [...known.accounts.slice(0, 1), context.account];
    try {
      for await (const pipeline of runOperator(plan, context)) {
        try {
          yield counted(pipeline, known.meter, plan.kind === "scan");
        } finally {
          await pipeline.tasks.return?.();
        }
        await this.pause();
      }
    } finally {
      close();
    }
  }

  private contextFor(
    name: string,
    meter: Meter,
    rounds: OperatorContext["rounds"],
  ): { context: OperatorContext; close(): void } {
    const { timeZone, batchSize, spillDirectory, signal, threads, memoryLimit } = this.options;
    const account = openAccount(name, memoryLimit, this.held);
    const deferred: (() => void)[] = [];
    const close = (): void => {
      this.cleanUps.delete(close);
      for (const cleanUp of deferred.splice(0)) cleanUp();
      closeAccount(account);
    };
    this.cleanUps.add(close);
    const context: OperatorContext = {
      ...{
        timeZone,
        batchSize,
        spillDirectory,
        signal,
        threads,
        memoryLimit,
        account,
        meter,
        rounds,
      },
      now: this.now,
      thread: 0,
      allocate: threads > 1 ? allocateShared : allocatePrivate,
      sizes: sizesFor(this.options),
      query: this.query,
      pause: () => this.pause(),
      open: (input, inputRounds = rounds) => this.open(input, inputRounds),
      stage: (routine, setup, { evaluates, isTrivial = false } = {}) => {
        const isPortable = !evaluates || arePortable(expressionsOf(evaluates));
        return { routine, setup, meter, rowMeters: [], isPortable, isTrivial };
      },
      timed(work) {
        const started = performance.now();
        const result = work();
        countTime(meter, 0, performance.now() - started);
        return result;
      },
      defer: (cleanUp) => void deferred.push(cleanUp),
      countParallel: (milliseconds) => void (this.parallelMilliseconds += milliseconds),
    };
    return { context, close };
  }

  private async pause(): Promise<void> {
    const { signal, onProgress, memoryLimit } = this.options;
    const now = performance.now();
    freeSpentBatches(now);
    if (now - this.lastTurn > TIME_SLICE_MS) {
      const rowsRead = this.scans.reduce((total, meter) => total + readMeter(meter).rows, 0);
      onProgress?.({ rowsRead, elapsedMs: performance.now() - this.started });
      await setImmediate();
      relieveMemoryPressure(memoryLimit);
      this.lastTurn = performance.now();
    }
    signal.throwIfAborted();
  }
}

/** The pipeline, with the rows that leave it counted on a meter; or, for a scan, those that enter it. */
function counted(pipeline: Pipeline, meter: Meter, atSource: boolean): Pipeline {
  const counting = <Made>(stage: OperatorStage<Made>): OperatorStage<Made> => ({
    ...stage,
    rowMeters: [...stage.rowMeters, meter],
  });
  const { source, steps } = pipeline;
  if (atSource || steps.length === 0) return { ...pipeline, source: counting(source) };
  return { ...pipeline, steps: steps.with(-1, counting(steps[steps.length - 1])) };
}
