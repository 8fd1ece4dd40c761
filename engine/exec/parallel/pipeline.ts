import { type Batch, totalByteSize } from "../../columns/column.js";
import { shareBatch, sharePool, type ShippedBatch, shipShared } from "../../columns/shipping.js";
import type { Plan, ScanPlan } from "../../plan/plan.js";
import { MemorySource } from "../../tables/memory.js";
import type { Piece } from "../../tables/table-source.js";
import type { BatchStream, OperatorContext, Step } from "../context.js";
import { onlyStreams, streamedSide } from "../join/join.js";
import { buildJoin, joinName } from "../join/operator.js";
import type { LaneSpec, Part } from "./lane.js";
import {
  type PartialAggregation,
  PipelineLane,
  type PipelineSetup,
  rowStep,
  type StepPlan,
} from "./pipeline-lane.js";
import { isPortable, toPortable } from "./portable.js";
import { inTaskOrder } from "./scheduler.js";

/** A smaller source is not worth cutting. */
const MIN_ROWS = 2 ** 16;
/** Steps nest on the stack. Those above this many run as operators of their own. */
const MAX_STEPS = 64;
/** Each thread indexes a join's held rows for itself. Past this many, that pays only if as many stream by. */
const MAX_HELD_ROWS = 2 ** 21;

/** The plan's rows from several threads, if it is a pipeline with work to share. */
export function runOnThreads(
  plan: Plan,
  context: OperatorContext,
  forArrow: boolean,
): BatchStream | undefined {
  const pipeline = context.threads > 1 ? Pipeline.of(plan, context) : undefined;
  if (pipeline) pipeline.forArrow = forArrow;
  return pipeline?.hasWork() ? pipeline.stream() : undefined;
}

/**
 * A scan in pieces, and the filters, projections and join probes above it. Whether a plan is one
 * never depends on the number of threads, so neither does the way that an aggregate adds it up.
 */
export class Pipeline {
  /** How many rows `firstRows` has given. */
  rowsGiven = 0;
  /** Whether `rows` come in Arrow's layout. */
  forArrow = false;
  private readonly held = new Map<Plan, Batch>();
  private started = 0;
  private lane: PipelineLane | undefined;
  private counted = 0;
  private piecesRead = 0;

  private constructor(
    private readonly scan: ScanPlan,
    /** From the scan up. */
    private readonly steps: readonly StepPlan[],
    private pieces: AsyncIterator<Piece> | Iterator<Piece>,
    private readonly context: OperatorContext,
  ) {}

  static of(root: Plan, context: OperatorContext): Pipeline | undefined {
    const steps: StepPlan[] = [];
    let plan = root;
    while (isStep(plan) && steps.length < MAX_STEPS) {
      steps.unshift(plan);
      plan = plan.kind === "join" ? plan[streamedSide(plan)] : plan.input;
    }
    if (plan.kind !== "scan" || plan.limit !== null) return undefined;
    const { source, projection, filters } = plan;
    if ((source.estimatedRows ?? 0) < MIN_ROWS || !steps.every(isPortable)) return undefined;
    const { batchSize, signal } = context;
    const pieces = source.pieces?.({ projection, filters, limit: null, batchSize, signal });
    if (!pieces) return undefined;
    const iterator =
      Symbol.asyncIterator in pieces ? pieces[Symbol.asyncIterator]() : pieces[Symbol.iterator]();
    return new Pipeline(plan, steps, iterator, context);
  }

  /** Picking columns of a table in memory is none. */
  hasWork(): boolean {
    const onlyPicks = (step: StepPlan): boolean =>
      step.kind === "project" && step.exprs.every((expr) => expr.kind === "ref");
    return (
      this.forArrow || !(this.scan.source instanceof MemorySource && this.steps.every(onlyPicks))
    );
  }

  async *stream(): BatchStream {
    try {
      yield* this.rows();
    } finally {
      await this.close();
    }
  }

  /** The rows of the first pieces, on this thread: at least `count`, unless they are slow to come. */
  async *firstRows(count: number): BatchStream {
    const lane = await this.open();
    while (this.rowsGiven < count && lane.rowsRead < count * 4) {
      const next = await this.pieces.next();
      if (next.done) return;
      this.piecesRead++;
      for await (const batch of lane.rows(next.value)) {
        this.rowsGiven += batch.length;
        yield batch;
      }
    }
  }

