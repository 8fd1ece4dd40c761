import { grow } from "../../columns/grow.js";
import { RowEncoder } from "../../columns/keys/row-encoder.js";
import { foldRows } from "../../columns/loops.js";
import { selectRows } from "../../columns/rows.js";
import { spareArrays } from "../../columns/spare.js";
import { compile, type Layout } from "../../expr/compile.js";
import type { WindowNode } from "../../expr/node.js";
import { idsOf } from "../../plan/plan.js";
import type { Physical } from "../../planner/physical-plan.js";
import type { OperatorContext, Pipelines, Step } from "../context.js";
import { Routine } from "../parallel/stage.js";
import { withStep } from "../pipeline.js";
import { sortScores } from "../sort/scores.js";

/** Partitions that come after this many scores have room are not followed: all their rows stay. */
const MAX_SCORES = 2 ** 22;
/** What a partition takes in the table of their keys, about. */
const BYTES_A_PARTITION = 48;

const spareRows = spareArrays(Int32Array);

interface Setup {
  readonly layout: Layout;
  readonly window: WindowNode;
  readonly keep: number;
  readonly maxBytes: number;
}

/** Before a ranking, drops each row that already has `keep` rows of its partition strictly before it. */
export function runGroupTopK(
  { node, inputs, keep }: Physical<"groupTopK">,
  context: OperatorContext,
): Pipelines {
  const setup = {
    layout: idsOf(node.input),
    window: node.windows[0],
    keep,
    maxBytes: context.sizes.taskBytes,
  };
  return withStep(context.open(inputs[0]), context.stage(groupTopK, setup, { evaluates: node }));
}

/** Each thread goes by the rows that it has seen. Whatever it lets through in vain is ranked and dropped later. */
export const groupTopK = new Routine(
  import.meta.url,
  "groupTopK",
  (setup: Setup, context): Step => {
    const { layout, window, keep } = setup;
    const [order] = window.orderBy;
    const key = compile(order.expr, layout, context);
    const partitionBy = window.partitionBy.map((expr) => compile(expr, layout, context));
    const partitions = new RowEncoder(partitionBy.map(({ type }) => type));
    const followed = Math.floor(
      Math.min(MAX_SCORES / keep, setup.maxBytes / (keep * 8 + BYTES_A_PARTITION)),
    );
    /** For each partition, its `keep` lowest scores as a heap with the highest first. */
    let heaps = new Float64Array(0);
    return (rows) => {
      const keys = partitionBy.map((each) => each.evaluate(rows));
      const ids = partitions.encodeBorrowed(keys, rows.length, partitions.size < followed);
      const filled = heaps.length;
      heaps = grow(heaps, Math.min(partitions.size, followed) * keep).fill(Infinity, filled);
      const kept = offerAll(heaps, keep, ids, sortScores(key.evaluate(rows), order));
      return [kept.length === rows.length ? rows : selectRows(rows, kept)];
    };
  },
);

/** The rows that enter their partition's heap, or whose partition has none. */
function offerAll(
  heaps: Float64Array,
  keep: number,
  ids: Int32Array,
  scores: Float64Array,
): Int32Array {
  const rows = spareRows(ids.length);
  const candidates = listCandidates(ids.length, 0, heaps, keep, ids, scores, rows);
  let count = 0;
  for (let i = 0; i < candidates; i++) {
    const row = rows[i];
    const top = ids[row] * keep;
    if (top >= 0 && top + keep <= heaps.length) {
      if (scores[row] > heaps[top]) continue;
      replaceTop(heaps, top, keep, scores[row]);
    }
    rows[count++] = row;
  }
  return rows.slice(0, count);
}

/** A first sieve, against the heaps as they were before the batch. */
const listCandidates = foldRows(
  (
    row,
    count,
    heaps: Float64Array,
    keep: number,
    ids: Int32Array,
    scores: Float64Array,
    rows: Int32Array,
  ) => {
    const top = ids[row] * keep;
    rows[count] = row;
    return top >= 0 && top + keep <= heaps.length
      ? count + +(scores[row] <= heaps[top])
      : count + 1;
  },
);

function replaceTop(heaps: Float64Array, top: number, size: number, score: number): void {
  let at = 0;
  for (let child = 1; child < size; child = at * 2 + 1) {
    if (child + 1 < size && heaps[top + child + 1] > heaps[top + child]) child++;
    if (heaps[top + child] <= score) break;
    heaps[top + at] = heaps[top + child];
    at = child;
  }
  heaps[top + at] = score;
}
