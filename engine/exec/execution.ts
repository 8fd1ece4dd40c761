import { setImmediate } from "node:timers/promises";
import { keepFreedMemory } from "../columns/allocation.js";
import type { QueryProgress } from "../../renderers/host.js";
import type { Batch } from "../columns/column.js";
import type { Settings } from "../functions/definition.js";
import type { Plan } from "../plan/plan.js";
import type { BatchStream, OperatorContext, OperatorMetrics } from "./context.js";
import { MemoryBudget, type Reservation } from "./memory.js";
import { operatorFor } from "./operators.js";
import { runOnThreads } from "./parallel/pipeline.js";

export interface ExecutionOptions extends Settings {
  readonly batchSize: number;
  readonly memoryLimit: number;
  readonly spillDirectory: string | null;
  readonly threads: number;
  readonly signal: AbortSignal;
  /** Called each time that the query lets the event loop turn. */
  onProgress?(progress: QueryProgress): void;
}

/** The longest that a query keeps the event loop waiting between batches. */
const TIME_SLICE_MS = 20;

/** One run of one plan. */
export class Execution {
  readonly metrics = new Map<Plan, OperatorMetrics>();
  readonly budget: MemoryBudget;
  threads: number;
  private readonly now = Date.now();
  private readonly started = performance.now();
  private lastTurn = this.started;
  private rowsRead = 0;

  constructor(private readonly options: ExecutionOptions) {
    this.budget = new MemoryBudget(options.memoryLimit);
    this.threads = options.threads;
    keepFreedMemory();
  }

  /** With `forArrow`, threads that share the plan's work also begin to convert its rows. */
  async *run(
    plan: Plan,
    rounds: ReadonlyMap<string, readonly Batch[]> = new Map(),
    forArrow = false,
  ): BatchStream {
    // Starting from an empty stack lets plans be deeper than the stack is.
    await this.pause();
    const operator = operatorFor(plan);
    const metrics = this.metricsOf(plan);
    const reservations: Reservation[] = [];
    const context = this.contextFor(operator.name, rounds, reservations);
    try {
      let resumed = performance.now();
      for await (const batch of runOnThreads(plan, context, forArrow) ?? operator.run(context)) {
        metrics.rows += batch.length;
        metrics.milliseconds += performance.now() - resumed;
        if (batch.length > 0) yield batch;
        await this.pause();
        resumed = performance.now();
      }
      metrics.milliseconds += performance.now() - resumed;
    } finally {
      for (const memory of reservations) memory.resize(0);
    }
  }

  private metricsOf(plan: Plan): OperatorMetrics {
    const metrics = this.metrics.get(plan) ?? { rows: 0, milliseconds: 0 };
    this.metrics.set(plan, metrics);
    return metrics;
  }

  private contextFor(
    name: string,
    rounds: OperatorContext["rounds"],
    reservations: Reservation[],
  ): OperatorContext {
    const { timeZone, batchSize, spillDirectory, signal } = this.options;
    const reserve = (operator: string): Reservation =>
      reservations[reservations.push(this.budget.reserve(operator)) - 1];
    return {
      timeZone,
      batchSize,
      spillDirectory,
      threads: this.threads,
      signal,
      rounds,
      now: this.now,
      memory: reserve(name),
      reserve,
      metricsOf: (input) => this.metricsOf(input),
      run: (input, inputRounds = rounds) => this.run(input, inputRounds),
      pause: () => this.pause(),
      countRead: (rows) => void (this.rowsRead += rows),
    };
  }

  private async pause(): Promise<void> {
    const { signal, onProgress } = this.options;
    if (performance.now() - this.lastTurn > TIME_SLICE_MS) {
      onProgress?.({ rowsRead: this.rowsRead, elapsedMs: performance.now() - this.started });
      await setImmediate();
      this.lastTurn = performance.now();
    }
    signal.throwIfAborted();
  }
}
