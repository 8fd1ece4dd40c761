import type { RecordBatch, Schema } from "apache-arrow";
import { currentHost, type ProgressView } from "../../renderers/host.js";
import { terminalProgress } from "../../renderers/progress.js";
import { type Batch, totalByteSize } from "../columns/column.js";
import { TableBuilder } from "../columns/table-builder.js";
import { toArrowBatch } from "../convert/to-arrow.js";
import type { BatchStream } from "../exec/context.js";
import { Execution } from "../exec/execution.js";
import { optimize, optimizeByStatistics } from "../optimizer/index.js";
import type { Plan } from "../plan/plan.js";
import { delegate } from "./remote.js";
import type { Session } from "./session.js";

const PROGRESS_AFTER_MS = 1000;

/** One run of a plan in a session. It stops when `signal` aborts, or when its cell is stopped. */
export class Query {
  /** Once the query has started, without what statistics have answered. */
  plan: Plan;
  readonly execution: Execution;
  private progress: ProgressView | undefined;
  /** Held here because `AbortSignal.any` does not keep a timeout's signal from being collected. */
  private readonly signals: AbortSignal[];

  constructor(session: Session, plan: Plan, signal?: AbortSignal) {
    const host = currentHost();
    this.signals = [signal, host?.signal].filter((each) => each !== undefined);
    this.plan = delegate(optimize(plan, session.settings), session.settings);
    this.execution = new Execution({
      ...session.settings,
      signal: AbortSignal.any(this.signals),
      onProgress: (progress) => {
        if (progress.elapsedMs < PROGRESS_AFTER_MS) return;
        this.progress ??= host ? host.progress() : terminalProgress();
        this.progress?.update(progress);
      },
    });
  }

  async *stream(forArrow = false): BatchStream {
    try {
      this.plan = await optimizeByStatistics(this.plan);
      yield* this.execution.run(this.plan, undefined, forArrow);
    } finally {
      this.progress?.close();
    }
  }

  async collect(): Promise<Batch[]> {
    const batches: Batch[] = [];
    await this.keep((batch) => batches.push(batch));
    return batches;
  }

  async collectArrow(schema: Schema): Promise<RecordBatch[]> {
    const batches: RecordBatch[] = [];
    await this.keep((batch) => batches.push(toArrowBatch(schema, batch)), true);
    return batches;
  }

  /** Every batch, stored to be queried again. */
  async store(): Promise<Batch[]> {
    const table = new TableBuilder();
    await this.keep((batch) => table.add(batch));
    return table.finish();
  }

  /** What is kept counts against the memory limit. */
  private async keep(add: (batch: Batch) => void, forArrow = false): Promise<void> {
    const memory = this.execution.budget.reserve("Collecting the result");
    for await (const batch of this.stream(forArrow)) {
      memory.grow(totalByteSize(batch.columns));
      add(batch);
    }
  }
}
