import { type Batch, numberColumn } from "../../columns/column.js";
import { typeOf } from "../../expr/node.js";
import type { AggregatePlan } from "../../plan/plan.js";
import type { Physical } from "../../planner/physical-plan.js";
import { INT64 } from "../../types/data-type.js";
import {
  type BatchStream,
  BLOCKING_ROWS,
  type OperatorContext,
  type Pipeline,
  type Pipelines,
} from "../context.js";
import { runPipeline, type RunOptions, streamOf, withStep } from "../pipeline.js";
import { inPositionOrder } from "../sort/ranges.js";
import { keyed } from "../steps.js";
import type { RowStore } from "../store/row-store.js";
import { hashRounds } from "../store/split.js";
import { Combiner } from "./combiner.js";
import { GroupTable } from "./group-table.js";
import { Grouping } from "./grouping.js";
import { partitionAggregator } from "./partitions.js";
import { MAX_RUN_GROUPS, ROWS_A_GROUP, sampleOf } from "./runs.js";
import { aggregateSink, type SetSetup } from "./sink.js";

/** A guess at a stored row's size, for choosing how many partitions to start with. */
const BYTES_A_COLUMN = 12;
/** Even a preferred table is given up at this many tasks' rows, since it grows in steps that cannot pause. */
const ONE_TABLE_TASKS = 128;

/** The input with its keys as columns, and the aggregation of that. */
export function groupingOf(
  node: AggregatePlan,
  input: Pipelines,
  context: OperatorContext,
): [Pipelines, Grouping] {
  const { step, positions, layout } = keyed(node.keys, node.input, node, context);
  const spec = {
    layout,
    keys: positions,
    keyTypes: node.keys.map(typeOf),
    aggregates: node.aggregates,
    sets: node.groupingSets ?? [[...node.keys.keys()]],
    namesSets: node.groupingSets !== null,
  };
  return [withStep(input, step), new Grouping(spec, context)];
}

/** Groups come out in order of first appearance, one grouping set after another, unless the plan waives that. */
export async function* runAggregate(
  plan: Physical<"aggregate">,
  context: OperatorContext,
): Pipelines {
  const [input, grouping] = groupingOf(plan.node, context.open(plan.inputs[0]), context);
  const aggregation = new Aggregation(plan, grouping, context);
  const early = aggregation.consume(input);
  if (plan.givesEarly) yield streamOf(early, plan.rows, context);
  else await early.next();
  yield* aggregation.results();
}

class Aggregation {
  private readonly combiners: Combiner[];
  /** How many groups, and how many of the table's batches of them, have gone out ahead of the end. */
  private given = { groups: 0, batches: 0 };

  constructor(
    private readonly plan: Physical<"aggregate">,
    private readonly grouping: Grouping,
    private readonly context: OperatorContext,
  ) {
    const { rows } = plan.inputs[0];
    const taskRows = context.sizes.taskRows * (plan.prefersOneTable ? ONE_TABLE_TASKS : 1);
    const options = {
      isMergeable: plan.states.canSave,
      // Other states take long to move.
      maxGroups: taskRows * (plan.states.haveColumns ? 2 : 0.25),
      maxWaitingRows: taskRows,
      numbersRows: plan.order !== "any",
      input: { rows, bytes: rows * grouping.spec.layout.length * BYTES_A_COLUMN },
    };
    this.combiners = grouping.spec.sets.map(
      (_, set) => new Combiner(grouping, set, options, context),
    );
  }

  /** Takes all the input. If the plan says so, it gives each new group at once, while they fit in one table. */
  async *consume(input: Pipelines): BatchStream {
    const { plan, context, combiners } = this;
    for await (const pipeline of input) {
      const { method, seed, options, observe } = await this.prepare(pipeline);
      const setup = {
        spec: this.grouping.spec,
        sets: combiners.map((combiner, set) => ({
          ...combiner.writers,
          seed,
          method: this.methodFor(set, method),
        })),
        maxGroups: MAX_RUN_GROUPS,
        maxBytes: context.sizes.taskBytes * 2,
        trialRows: context.sizes.blockRows * 4,
        blockRows: context.sizes.blockRows,
      };
      const sink = context.stage(aggregateSink, setup, { evaluates: plan.node });
      for await (const output of runPipeline(pipeline, sink, context, {
        ...options,
        mayStop: plan.givesEarly,
      })) {
        context.timed(() => combiners[output.set].accept(output));
        if (output.kind === "partial") observe?.(output.partial.keys.length, output.rows);
        if (plan.givesEarly) yield* this.newGroups();
      }
    }
  }

