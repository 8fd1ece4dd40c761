import { inArrowLayout } from "../../columns/arrow-layout.js";
import type { Batch } from "../../columns/column.js";
import { receive, type ShippedBatch } from "../../columns/shipping.js";
import { splitBatch } from "../../columns/take.js";
import type { AggregatePlan, FilterPlan, JoinPlan, ProjectPlan } from "../../plan/plan.js";
import type { Piece, PieceReader } from "../../tables/table-source.js";
import { Grouping } from "../aggregate/grouping.js";
import type { BatchStream, OperatorMetrics, Step, StepContext } from "../context.js";
import { Join } from "../join/join.js";
import { filterStep, projectStep } from "../streaming.js";
import type { Lane, Part } from "./lane.js";
import { fromPortable } from "./portable.js";

export type StepPlan = FilterPlan | ProjectPlan | JoinPlan;

/** How tasks are aggregated apart. */
export interface PartialAggregation {
  readonly grouping: Grouping;
  /** Groups that each task starts with. */
  readonly seed: Batch | undefined;
  readonly batchSize: number;
}

export interface PipelineSetup extends StepContext {
  /** From the scan up. A join comes with the rows of its held side. */
  readonly steps: readonly { readonly plan: StepPlan; readonly held?: ShippedBatch }[];
  readonly aggregate?: {
    readonly plan: AggregatePlan;
    readonly seed?: ShippedBatch;
    readonly batchSize: number;
  };
  readonly forArrow: boolean;
}

export async function openLane(
  setup: PipelineSetup,
  pause: () => Promise<void>,
): Promise<PipelineLane> {
  if (setup.aggregate || setup.steps.length > 0) await import("../../functions/builtins.js");
  const steps = setup.steps.map(({ plan, held }) => {
    const node = fromPortable(plan);
    if (node.kind !== "join") return rowStep(node, setup);
    return new Join(node, receive([held as ShippedBatch])[0], setup).probe;
  });
  const lane = new PipelineLane(steps, setup.batchSize, pause);
  lane.forArrow = setup.forArrow;
  if (setup.aggregate) {
    const { plan, seed, batchSize } = setup.aggregate;
    const grouping = new Grouping(fromPortable(plan), setup);
    lane.partial = { grouping, seed: seed && receive([seed])[0], batchSize };
  }
  return lane;
}

export function rowStep(plan: FilterPlan | ProjectPlan, context: StepContext): Step {
  return plan.kind === "filter" ? filterStep(plan, context) : projectStep(plan, context);
}

/** Reads some pieces of a scan and passes their rows through the steps. */
export class PipelineLane implements Lane<readonly Piece[]> {
  /** If set, a task gives its groups with their partial states, and not its rows. */
  partial: PartialAggregation | undefined;
  forArrow = false;
  /** Of the scan and then of each step, with only its own time. */
  readonly metrics: OperatorMetrics[];

  constructor(
    private readonly steps: readonly Step[],
    private readonly batchSize: number,
    private readonly pause: () => Promise<void>,
  ) {
    this.metrics = [undefined, ...steps].map(() => ({ rows: 0, milliseconds: 0 }));
  }

  get rowsRead(): number {
    return this.metrics[0].rows;
  }

  async *run(pieces: readonly Piece[]): AsyncGenerator<Part> {
    const batches = this.allRows(pieces);
    if (this.partial) return yield* this.partial.grouping.partials(batches, this.partial.seed);
    for await (const batch of batches)
      yield { batch: this.forArrow ? inArrowLayout(batch) : batch };
  }

  async *rows({ reader, input }: Piece): BatchStream {
    const { readPiece } = (await import(reader)) as PieceReader;
    const [scan] = this.metrics;
    let resumed = performance.now();
    for await (const whole of readPiece(input)) {
      scan.rows += whole.length;
      scan.milliseconds += performance.now() - resumed;
      for (const part of splitBatch(whole, this.partial?.batchSize ?? this.batchSize)) {
        for (const batch of this.through(part, 0)) {
          if (batch.length > 0) yield batch;
          await this.pause();
        }
      }
      resumed = performance.now();
    }
  }

  private async *allRows(pieces: readonly Piece[]): BatchStream {
    for (const piece of pieces) yield* this.rows(piece);
  }

  /** Empty batches come out too, as chances to pause. */
  private *through(input: Batch, from: number): Generator<Batch> {
    if (from === this.steps.length || input.length === 0) return yield input;
    const metrics = this.metrics[from + 1];
    let resumed = performance.now();
    for (const batch of this.steps[from](input)) {
      metrics.rows += batch.length;
      metrics.milliseconds += performance.now() - resumed;
      yield* this.through(batch, from + 1);
      resumed = performance.now();
    }
  }
}
