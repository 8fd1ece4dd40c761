import { type Batch, totalByteSize } from "../columns/column.js";
import { concatBatches } from "../columns/combine.js";
import type { EvaluationContext } from "../functions/definition.js";
import type { Plan } from "../plan/plan.js";
import type { Reservation } from "./memory.js";

export type BatchStream = AsyncGenerator<Batch, void, undefined>;

/** What an operator is given for one run. */
export interface OperatorContext extends EvaluationContext {
  readonly batchSize: number;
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
}

/** All of an input's rows as one batch, counted against the operator's memory. */
export async function materialize(input: Plan, context: OperatorContext): Promise<Batch> {
  const batches: Batch[] = [];
  for await (const batch of context.run(input)) {
    context.memory.grow(totalByteSize(batch.columns));
    batches.push(batch);
  }
  return concatBatches(
    input.columns.map((column) => column.type),
    batches,
  );
}
