import type { Batch } from "../../columns/column.js";
import { coalesce } from "../../columns/combine.js";
import { isShared } from "../../columns/shared-memory.js";
import type { Pipeline } from "../parallel/pipeline.js";
import type { GroupTable } from "./group-table.js";
import { MAX_PARTIAL_GROUPS } from "./grouping.js";

// How an aggregation is cut into tasks. That depends on the data alone, and never on the threads.

/** The groups of this many rows decide how the rest are aggregated. */
export const SAMPLE_ROWS = 2 ** 16;
/** Merging a group costs as much as adding several rows, so a task should have this many for each. */
const ROWS_A_GROUP = 14;
/** Each batch brings every state into the cache again, so many groups call for larger batches. */
const MAX_BATCH_FACTOR = 16;
const MAX_EXPECTED_GROUPS = 2 ** 24;
const MAX_SEED_GROUPS = 2 ** 12;

export interface Split {
  readonly piecesATask: number;
  readonly batchSize: number;
  readonly seed: Batch | undefined;
}

/** Undefined if the groups are too many for merging to pay. `sample` has the pipeline's first rows. */
export function chooseSplit(
  sample: GroupTable,
  pipeline: Pipeline,
  batchSize: number,
): Split | undefined {
  if (sample.size * 4 <= Math.max(pipeline.rowsGiven, SAMPLE_ROWS / 16)) {
    return { piecesATask: 1, batchSize, seed: seedOf(sample) };
  }
  const { rows, rowsAPiece } = pipeline.outlook();
  const groups = likelyGroups(sample, pipeline);
  if (groups >= MAX_PARTIAL_GROUPS || rows < groups * ROWS_A_GROUP * 2) return undefined;
  return {
    piecesATask: Math.ceil((groups * ROWS_A_GROUP) / rowsAPiece),
    batchSize: batchSize * MAX_BATCH_FACTOR,
    seed: undefined,
  };
}

/** How many groups the whole input is likely to have, going by how few rows of the sample repeat. */
export function likelyGroups(sample: GroupTable, pipeline: Pipeline): number {
  const { rowsGiven } = pipeline;
  const most = Math.min(rowsGiven + pipeline.outlook().rows, MAX_EXPECTED_GROUPS);
  // As many as this would be seen, were the groups of one size and the rows in random order.
  const seen = (groups: number): number => groups * (1 - Math.exp(-rowsGiven / groups));
  let groups = sample.size;
  while (groups < most && seen(groups) < sample.size) groups *= 1.05;
  return Math.ceil(Math.min(groups, Math.max(most, sample.size)));
}

/**
 * A stored table's strings are coded in order of first appearance. So a task that starts with the
 * sample's groups may find that each code is already its group's number.
 */
function seedOf({ firsts, size }: GroupTable): Batch | undefined {
  const [key, ...others] = firsts[0]?.columns ?? [];
  const isStored = key?.layout === "pooled" && key.pool.size === size && isShared(key.pool.offsets);
  if (!isStored || others.length > 0 || size > MAX_SEED_GROUPS) return undefined;
  return [...coalesce(firsts, Infinity)][0];
}
