import type { Batch } from "../../columns/column.js";
import { grow } from "../../columns/grow.js";
import { RowEncoder } from "../../columns/keys/row-encoder.js";
import { foldRows } from "../../columns/loops.js";
import { rowList } from "../../columns/spare.js";
import { takeBatch } from "../../columns/take.js";
import { compile, type Evaluator, type Layout } from "../../expr/compile.js";
import type { SortKey, WindowNode } from "../../expr/node.js";
import type { EvaluationContext } from "../../functions/definition.js";
import { sortScores } from "../aggregate/sort-scores.js";

/** Partitions that come after this many scores have room are not followed: all their rows stay. */
const MAX_SCORES = 2 ** 22;

/** Drops each row that already has `keep` rows of its partition strictly before it. */
export class Contenders {
  private readonly partitionBy: readonly Evaluator[];
  private readonly partitions: RowEncoder;
  private readonly order: SortKey;
  private readonly key: Evaluator;
  /** For each partition, its `keep` lowest scores as a heap with the highest first. */
  private heaps = new Float64Array(0);

  constructor(
    node: WindowNode,
    private readonly keep: number,
    layout: Layout,
    context: EvaluationContext,
  ) {
    this.partitionBy = node.partitionBy.map((expr) => compile(expr, layout, context));
    this.partitions = new RowEncoder(this.partitionBy.map(({ type }) => type));
    this.order = node.orderBy[0];
    this.key = compile(this.order.expr, layout, context);
  }

  get byteSize(): number {
    return this.partitions.byteSize + this.heaps.byteLength;
  }

  among(batch: Batch): Batch {
    const { partitions, keep } = this;
    const followed = Math.floor(MAX_SCORES / keep);
    const keys = this.partitionBy.map((key) => key.evaluate(batch));
    const ids = partitions.encodeBriefly(keys, batch.length, partitions.size < followed);
    const filled = this.heaps.length;
    const heaps = (this.heaps = grow(this.heaps, Math.min(partitions.size, followed) * keep));
    heaps.fill(Infinity, filled);

    const scores = sortScores(this.key.evaluate(batch), this.order);
    const rows = offerAll(heaps, keep, ids, scores);
    return rows.length === batch.length ? batch : takeBatch(batch, rows);
  }
}

/** The rows that enter their partition's heap, or whose partition has none. */
function offerAll(
  heaps: Float64Array,
  keep: number,
  ids: Int32Array,
  scores: Float64Array,
): Int32Array {
  const rows = rowList(ids.length);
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
