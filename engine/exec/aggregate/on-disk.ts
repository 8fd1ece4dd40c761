import { type Batch, numberColumn } from "../../columns/column.js";
import { coalesce } from "../../columns/combine.js";
import { bucketRows } from "../../columns/grouped-rows.js";
import { hashRows } from "../../columns/hash.js";
import { mix } from "../../columns/slots.js";
import { takeBatch } from "../../columns/take.js";
import { ExecutionError } from "../../errors.js";
import { INT64 } from "../../types/data-type.js";
import type { BatchStream, OperatorContext } from "../context.js";
import { mustSpill, type Run, SpillFile } from "../spill/file.js";
import { mergeRuns } from "../spill/merge.js";
import type { Grouping } from "./grouping.js";

const PARTITION_BITS = 5;
/** By then a hash has no bits left to divide by. */
const MAX_DEPTH = 6;

const BY_ROW_NUMBER = [{ descending: false, nullsFirst: false }];

/**
 * For groups that do not fit in memory. The input is read from its start and divided on disk by the
 * keys' hash. Each partition is aggregated alone, and the results are merged by the number of each
 * group's first row. A group still sees all its rows in order, so any aggregate can work this way.
 */
export async function* aggregateOnDisk(grouping: Grouping, context: OperatorContext): BatchStream {
  context.memory.resize(0);
  const file = new SpillFile(context);
  try {
    const sets = grouping.sets.map((_, set) => new Partitions(grouping, set, 0, file, context));
    let rows = 0;
    for await (const batch of context.run(grouping.plan.input)) {
      const numbers = new Float64Array(batch.length).map(() => rows++);
      const columns = [...grouping.keyed.extend(batch).columns, numberColumn(INT64, numbers)];
      for (const partitions of sets) partitions.add({ length: batch.length, columns });
    }
    if (rows === 0) {
      throw new ExecutionError(
        "An aggregation that spills to disk reads its input twice, and the second time there were no rows. A table provider must start again on each scan.",
      );
    }
    for (const partitions of sets) {
      const runs = await partitions.aggregate();
      context.memory.resize(0);
      for await (const { length, columns } of mergeRuns(
        runs,
        (batch) => batch.columns.slice(-1),
        BY_ROW_NUMBER,
        file,
        context,
      )) {
        yield { length, columns: columns.slice(0, grouping.plan.columns.length) };
      }
    }
  } finally {
    file.close();
  }
}

/** One grouping set's rows on disk. Each row ends with its number. */
class Partitions {
  private readonly runs: Run[] = [];

  constructor(
    private readonly grouping: Grouping,
    private readonly set: number,
    private readonly depth: number,
    private readonly file: SpillFile,
    private readonly context: OperatorContext,
  ) {}

  add(batch: Batch): void {
    const hashes = new Int32Array(batch.length);
    for (const key of this.grouping.keysOf(this.set, batch).columns) stir(hashes, hashRows(key));
    const shift = this.depth * PARTITION_BITS;
    const count = 2 ** PARTITION_BITS;
    const { offsets, rows } = bucketRows(
      hashes.map((hash) => (hash >>> shift) % count),
      count,
    );
    for (let k = 0; k < count; k++) {
      if (offsets[k] === offsets[k + 1]) continue;
      (this.runs[k] ??= []).push(
        this.file.write(takeBatch(batch, rows.subarray(offsets[k], offsets[k + 1]))),
      );
    }
  }

  /** The results, as runs that are each in order of their groups' first rows. */
  async aggregate(): Promise<Run[]> {
    const results: Run[] = [];
    for (const run of this.runs.filter(Boolean)) {
      const result = await this.aggregateInMemory(run);
      results.push(...(result ? [result] : await this.divide(run)));
    }
    return results;
  }

  private async aggregateInMemory(run: Run): Promise<Run | undefined> {
    const { grouping, set, file, context } = this;
    const table = grouping.newTable(set);
    const width = grouping.plan.input.columns.length;
    for (const batch of file.read(run)) {
      const { length, columns } = batch;
      const keys = [...grouping.keysOf(set, batch).columns, ...columns.slice(-1)];
      table.add(
        { length, columns: keys },
        grouping.inputsOf({ length, columns: columns.slice(0, width) }),
      );
      if (table.size > 1 && this.depth < MAX_DEPTH && mustSpill(table.byteSize, context))
        return undefined;
      context.memory.resize(table.byteSize);
      await context.pause();
    }
    return file.writeRun(grouping.results(set, table, context.pause));
  }

  private async divide(run: Run): Promise<Run[]> {
    const smaller = new Partitions(
      this.grouping,
      this.set,
      this.depth + 1,
      this.file,
      this.context,
    );
    for (const batch of coalesce(this.file.read(run), this.context.batchSize)) {
      smaller.add(batch);
      await this.context.pause();
    }
    return smaller.aggregate();
  }
}

function stir(hashes: Int32Array, words: Int32Array): void {
  for (let row = 0; row < hashes.length; row++)
    hashes[row] = mix((hashes[row] + words[row * 2]) | 0);
}
