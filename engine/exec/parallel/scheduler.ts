import { weigh } from "../../columns/shared-memory.js";
import { receive } from "../../columns/shipping.js";
import type { OperatorContext } from "../context.js";
import { Crew } from "./crew.js";
import { gatherParts, type Lane, type LaneSpec, type Part, type Reply, tryClaim } from "./lane.js";
import { workers } from "./workers.js";

/** Work must have taken this long before it is worth starting a thread for; or waking one. */
const START_AFTER_MS = 15;
const WAKE_AFTER_MS = 1;

interface Entry<Task> {
  readonly task: Task;
  readonly claim: Int32Array;
  /** Undefined until a thread has run the task, and null if it must be run again in its turn. */
  parts?: Part[] | null;
}

export interface Work<Task> {
  readonly tasks: AsyncIterator<Task> | Iterator<Task>;
  /** This thread's lane. */
  readonly lane: Lane<Task>;
  /** How a worker makes its own; null if none may. Asked at most once. */
  spec(): LaneSpec | null;
  /** When the work began, by `performance.now()`. */
  readonly started: number;
}

/**
 * The parts of all the tasks, in the tasks' order. Tasks a little ahead are offered to workers, and
 * this thread takes any that no worker has, so it never waits for one to start.
 */
export async function* inTaskOrder<Task>(
  work: Work<Task>,
  context: OperatorContext,
): AsyncGenerator<Part> {
  const { tasks, lane, started } = work;
  const isEarly = (): boolean =>
    performance.now() - started < (workers.length > 0 ? WAKE_AFTER_MS : START_AFTER_MS);
  let spec: LaneSpec | null | undefined = context.threads > 1 ? undefined : null;
  for (let next; !(next = await tasks.next()).done;) {
    if (spec === undefined && !isEarly()) spec = work.spec();
    if (spec) return yield* new Queue(work, spec, context).run(next.value);
    yield* lane.run(next.value);
  }
}

class Queue<Task> {
  private readonly entries: Entry<Task>[] = [];
  /** The number of the first entry. */
  private first = 0;
  /** Set once there are no more tasks. An error from their source waits for its turn. */
  private end: { error?: unknown } | undefined;
  private readonly crew: Crew;

  constructor(
    private readonly work: Work<Task>,
    spec: LaneSpec,
    private readonly context: OperatorContext,
  ) {
    this.crew = new Crew(spec, context.threads - 1, context.signal, (reply) => this.accept(reply));
  }

  async *run(firstTask: Task): AsyncGenerator<Part> {
    const { entries, crew, context } = this;
    const { lane } = this.work;
    try {
      for (this.add(firstTask); await this.fill();) {
        await context.pause();
        crew.poll();
        const [head] = entries;
        if (head.parts === undefined && tryClaim(head.claim)) head.parts = null;
        if (head.parts !== undefined) {
          entries.shift();
          this.first++;
          yield* head.parts ?? lane.run(head.task);
          continue;
        }
        const free = entries.find((entry) => tryClaim(entry.claim));
        if (free) free.parts = await gatherParts(lane, free.task);
        else await crew.wait();
      }
      if (this.end && "error" in this.end) throw this.end.error;
    } finally {
      crew.close();
    }
  }

  /** Keeps enough tasks ahead that no thread runs dry, and says whether any is left. */
  private async fill(): Promise<boolean> {
    while (!this.end && this.entries.length < this.context.threads * 2 + 2) {
      let next: IteratorResult<Task>;
      try {
        next = await this.work.tasks.next();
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
    this.crew.offer({ number: this.first + this.entries.length, task, claim });
    this.entries.push({ task, claim });
  }

  private accept({ number, shipment, extras, rowsRead }: Reply): void {
    this.context.countRead(rowsRead);
    if (shipment) weigh(shipment.buffer, shipment.buffer.byteLength);
    this.entries[number - this.first].parts =
      shipment && receive(shipment.batches).map((batch, k) => ({ batch, extra: extras[k] }));
  }
}
