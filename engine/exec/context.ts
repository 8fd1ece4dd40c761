import type { Batch } from "../columns/column.js";
import type { Rows } from "../columns/rows.js";
import type { Plan } from "../plan/plan.js";
import type { PhysicalPlan, RuntimeFilter } from "../planner/physical-plan.js";
import type { ColumnFilter } from "../tables/table-source.js";
import type { Account } from "./memory.js";
import type { Meter } from "./metrics.js";
import type { Output } from "./parallel/protocol.js";
import type { SchedulerContext, Tasks } from "./parallel/scheduler.js";
import type { Routine, Stage } from "./parallel/stage.js";

export type BatchStream = AsyncGenerator<Batch, void, undefined>;

/** Sorting more rows than this in one step would keep the event loop waiting. */
export const BLOCKING_ROWS = 2 ** 18;

/** Gives the rows of one task. */
export type Source<Task> = (task: Task) => AsyncIterable<Rows> | Iterable<Rows>;

/** Works on one batch at a time. It may give empty ones, as chances to pause. */
export type Step = (rows: Rows) => Iterable<Rows>;

/** Consumes the rows of one task. The query's thread combines the outputs, in order. */
export interface Sink<Out extends Output> {
  add(rows: Rows): Iterable<Out>;
  flush(): Iterable<Out>;
}

/** Gives a sink for the task with this number. */
export type Sinks<Out extends Output> = (number: number) => Sink<Out>;

/** A stage of an operator. */
export interface OperatorStage<Made> extends Stage<Made> {
  /** Takes its time. */
  readonly meter: Meter;
  /** Those of the operators whose output its rows are. */
  readonly rowMeters: readonly Meter[];
  /** False if it calls a function that must stay on the query's thread. */
  readonly isPortable: boolean;
  /** It does so little that other threads could not help. */
  readonly isTrivial: boolean;
}

/** Tasks that any thread can turn into rows, and the streaming steps that those rows go through. */
export interface Pipeline {
  readonly source: OperatorStage<Source<never>>;
  readonly tasks: Tasks<unknown>;
  readonly steps: readonly OperatorStage<Step>[];
  /** About how many rows the source has. */
  readonly rows: number;
  /** The tasks are batches that the query's thread reads, and reading ahead may be slow or endless. */
  readonly isStream?: boolean;
  /** The tasks have steps too long for the event loop to wait on. */
  readonly blocks?: boolean;
  /** Set if the tasks are a table's own pieces. */
  readonly scan?: ScanShape;
}

export interface ScanShape {
  /** For a table in memory. */
  readonly rowsPerPiece: number | undefined;
  rowsRead(): number;
}

/** An operator's rows: its pipelines, one after another. Each is run to its end before the next is asked for. */
export type Pipelines = AsyncGenerator<Pipeline, void, undefined>;

/** What a join has learnt from its build side, for a scan on its probe side. */
export interface KeyFilter {
  /** For each key, tests that all its values pass. */
  readonly tests: readonly (readonly Omit<ColumnFilter, "column">[])[];
  /** A step that drops the rows whose keys, at these positions, have no match. */
  step(positions: readonly number[]): OperatorStage<Step>;
}

/** The sizes that work is cut to. They follow the batch size, so that a small one takes every path on little data. */
export interface Sizes {
  /** A store takes rows this many at a time. */
  readonly blockRows: number;
  /** A task over stored rows should have about this many, which then stay in a core's cache. */
  readonly taskRows: number;
  /** And about this many bytes at most, so that all threads' tasks fit within the memory limit. */
  readonly taskBytes: number;
}

/** What the operators of one run share. */
export interface QueryState {
  readonly keyFilters: Map<RuntimeFilter, KeyFilter>;
  /** Runs a plan that several operators read, once, and keeps what `run` gives until the query ends. */
  once<Kept>(plan: PhysicalPlan, run: (context: OperatorContext) => Promise<Kept>): Promise<Kept>;
}

/** What an operator is given for one run. */
export interface OperatorContext extends SchedulerContext {
  readonly sizes: Sizes;
  readonly spillDirectory: string | null;
  readonly account: Account;
  readonly meter: Meter;
  readonly query: QueryState;
  /** The last round of each recursive query that is running, by name. */
  readonly rounds: ReadonlyMap<string, readonly Batch[]>;
  /** Starts an input. */
  open(input: PhysicalPlan, rounds?: ReadonlyMap<string, readonly Batch[]>): Pipelines;
  /** A stage of this operator, which evaluates the expressions of `evaluates`. */
  stage<Setup, Made>(
    routine: Routine<Setup, Made>,
    setup: Setup,
    traits?: { readonly evaluates?: Plan; readonly isTrivial?: boolean },
  ): OperatorStage<Made>;
  /** Counts work on the query's own thread as this operator's. */
  timed<Result>(work: () => Result): Result;
  /** Runs when the operator ends, or as soon as the query is stopped. */
  defer(cleanUp: () => void): void;
}
