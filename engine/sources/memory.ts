import type { Batch } from "../columns/column.js";
import type { Field } from "../types/data-type.js";
import type { ScanRequest, TableSource } from "./table-source.js";

/** A table held in memory. */
export class MemorySource implements TableSource {
  readonly description = "memory";

  constructor(
    readonly fields: readonly Field[],
    public batches: readonly Batch[],
  ) {}

  get estimatedRows(): number {
    return this.batches.reduce((total, batch) => total + batch.length, 0);
  }

  /** Gives the table other rows. A scan that has begun keeps the old ones. */
  replace(batches: readonly Batch[]): void {
    this.batches = batches;
  }

  *scan({ projection }: ScanRequest): Iterable<Batch> {
    for (const { length, columns } of this.batches) {
      yield { length, columns: projection.map((position) => columns[position]) };
    }
  }
}