  async *results(): Pipelines {
    for (const combiner of this.combiners) {
      const groups = await combiner.finish();
      if (!(groups instanceof GroupTable)) yield* this.fromPartitions(combiner.set, groups);
      else if (!this.plan.givesEarly)
        yield streamOf(this.fromTable(combiner.set, groups), groups.size, this.context);
      combiner.release();
    }
  }

  /** A set without keys has one group, so its states need not be columns. */
  private methodFor(set: number, method: SetSetup["method"]): SetSetup["method"] {
    const { canSave, areExact } = this.plan.states;
    return method === "rows" && canSave && areExact && this.grouping.spec.sets[set].length === 0
      ? "runs"
      : method;
  }

  /** Chooses how a pipeline's tasks take their rows, which may take a sample of them. */
  private async prepare(pipeline: Pipeline): Promise<{
    method: SetSetup["method"];
    seed?: Batch;
    options?: RunOptions;
    observe?(groups: number, rows: number): void;
  }> {
    const { plan, context, combiners } = this;
    const { scan } = pipeline;
    const isAdaptive = plan.states.areExact && plan.states.haveColumns;
    // A table in memory has a small first piece, so a sample of it costs little.
    const samples =
      scan &&
      plan.addsByPiece &&
      !plan.givesEarly &&
      (!isAdaptive || scan.rowsPerPiece !== undefined);
    if (samples) {
      const { table, batches, groups, runs } = await sampleOf(
        pipeline,
        scan,
        this.grouping,
        context,
      );
      const [combiner] = combiners;
      if (runs || isAdaptive) {
        if (table.size > 0) context.timed(() => combiner.adopt(table));
        const options = runs && {
          tasksPerSink: () => runs.piecesPerRun,
          batchSize: runs.batchSize,
        };
        return { method: isAdaptive ? "adaptive" : "runs", seed: runs?.seed, options };
      }
      combiner.expect(groups);
      for (const batch of batches) context.timed(() => combiner.addRows(batch));
    }
    if (!isAdaptive) return { method: "rows" };
    // Tasks grow until they have many rows for each group that must be merged, while enough are left to share.
    let [tasks, firstRows] = [1, 0];
    const observe = (groups: number, rows: number): void => {
      firstRows ||= rows;
      const wanted = Math.min(groups * ROWS_A_GROUP, pipeline.rows / (context.threads * 6));
      tasks = Math.max(tasks, Math.floor(wanted / Math.max(firstRows, context.sizes.blockRows)));
    };
    return { method: "adaptive", options: { tasksPerSink: () => tasks }, observe };
  }

  private *newGroups(): Generator<Batch> {
    const firsts = this.combiners[0].table?.firsts ?? [];
    for (const { given } = this; given.batches < firsts.length; given.batches++) {
      given.groups += firsts[given.batches].length;
      yield firsts[given.batches];
    }
  }

  private async *fromTable(set: number, table: GroupTable): BatchStream {
    let next = 0;
    for await (const { length, columns } of this.grouping.results(set, table)) {
      const positions =
        this.plan.order === "numbered"
          ? [
              numberColumn(
                INT64,
                new Float64Array(length).map(() => next++),
              ),
            ]
          : [];
      yield { length, columns: [...columns, ...positions] };
    }
  }

  private fromPartitions(set: number, stores: [RowStore, RowStore]): Pipelines {
    const { plan, context } = this;
    const shared = {
      spec: this.grouping.spec,
      set,
      isNumbered: plan.order !== "any",
      firstWanted: this.given.groups,
      account: context.account,
    };
    const count = stores[1].nextPosition;
    async function* aggregated(): Pipelines {
      for await (const round of hashRounds(stores, 2, context)) {
        const [states, rows] = round.stores.map((store) => store.stored);
        const source = context.stage(
          partitionAggregator,
          { ...shared, states, rows },
          { evaluates: plan.node },
        );
        const blocks = !plan.states.canSave && round.rows > round.spans.length * BLOCKING_ROWS * 4;
        yield { source, tasks: round.spans.values(), steps: [], rows: round.rows, blocks };
      }
    }
    return plan.order === "first appearance"
      ? inPositionOrder(aggregated(), plan.columns.length, count, context)
      : aggregated();
  }
}