  /** About how many rows are still to come, and how many from each piece, going by `firstRows`. */
  outlook(): { rows: number; rowsAPiece: number } {
    const { source } = this.scan;
    const read = Math.max(this.lane?.rowsRead ?? 0, 1);
    const kept = this.rowsGiven / read;
    const rowsAPiece =
      source instanceof MemorySource ? source.batches[0].length : read / this.piecesRead;
    return { rows: ((source.estimatedRows ?? 0) - read) * kept, rowsAPiece: rowsAPiece * kept };
  }

  /** The rows of the pieces that are left. */
  async *rows(): BatchStream {
    for await (const { batch } of this.parts()) yield batch;
  }

  /** The pieces that are left; with `partial`, `piecesATask` at a time, as groups with partial states. */
  async *parts(partial?: PartialAggregation, piecesATask = 1): AsyncGenerator<Part> {
    const lane = await this.open();
    lane.partial = partial;
    lane.forArrow = this.forArrow;
    const spec = (): LaneSpec | null => (partial || this.hasWork() ? this.spec(partial) : null);
    const tasks = this.tasks(piecesATask);
    yield* inTaskOrder({ tasks, lane, spec, started: this.started }, this.context);
  }

  async close(): Promise<void> {
    await this.pieces.return?.();
    let below = 0;
    [this.scan, ...this.steps].forEach((plan, k) => {
      const { rows = 0, milliseconds = 0 } = this.lane?.metrics[k] ?? {};
      if (plan.kind === "join") below += this.context.metricsOf(plan[plan.build]).milliseconds;
      Object.assign(this.context.metricsOf(plan), { rows, milliseconds: (below += milliseconds) });
    });
  }

  private async *tasks(size: number): AsyncGenerator<Piece[]> {
    const task: Piece[] = [];
    try {
      for (let next; !(next = await this.pieces.next()).done;) {
        if (task.push(next.value) === size) yield task.splice(0);
      }
    } catch (error) {
      // An error in an earlier piece comes first.
      if (task.length > 0) yield task;
      throw error;
    }
    if (task.length > 0) yield task;
  }

  private async open(): Promise<PipelineLane> {
    if (this.lane) return this.lane;
    const { context } = this;
    const steps: Step[] = [];
    for (const plan of this.steps.toReversed()) {
      if (plan.kind !== "join") {
        steps.unshift(rowStep(plan, context));
        continue;
      }
      const join = await buildJoin(plan, context, context.reserve(joinName(plan)));
      this.held.set(plan, join.held);
      steps.unshift(join.probe);
      if (!join.isEmpty) continue;
      await this.pieces.return?.();
      this.pieces = [].values();
      break;
    }
    this.started = performance.now();
    const lane: PipelineLane = new PipelineLane(steps, context.batchSize, () => {
      context.countRead(lane.rowsRead - this.counted);
      this.counted = lane.rowsRead;
      return context.pause();
    });
    return (this.lane = lane);
  }

  private spec(partial: PartialAggregation | undefined): LaneSpec | null {
    const held = [...this.held.values()];
    const most = Math.max(MAX_HELD_ROWS, (this.scan.source.estimatedRows ?? 0) * 1.25);
    const sharedBytes = totalByteSize(held.flatMap((batch) => batch.columns));
    if (
      held.some((batch) => batch.length > most) ||
      sharedBytes * this.context.threads > this.context.memory.available()
    )
      return null;
    const { batchSize, timeZone, now } = this.context;
    const ship = (rows: Batch | undefined): ShippedBatch | undefined =>
      rows && shipShared(shareBatch(rows, sharePool));
    const steps = this.steps.map((plan) => ({
      plan: toPortable(plan),
      held: ship(this.held.get(plan)),
    }));
    const aggregate = partial && {
      plan: toPortable(partial.grouping.plan),
      seed: ship(partial.seed),
      batchSize: partial.batchSize,
    };
    return {
      module: new URL("./pipeline-lane.js", import.meta.url).href,
      setup: {
        batchSize,
        timeZone,
        now,
        steps,
        aggregate,
        forArrow: this.forArrow,
      } satisfies PipelineSetup,
      sharedBytes,
    };
  }
}

function isStep(plan: Plan): plan is StepPlan {
  return (
    plan.kind === "filter" || plan.kind === "project" || (plan.kind === "join" && onlyStreams(plan))
  );
}
