import type { Batch } from "../../columns/column.js";
import { coalesce } from "../../columns/combine.js";
import { columnsAt, type Rows, selectRows } from "../../columns/rows.js";
import { sortedRows } from "../../columns/sort.js";
import type { OperatorContext, Pipelines, Source } from "../context.js";
import { type Account, Reservation } from "../memory.js";
import { Routine } from "../parallel/stage.js";
import { firstColumns, truncate } from "../steps.js";
import { readSpan, type Span, spilledBytes, type Stored } from "../store/blocks.js";
import type { Ordering } from "../store/partitioning.js";
import { RowStore } from "../store/row-store.js";
import { rangeRounds } from "../store/split.js";

/** Row numbers and radix keys, each twice over. */
const SORT_BYTES_A_ROW = 24;
const MAX_POSITION_RANGES = 1024;

/** A store's rows, sorted, and cut to their first `width` columns. Ties keep their order. */
export async function* inOrder(
  store: RowStore,
  ordering: Ordering,
  width: number,
  context: OperatorContext,
): Pipelines {
  for await (const { stores, spans, rows, isOversized } of rangeRounds(store, ordering, context)) {
    if (isOversized) {
      // All its keys are equal.
      yield {
        ...stores[0].read(spans[0]),
        steps: [context.stage(truncate, width, { isTrivial: true })],
      };
      continue;
    }
    const setup = { stored: stores[0].stored, ordering, width, account: context.account };
    yield { source: context.stage(rangeSorter, setup), tasks: spans.values(), steps: [], rows };
  }
}

/**
 * Puts rows back in order after they were worked on by partition. Each has `width` columns and then
 * a position below `count`. Rows of one position keep their order.
 */
export async function* inPositionOrder(
  rows: Pipelines,
  width: number,
  count: number,
  context: OperatorContext,
): Pipelines {
  // A power of two, so that dividing by it is exact.
  const span =
    2 ** Math.ceil(Math.log2(Math.max(context.sizes.taskRows / 2, count / MAX_POSITION_RANGES)));
  const store = new RowStore(context, {
    kind: "position",
    key: width,
    width: span,
    count: Math.ceil(count / span),
  });
  const ordering = {
    keys: [width],
    orders: [{ descending: false, nullsFirst: false }],
    signedZeros: true,
  };
  yield* inOrder(await store.fill(rows), ordering, width, context);
}

export const rangeSorter = new Routine(
  import.meta.url,
  "rangeSorter",
  (
    setup: { stored: Stored; ordering: Ordering; width: number; account: Account },
    { batchSize },
  ): Source<Span> =>
    function* (span) {
      const { stored, ordering, width } = setup;
      const memory = new Reservation(setup.account);
      try {
        const all = readWhole(stored, span, memory);
        memory.grow(all.length * SORT_BYTES_A_ROW);
        const order = sortedRows(columnsAt(all, ordering.keys), ordering.orders, all.length);
        yield* selections(firstColumns(all, width), order, batchSize);
      } finally {
        memory.resize(0);
      }
    },
);

/** A span that has rows, as one batch. */
export function readWhole(stored: Stored, span: Span, memory: Reservation): Batch {
  memory.grow(spilledBytes(stored, span));
  return [...coalesce(readSpan(stored, span), Infinity)][0];
}

export function* selections(rows: Rows, order: Int32Array, size: number): Generator<Rows> {
  for (let start = 0; start < order.length; start += size)
    yield selectRows(rows, order.subarray(start, start + size));
}
