import { marshal, unmarshal } from "./marshal.js";
import { workers } from "./pool.js";
import { type Output, type Reply, runAhead, type Runner, tryClaim } from "./protocol.js";
import { openStage, type Stage, type ThreadContext } from "./stage.js";
import { Team } from "./team.js";

/** Work of unknown size must have taken this long before it is worth starting a thread for; or waking one. */
const START_AFTER_MS = 15;
const WAKE_AFTER_MS = 1;
/** A task that gives more than this is run in its turn, where its outputs can stream. */
const MAX_OUTPUT_BYTES = 2 ** 28;

export type Tasks<Task> = AsyncIterator<Task> | Iterator<Task>;

export interface Job<Task, Out extends Output> {
  readonly runner: Stage<Runner<Task, Out>>;
  readonly tasks: Tasks<Task>;
  /** When to call for other threads. */
  readonly help: "at once" | "if slow" | "never";
  /** The tasks have steps too long for the event loop to wait on, so a further worker takes this thread's part. */
  readonly blocks?: boolean;
  /** How many tasks may be in hand at a time. */
  readonly depth?: number;
}

export interface SchedulerContext extends ThreadContext {
  readonly threads: number;
  readonly memoryLimit: number;
  readonly signal: AbortSignal;
  /** Notes time that this thread spent on tasks that another could have taken. */
  countParallel(milliseconds: number): void;
}

/** The outputs of all the tasks, in the tasks' order, whichever threads run them. */
export async function* runJob<Task, Out extends Output>(
  job: Job<Task, Out>,
  context: SchedulerContext,
): AsyncGenerator<Out, void, undefined> {
  const run = openStage(job.runner, context);
  const started = performance.now();
  const isSlow = (): boolean =>
    performance.now() - started > (workers.length > 0 ? WAKE_AFTER_MS : START_AFTER_MS);
  const canShare = job.help !== "never";
  let [number, busy] = [0, 0];
  for (let next; !(next = await job.tasks.next()).done; number++) {
    if (canShare && context.threads > 1 && (job.help === "at once" || isSlow() || job.blocks))
      return yield* new Queue(job, run, number, context).outputs(next.value);
    let resumed = performance.now();
    for await (const output of run(next.value, number)) {
      busy += performance.now() - resumed;
      yield output;
      resumed = performance.now();
    }
    busy += performance.now() - resumed;
  }
  if (canShare && number > 1) context.countParallel(busy);
}

/** Runs tasks that give nothing, or whose outputs are wanted all together. */
export async function finishJob<Task, Out extends Output>(
  job: Job<Task, Out>,
  context: SchedulerContext,
): Promise<Out[]> {
  const outputs: Out[] = [];
  for await (const output of runJob(job, context)) outputs.push(output);
  return outputs;
}

interface Entry<Task, Out> {
  readonly number: number;
  readonly task: Task;
  readonly claim: Int32Array;
  isOffered: boolean;
  /** Undefined until a thread has run the task, and null if it must be run again in its turn. */
  outputs?: Out[] | null;
}

/**
 * Tasks a little ahead are offered to workers, and this thread takes any that no worker has, so it
 * never waits for one to start.
 */
export class Queue<Task, Out extends Output> {
  private readonly entries: Entry<Task, Out>[] = [];
  /** Set once there are no more tasks. An error from their source waits for its turn. */
  private end: { error?: unknown } | undefined;
  private team: Team | undefined;
  private readonly depth: number;
  private readonly maxOutputBytes: number;

  constructor(
    private readonly job: Job<Task, Out>,
    private readonly run: Runner<Task, Out>,
    private nextNumber: number,
    private readonly context: SchedulerContext,
  ) {
    this.depth = job.depth ?? context.threads * 3;
    this.maxOutputBytes = Math.min(MAX_OUTPUT_BYTES, context.memoryLimit / (this.depth * 2));
  }

  async *outputs(firstTask: Task): AsyncGenerator<Out, void, undefined> {
    const { entries, context, run } = this;
    try {
      for (this.add(firstTask); await this.fill();) {
        await context.pause();
        this.team?.poll();
        const [head] = entries;
        if (head.outputs === undefined && this.claim(head)) head.outputs = null;
        if (head.outputs !== undefined) {
          entries.shift();
          yield* head.outputs ?? run(head.task, head.number);
          continue;
        }
        const free = entries.find((entry) => entry.outputs === undefined && this.claim(entry));
        if (free)
          free.outputs = await runAhead(() => run(free.task, free.number), this.maxOutputBytes);
        else await this.team?.wait();
      }
      if (this.end && "error" in this.end) throw this.end.error;
    } finally {
      this.team?.close();
    }
  }

  /** Whether this thread is to run the task. */
  claim(entry: Entry<Task, Out>): boolean {
    if ((entry.isOffered && this.job.blocks) || !tryClaim(entry.claim)) return false;
    this.team?.settle(entry.number);
    return true;
  }

  /** Keeps enough tasks ahead that no thread runs dry, and says whether any is left. */
  private async fill(): Promise<boolean> {
    while (!this.end && this.entries.length < this.depth) {
      let next: IteratorResult<Task>;
      try {
        next = await this.job.tasks.next();
      } catch (error) {
        this.end = { error };
        break;
      }
      if (next.done) this.end = {};
      else this.add(next.value);
    }
    return this.entries.length > 0;
  }

  private add(task: Task): void {
    const claim = new Int32Array(new SharedArrayBuffer(4));
    const entry = { number: this.nextNumber++, task, claim, isOffered: false };
    // This thread is about to take the first, so a job of one task calls for nobody.
    if (this.entries.push(entry) === 1 && !this.team && !this.job.blocks) return;
    const team = (this.team ??= this.gatherTeam());
    if (team.size === 0) return;
    team.offer({ number: entry.number, task: marshal(task), claim });
    entry.isOffered = true;
  }

  private gatherTeam(): Team {
    const { threads, signal, memoryLimit, batchSize, timeZone, now } = this.context;
    const context = { batchSize, timeZone, now, thread: 0 };
    const options = {
      workers: this.job.blocks ? threads : threads - 1,
      signal,
      memoryLimit,
      context,
      maxOutputBytes: this.maxOutputBytes,
    };
    return new Team(this.job.runner, options, (reply) => this.accept(reply));
  }

  private accept({ number, outputs }: Reply): void {
    this.team?.settle(number);
    this.entries[number - this.entries[0].number].outputs = outputs && unmarshal<Out[]>(outputs);
  }
}
