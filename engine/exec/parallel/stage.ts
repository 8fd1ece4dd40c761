import type { Allocate } from "../../columns/allocation.js";
import type { EvaluationContext } from "../../functions/definition.js";

/** What a thread knows of the query that it works for. */
export interface ThreadContext extends EvaluationContext {
  readonly batchSize: number;
  /** 0 is the query's own thread. */
  readonly thread: number;
  /** For arrays that another thread may read. */
  readonly allocate: Allocate;
  /** For long work: lets the event loop turn, and throws if the query was stopped. */
  pause(): Promise<void>;
}

/** Code that any thread can find, as the export `name` of `module`, and set up from plain data. */
export class Routine<Setup, Made> {
  constructor(
    readonly module: string,
    readonly name: string,
    readonly open: (setup: Setup, context: ThreadContext) => Made,
  ) {}
}

/** A routine with its setup. Each thread that opens it gets a compiled copy of its own. */
export interface Stage<Made> {
  readonly routine: Routine<never, Made>;
  readonly setup: unknown;
}

export function stageOf<Setup, Made>(routine: Routine<Setup, Made>, setup: Setup): Stage<Made> {
  return { routine, setup };
}

export function openStage<Made>({ routine, setup }: Stage<Made>, context: ThreadContext): Made {
  return routine.open(setup as never, context);
}
