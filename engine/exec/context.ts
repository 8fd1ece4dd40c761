import { type Batch, totalByteSize } from "../columns/column.js";
import { concatBatches } from "../columns/combine.js";
import type { EvaluationContext } from "../functions/definition.js";
import type { Plan } from "../plan/plan.js";
import type { Reservation } from "./memory.js";

export type BatchStream = AsyncGenerator<Batch, void, undefined>;

/** The work of an operator that needs only one batch at a time, and so can run on any thread. */
export type Step = (batch: Batch) => Iterable<Batch>;

export interface StepContext extends EvaluationContext {
  readonly batchSize: number;
}

export interface OperatorMetrics {
  rows: number;
  /** Includes the time of its inputs. */
  milliseconds: number;
}

/** What an operator is given for one run. */
export interface OperatorContext extends StepContext {
  readonly threads: number;
  readonly spillDirectory: string | null;
  readonly signal: AbortSignal;
  /** This operator's share of the memory limit; it is given back when the operator ends. */
  readonly memory: Reservation;
  /** The last round of each recursive query that is running, by name. */
  readonly rounds: ReadonlyMap<string, readonly Batch[]>;
  /** Runs an input. None of its batches is empty. */
  run(input: Plan, rounds?: ReadonlyMap<string, readonly Batch[]>): BatchStream;
  /** For long work between batches: lets the event loop turn, and throws if the query was stopped. */
  pause(): Promise<void>;
  countRead(rows: number): void;
  /** For an operator that carries out its inputs itself: their metrics, and shares of the limit. */
  metricsOf(plan: Plan): OperatorMetrics;
  reserve(operator: string): Reservation;
}

export async function* runStep(step: Step, input: Plan, context: OperatorContext): BatchStream {
  for await (const batch of context.run(input)) yield* step(batch);
}

/** All of an input's rows as one batch, counted against the operator's memory. */
export async function materialize(
  input: Plan,
  context: OperatorContext,
  memory = context.memory,
): Promise<Batch> {
  const batches: Batch[] = [];
  for await (const batch of context.run(input)) {
    memory.grow(totalByteSize(batch.columns));
    batches.push(batch);
  }
  return concatBatches(
    input.columns.map((column) => column.type),
    batches,
  );
}
