import { sharedArray, sharedCopy } from "./allocation.js";
import { mapBuffers } from "./compact.js";
import {
  type Batch,
  type Column,
  pooledColumn,
  type PooledColumn,
  totalByteSize,
} from "./column.js";
import { compactPool, concat } from "./combine.js";
import { maskKeys } from "./keys/direct-table.js";
import { StringCoder } from "./keys/string-coder.js";
import type { Pool } from "./pool.js";
import { splitBatch } from "./take.js";

/** A large table is stored, and handed to threads, this many rows at a time. */
const CHUNK_ROWS = 2 ** 19;
/** Wide rows make a chunk sooner. */
const CHUNK_BYTES = 2 ** 26;

const sharedChunks = new WeakSet<Batch>();

export function isSharedChunk(batch: Batch): boolean {
  return sharedChunks.has(batch);
}

/**
 * Stores a table that will be queried again. Each column's repetitive strings come to share one
 * pool without duplicates, and a large table goes into memory that threads can share.
 */
export class TableBuilder {
  private readonly sharers: StringSharer[] = [];
  private readonly chunks: Batch[] = [];
  private readonly pools = new Set<Pool>();
  private pending: Batch[] = [];
  private pendingRows = 0;
  private pendingBytes = 0;

  add(batch: Batch): void {
    for (const { length, columns } of splitBatch(batch, CHUNK_ROWS / 8)) {
      const stored = columns.map((column, k) =>
        column.layout === "pooled"
          ? (this.sharers[k] ??= new StringSharer()).recode(column)
          : column,
      );
      this.pending.push({ length, columns: stored });
      this.pendingRows += length;
      this.pendingBytes += totalByteSize(stored);
      if (this.pendingRows >= CHUNK_ROWS || this.pendingBytes >= CHUNK_BYTES) this.flush();
    }
  }

  finish(): Batch[] {
    const { chunks } = this;
    if (chunks.length === 0) return this.pending;
    if (this.pending.length > 0) this.flush();
    for (const pool of this.pools) pool.share();
    return chunks;
  }

  private flush(): void {
    const types = this.pending[0].columns.map((column) => column.type);
    const columns = types.map((type, k) => {
      const parts = this.pending.map((batch) => batch.columns[k]);
      const whole = concat(type, parts, sharedArray);
      return mapBuffers(whole, sharedCopy, (strings) => (this.pools.add(strings.pool), strings));
    });
    const chunk = { length: this.pendingRows, columns };
    sharedChunks.add(chunk);
    this.chunks.push(chunk);
    [this.pending, this.pendingRows, this.pendingBytes] = [[], 0, 0];
  }
}

/** Gives up once the strings prove mostly unique, since a dictionary then saves no work. */
class StringSharer {
  private coder: StringCoder | undefined = new StringCoder();
  private seen = 0;

  recode(column: PooledColumn): Column {
    const { coder } = this;
    const { type, valid, length } = column;
    if (!coder) return length * 2 < column.pool.size ? compactPool(column) : column;
    const codes = new Int32Array(length);
    coder.recode(
      column.pool,
      valid ? maskKeys(column.codes, valid, codes) : column.codes,
      codes,
      true,
    );
    if (valid) clearNegatives(codes);
    const { pool } = coder.interner;
    const mostlyUnique = pool.size > 2 ** 19 && pool.size * 8 > (this.seen + length) * 7;
    if (mostlyUnique || pool.byteSize > 2 ** 28) this.coder = undefined;
    this.seen += length;
    return pooledColumn(type, codes, pool, valid);
  }
}

function clearNegatives(codes: Int32Array): void {
  for (let i = 0; i < codes.length; i++) codes[i] &= ~(codes[i] >> 31);
}
