import type { Batch } from "../columns/column.js";
import { isSharedChunk } from "../columns/table-builder.js";
import { sliceBatch } from "../columns/take.js";
import type { Field } from "../types/data-type.js";
import { ascends, profileOf } from "./profile.js";
import type { ColumnStatistics, Piece, ScanRequest, TableSource } from "./table-source.js";

/** A query reads its first piece before it decides how to read the rest. */
const FIRST_PIECE_ROWS = 2 ** 16;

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

  pinned(): MemorySource {
    return new MemorySource(this.fields, this.batches);
  }

  profile(column: number): ColumnStatistics {
    return profileOf(this.batches, column);
  }

  ascends(column: number): boolean {
    return ascends(this.batches, column);
  }

  *scan({ projection }: ScanRequest): Iterable<Batch> {
    for (const { length, columns } of this.batches) {
      yield { length, columns: projection.map((position) => columns[position]) };
    }
  }

  /** Only of a table in shared memory, which other threads read without a copy. */
  pieces(request: ScanRequest): Iterable<Piece> | null {
    if (this.batches.length === 0 || !this.batches.every(isSharedChunk)) return null;
    const [first, ...later] = this.scan(request);
    const cut = Math.min(first.length, FIRST_PIECE_ROWS);
    const batches = [sliceBatch(first, 0, cut), sliceBatch(first, cut, first.length), ...later];
    return batches.map((batch) => ({ reader: import.meta.url, input: batch }));
  }
}

export function readPiece(batch: Batch): Batch[] {
  return [batch];
}
