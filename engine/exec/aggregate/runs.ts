import { isShared } from "../../columns/allocation.js";
import type { Batch } from "../../columns/column.js";
import type { OperatorContext, Pipeline, ScanShape } from "../context.js";
import { batchesOf } from "../pipeline.js";
import type { GroupTable } from "./group-table.js";
import type { Grouping } from "./grouping.js";

// How an aggregation of a table's pieces is cut into runs of rows that are added up apart. That depends on
// the data alone. The last digits of float sums follow from these numbers, and users' snapshots hold them.

/** The groups of this many rows decide how the rest are aggregated. */
const SAMPLE_ROWS = 2 ** 16;
/** Merging a group costs as much as adding several rows, so a run should have this many for each. */
export const ROWS_A_GROUP = 14;
/** A run ends at this many groups. */
export const MAX_RUN_GROUPS = 2 ** 18;
/** Each batch brings every state into the cache again, so many groups call for larger batches. */
const MAX_BATCH_FACTOR = 16;
const MAX_EXPECTED_GROUPS = 2 ** 24;
const MAX_SEED_GROUPS = 2 ** 12;

export interface Runs {
  readonly piecesPerRun: number;
  readonly batchSize: number;
  readonly seed: Batch | undefined;
}

export interface Sample {
  /** The rows of the first pieces, and their groups. */
  readonly batches: Batch[];
  readonly table: GroupTable;
  /** How many groups the whole input is likely to have. */
  readonly groups: number;
  /** Undefined if the groups are too many for merging to pay. */
  readonly runs: Runs | undefined;
}

/** Takes the first pieces from the pipeline, and aggregates them on this thread. */
export async function sampleOf(
  pipeline: Pipeline,
  scan: ScanShape,
  grouping: Grouping,
  context: OperatorContext,
): Promise<Sample> {
  const [table, batches] = [grouping.newTable(0), [] as Batch[]];
  let [given, pieces] = [0, 0];
  while (given < SAMPLE_ROWS && scan.rowsRead() < SAMPLE_ROWS * 4) {
    const next = await pipeline.tasks.next();
    if (next.done) break;
    pieces++;
    for await (const batch of batchesOf([{ ...pipeline, tasks: [next.value].values() }], context)) {
      context.timed(() => table.add(grouping.keysOf(0, batch), grouping.inputsOf(batch)));
      batches.push(batch);
      given += batch.length;
    }
  }
  const read = Math.max(scan.rowsRead(), 1);
  const rowsLeft = (pipeline.rows - read) * (given / read);
  const groups = likelyGroups(table.size, given, given + rowsLeft);
  const sample = { batches, table, groups };
  const { batchSize } = context;
  if (table.size * 4 <= Math.max(given, SAMPLE_ROWS / 16))
    return { ...sample, runs: { piecesPerRun: 1, batchSize, seed: seedOf(table) } };
  if (groups >= MAX_RUN_GROUPS || rowsLeft < groups * ROWS_A_GROUP * 2)
    return { ...sample, runs: undefined };
  const rowsPerPiece = (scan.rowsPerPiece ?? read / pieces) * (given / read);
  const piecesPerRun = Math.ceil((groups * ROWS_A_GROUP) / rowsPerPiece);
  return {
    ...sample,
    runs: { piecesPerRun, batchSize: batchSize * MAX_BATCH_FACTOR, seed: undefined },
  };
}

/** How many groups `total` rows are likely to have, if the first `rows` of them have `found`. */
export function likelyGroups(found: number, rows: number, total: number): number {
  const most = Math.min(total, MAX_EXPECTED_GROUPS);
  // As many as this would be seen, were the groups of one size and the rows in random order.
  const seen = (groups: number): number => groups * (1 - Math.exp(-rows / groups));
  let groups = found;
  while (groups < most && seen(groups) < found) groups *= 1.05;
  return Math.ceil(Math.min(groups, Math.max(most, found)));
}

/**
 * A stored table's strings are coded in order of first appearance. So a task that starts with the
 * sample's groups may find that each code is already its group's number.
 */
function seedOf(table: GroupTable): Batch | undefined {
  const [key, ...others] = table.firsts[0]?.columns ?? [];
  const isStored =
    key?.layout === "pooled" && key.pool.size === table.size && isShared(key.pool.offsets);
  return isStored && others.length === 0 && table.size <= MAX_SEED_GROUPS
    ? table.allFirsts()
    : undefined;
}
