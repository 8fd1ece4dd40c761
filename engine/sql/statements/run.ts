import type { Batch } from "../../columns/column.js";
import type { Plan } from "../../plan/plan.js";
import { Query } from "../../session/query.js";
import { UINT64 } from "../../types/data-type.js";
import type { Context } from "../context.js";
import { tableOf } from "../query/values.js";

/** What a statement that does something runs in. */
export interface Run extends Context {
  readonly signal: AbortSignal | undefined;
  /** The statement as it was written. */
  readonly text: string;
}

/** A statement that writes rows, planned but not yet done. */
export interface Write {
  /** The query that it runs, for EXPLAIN. */
  readonly rows: Plan;
  /** Gives the number of rows that it changed. */
  apply(run: Run): Promise<number>;
}

/** All the rows of a plan, ready to be kept. */
export function collect(plan: Plan, { session, signal }: Run): Promise<Batch[]> {
  return new Query(session, plan, signal).store();
}

export function countRows(batches: readonly Batch[]): number {
  return batches.reduce((total, batch) => total + batch.length, 0);
}

/** The result of a statement that writes rows. */
export function rowCount(count: number): Plan {
  return tableOf([{ name: "count", type: UINT64 }], [[count]]);
}

/** The result of a statement that has none. */
export function nothing(): Plan {
  return tableOf([], []);
}
