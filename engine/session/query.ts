import { setMaxListeners } from "node:events";
import type { RecordBatch, Schema } from "apache-arrow";
import { currentHost, type ProgressView } from "../../renderers/host.js";
import { terminalProgress } from "../../renderers/progress.js";
import type { Batch } from "../columns/column.js";
import { TableBuilder } from "../columns/table-builder.js";
import { recordBatchOf } from "../convert/to-arrow.js";
import type { BatchStream, Sinks } from "../exec/context.js";
import { Execution } from "../exec/execution.js";
import { openAccount, Reservation } from "../exec/memory.js";
import type { Output } from "../exec/parallel/protocol.js";
import type { Routine } from "../exec/parallel/stage.js";
import { arrowSink, batchSink } from "../exec/pipeline-runner.js";
import { checkedSources, optimize, optimizeByStatistics } from "../optimizer/index.js";
import type { Plan } from "../plan/plan.js";
import { planPhysically } from "../planner/index.js";
import type { PhysicalPlan } from "../planner/physical-plan.js";
import { printPhysicalPlan } from "../planner/print.js";
import { shareVolatileQueries } from "../planner/sharing.js";
import type { Written } from "../sinks/write.js";
import type { SessionSettings } from "./config.js";
import { delegate, remoteEngineOf } from "./remote.js";
import type { Session } from "./session.js";

const PROGRESS_AFTER_MS = 1000;

function prepare(plan: Plan, settings: SessionSettings): Plan {
  const optimized = (part: Plan): Plan => optimize(part, settings);
  if (remoteEngineOf(plan)) return delegate(optimized(plan), settings);
  checkedSources(plan);
  return optimized(shareVolatileQueries(plan, optimized));
}

/** The operators for a plan, as text, without the statistics that only reading would give. */
export function describeOperators(plan: Plan, settings: SessionSettings): string {
  return printPhysicalPlan(
    planPhysically(
      remoteEngineOf(plan) ? optimize(plan, settings) : prepare(plan, settings),
      settings,
    ),
  );
}

/** One run of a plan in a session. It stops when `signal` aborts, or when its cell is stopped. */
export class Query {
  /** Optimized. */
  readonly plan: Plan;
  readonly execution: Execution;
  private readonly settings: SessionSettings;
  private progress: ProgressView | undefined;
  /** Held here because `AbortSignal.any` does not keep a timeout's signal from being collected. */
  private readonly signals: AbortSignal[];

  constructor(session: Session, plan: Plan, signal?: AbortSignal) {
    const host = currentHost();
    this.signals = [signal, host?.signal].filter((each) => each !== undefined);
    this.settings = session.settings;
    this.plan = prepare(plan, this.settings);
    const either = AbortSignal.any(this.signals);
    // Every job and every request in flight listens to it.
    setMaxListeners(0, either);
    this.execution = new Execution({
      ...session.settings,
      signal: either,
      onProgress: (progress) => {
        if (progress.elapsedMs < PROGRESS_AFTER_MS) return;
        this.progress ??= host ? host.progress() : terminalProgress();
        this.progress?.update(progress);
      },
    });
  }

  /** With `mayStop`, for a reader that may not want all the rows. */
  async physicalPlan(mayStop = false): Promise<PhysicalPlan> {
    const { plan, statistics } = await optimizeByStatistics(this.plan);
    return planPhysically(plan, this.settings, mayStop, statistics);
  }

  /** What a sink makes of the rows, on any thread, in order. */
  async *outputs<Setup, Out extends Output>(
    sink: Routine<Setup, Sinks<Out>>,
    setup: Setup,
    mayStop = false,
  ): AsyncGenerator<Out, void, undefined> {
    try {
      yield* this.execution.run(await this.physicalPlan(mayStop), sink, setup);
    } finally {
      this.progress?.close();
    }
  }

  async *stream(mayStop = false): BatchStream {
    for await (const { batch } of this.outputs(batchSink, null, mayStop)) yield batch;
  }

  /** The rows, for a file's writer. `check` throws if a batch may not be written. */
  forWriter(check?: (batch: Batch) => void): Omit<Written, "fields"> {
    async function* checked(batches: BatchStream): BatchStream {
      for await (const batch of batches) yield (check?.(batch), batch);
    }
    return {
      batches: checked(this.stream()),
      makeCalls: (calls) => this.execution.makeCalls(calls),
    };
  }

  async *streamArrow(schema: Schema): AsyncGenerator<RecordBatch, void, undefined> {
    for await (const { length, columns } of this.outputs(arrowSink, null, true))
      yield recordBatchOf(schema, length, columns);
  }

  async collect(): Promise<Batch[]> {
    const batches: Batch[] = [];
    for await (const { batch } of this.kept(batchSink)) batches.push(batch);
    return batches;
  }

  async collectArrow(schema: Schema): Promise<RecordBatch[]> {
    const batches: RecordBatch[] = [];
    for await (const { length, columns } of this.kept(arrowSink))
      batches.push(recordBatchOf(schema, length, columns));
    return batches;
  }

  /** Every batch, stored to be queried again. */
  async store(): Promise<Batch[]> {
    const table = new TableBuilder();
    for await (const { batch } of this.kept(batchSink)) table.add(batch);
    return table.finish();
  }

  /** What is kept must fit in the memory limit. Operators make room for it by spilling. */
  private async *kept<Out extends Output>(sink: Routine<null, Sinks<Out>>): AsyncGenerator<Out> {
    const memory = new Reservation(openAccount("Collecting the result", this.settings.memoryLimit));
    for await (const output of this.outputs(sink, null)) {
      memory.grow(output.bytes ?? 0);
      yield output;
    }
  }
}
