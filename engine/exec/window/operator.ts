import type { Layout } from "../../expr/compile.js";
import type { WindowNode } from "../../expr/node.js";
import { idsOf } from "../../plan/plan.js";
import type { Physical } from "../../planner/physical-plan.js";
import { selectRows } from "../../columns/rows.js";
import { slice, sliceBatch } from "../../columns/take.js";
import { BLOCKING_ROWS, type OperatorContext, type Pipelines, type Source } from "../context.js";
import { type Account, Reservation } from "../memory.js";
import { Routine } from "../parallel/stage.js";
import { withStep } from "../pipeline.js";
import { inPositionOrder, readWhole } from "../sort/ranges.js";
import { keyed } from "../steps.js";
import type { Span, Stored } from "../store/blocks.js";
import { SINGLE } from "../store/partitioning.js";
import { RowStore } from "../store/row-store.js";
import { rangeRounds } from "../store/split.js";
import { PARTITION_ORDER } from "./arrangement.js";
import { evaluateWindows } from "./evaluate.js";

interface Setup {
  readonly stored: Stored;
  readonly layout: Layout;
  /** How many of the stored columns are the input's own. */
  readonly width: number;
  readonly partitionKeys: readonly number[];
  readonly windows: readonly WindowNode[];
  /** Which of the windows the rows come out sorted by; -1 leaves them as they were stored. */
  readonly leading: number;
  readonly isSorted: boolean;
  readonly givesPositions: boolean;
  readonly account: Account;
}

/** Windows that share their partitions. Those are divided into ranges, and each range is evaluated alone. */
export async function* runWindow(plan: Physical<"window">, context: OperatorContext): Pipelines {
  const { node, leading, isSorted } = plan;
  const { step, positions, layout } = keyed(node.windows[0].partitionBy, node.input, node, context);
  const restores = plan.order === "input" && positions.length > 0;
  const store = await new RowStore(context, SINGLE, restores).fill(
    withStep(context.open(plan.inputs[0]), step),
  );
  const { rows, bytes } = store.sizeOf(store.all);
  const givesPositions =
    restores && (rows > context.sizes.taskRows || bytes > context.sizes.taskBytes);
  const width = idsOf(node.input).length;
  const shared = {
    layout,
    width,
    partitionKeys: positions,
    windows: node.windows,
    leading,
    isSorted,
    givesPositions,
  };

  async function* evaluated(): Pipelines {
    const ordering = {
      keys: positions,
      orders: positions.map(() => PARTITION_ORDER),
      signedZeros: positions.length > 1,
    };
    for await (const round of rangeRounds(store, ordering, context)) {
      const setup = { ...shared, stored: round.stores[0].stored, account: context.account };
      const source = context.stage(windowEvaluator, setup, { evaluates: node });
      yield {
        source,
        tasks: round.spans.values(),
        steps: [],
        rows: round.rows,
        blocks: round.isOversized && round.rows > BLOCKING_ROWS,
      };
    }
  }
  yield* givesPositions
    ? inPositionOrder(evaluated(), node.columns.length, rows, context)
    : evaluated();
}

export const windowEvaluator = new Routine(
  import.meta.url,
  "windowEvaluator",
  (setup: Setup, context): Source<Span> =>
    async function* (span) {
      const memory = new Reservation(setup.account);
      try {
        const all = readWhole(setup.stored, span, memory);
        const { order, results } = await evaluateWindows(all, setup, { ...context, memory });
        for (let start = 0; start < all.length; start += context.batchSize) {
          const end = Math.min(start + context.batchSize, all.length);
          const { columns } = order
            ? selectRows(all, order.subarray(start, end))
            : sliceBatch(all, start, end);
          const added = results.map((column) => slice(column, start, end));
          const position = setup.givesPositions ? columns.slice(-1) : [];
          yield {
            length: end - start,
            columns: [...columns.slice(0, setup.width), ...added, ...position],
          };
        }
      } finally {
        memory.resize(0);
      }
    },
);
