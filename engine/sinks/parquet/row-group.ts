import { type Batch, totalByteSize } from "../../columns/column.js";
import { sliceBatch } from "../../columns/take.js";
import type { Field } from "../../types/data-type.js";
import { type ChunkMetadata, encodeChunk } from "./chunk.js";
import type { Compression } from "./compression.js";
import { shred } from "./shred.js";

/** Plain data, so that any thread can encode a row group. */
export interface RowGroupOptions {
  readonly fields: readonly Field[];
  readonly compression: Compression;
}

/** Plain data. It does not depend on where the row group will be in its file. */
export interface EncodedRowGroup {
  readonly bytes: Uint8Array;
  readonly rows: number;
  readonly chunks: readonly ChunkMetadata[];
}

/** The batches must have a row between them. */
export function encodeRowGroup(
  batches: readonly Batch[],
  { fields, compression }: RowGroupOptions,
): EncodedRowGroup {
  const pages: Uint8Array[] = [];
  const chunks: ChunkMetadata[] = [];
  for (const [k, field] of fields.entries()) {
    const parts = batches.map(({ columns }) => columns[k]);
    for (const leaf of shred(field, parts)) chunks.push(encodeChunk(leaf, compression, pages));
  }
  const rows = batches.reduce((total, { length }) => total + length, 0);
  return { bytes: Buffer.concat(pages), rows, chunks };
}

/** A row group also ends once this much is waiting, which bounds a write's memory. */
const ROW_GROUP_BYTES = 2 ** 26;

/** Collects batches into those of whole row groups. */
export class RowGroupCutter {
  private waiting: Batch[] = [];
  private rows = 0;
  private bytes = 0;

  constructor(private readonly mostRows: number) {}

  *add(batch: Batch): Generator<Batch[]> {
    for (let start = 0; start < batch.length;) {
      const part = sliceBatch(
        batch,
        start,
        Math.min(batch.length, start + this.mostRows - this.rows),
      );
      start += part.length;
      this.waiting.push(part);
      this.rows += part.length;
      this.bytes += totalByteSize(part.columns);
      if (this.rows === this.mostRows || this.bytes >= ROW_GROUP_BYTES) yield* this.flush();
    }
  }

  /** The rows that are waiting, if there are any. */
  *flush(): Generator<Batch[]> {
    const { waiting } = this;
    [this.waiting, this.rows, this.bytes] = [[], 0, 0];
    if (waiting.length > 0) yield waiting;
  }
}
