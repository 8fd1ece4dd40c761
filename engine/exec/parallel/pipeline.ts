import { type Batch, totalByteSize } from "../../columns/column.js";
import { shareBatch, sharePool, shipShared } from "../../columns/shipping.js";
import type { Plan, ScanPlan } from "../../plan/plan.js";
import { MemorySource } from "../../sources/memory.js";
import type { Piece } from "../../sources/table-source.js";
import type { Grouping } from "../aggregate/grouping.js";
import type { BatchStream, OperatorContext, Step } from "../context.js";
import { onlyStreams, streamedSide } from "../join/join.js";
import { buildJoin, joinName } from "../join/operator.js";
import type { LaneSpec, Part } from "./lane.js";
import { PipelineLane, type PipelineSetup, rowStep, type StepPlan } from "./pipeline-lane.js";
import { isPortable, toPortable } from "./portable.js";
import { inTaskOrder } from "./scheduler.js";

/** A smaller source is not worth cutting. */
const MIN_ROWS = 2 ** 16;
/** Steps nest on the stack. Those above this many run as operators of their own. */
const MAX_STEPS = 64;
/** Each thread indexes a join's held rows for itself, which stops paying at about this many. */
const MAX_HELD_ROWS = 2 ** 21;

/** The plan's rows from several threads, if it is a pipeline with work to share. */
export function runOnThreads(plan: Plan, context: OperatorContext): BatchStream | undefined {
  const pipeline = context.threads > 1 ? Pipeline.of(plan, context) : undefined;
  return pipeline?.hasWork() ? pipeline.stream() : undefined;
}

/**
 * A scan in pieces, and the filters, projections and join probes above it. Whether a plan is one
 * never depends on the number of threads, so neither does the way that an aggregate adds it up.
 */
export class Pipeline {
  /** How many rows `firstRows` has given. */
  rowsGiven = 0;
  private readonly held = new Map<Plan, Batch>();
  private started = 0;
  private lane: PipelineLane | undefined;
  private counted = 0;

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
    return !(this.scan.source instanceof MemorySource && this.steps.every(onlyPicks));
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
      for await (const batch of lane.rows(next.value)) {
        this.rowsGiven += batch.length;
        yield batch;
      }
    }
  }

  /** The rows of the pieces that are left. */
  async *rows(): BatchStream {
    for await (const { batch } of this.parts()) yield batch;
  }

  /** The pieces that are left; with `grouping`, each as its groups and their partial states. */
  async *parts(grouping?: Grouping): AsyncGenerator<Part> {
    const lane = await this.open();
    lane.grouping = grouping;
    const spec = (): LaneSpec | null => (grouping || this.hasWork() ? this.spec(grouping) : null);
    yield* inTaskOrder({ tasks: this.pieces, lane, spec, started: this.started }, this.context);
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

  private spec(grouping: Grouping | undefined): LaneSpec | null {
    const held = [...this.held.values()];
    if (held.some((batch) => batch.length > MAX_HELD_ROWS)) return null;
    const { batchSize, timeZone, now } = this.context;
    const steps = this.steps.map((plan) => {
      const rows = this.held.get(plan);
      return { plan: toPortable(plan), held: rows && shipShared(shareBatch(rows, sharePool)) };
    });
    const aggregate = grouping && toPortable(grouping.plan);
    return {
      module: new URL("./pipeline-lane.js", import.meta.url).href,
      setup: { batchSize, timeZone, now, steps, aggregate } satisfies PipelineSetup,
      sharedBytes: totalByteSize(held.flatMap((batch) => batch.columns)),
    };
  }
}

function isStep(plan: Plan): plan is StepPlan {
  return (
    plan.kind === "filter" || plan.kind === "project" || (plan.kind === "join" && onlyStreams(plan))
  );
}
