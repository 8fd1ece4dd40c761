import type { Batch } from "../columns/column.js";
import type { Field } from "../types/data-type.js";
import type { ScanRequest, TableSource } from "./table-source.js";

/** A table held in memory. */
export class MemorySource implements TableSource {
  readonly description = "memory";
  readonly estimatedRows: number;

  constructor(
    readonly fields: readonly Field[],
    readonly batches: readonly Batch[],
  ) {
    this.estimatedRows = batches.reduce((total, batch) => total + batch.length, 0);
  }

  *scan({ projection }: ScanRequest): Iterable<Batch> {
    for (const { length, columns } of this.batches) {
      yield { length, columns: projection.map((position) => columns[position]) };
    }
  }
}
