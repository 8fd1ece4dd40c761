import type { Batch, Column } from "../../columns/column.js";
import { type Buckets, bucketRows } from "../../columns/grouped-rows.js";
import { RowEncoder } from "../../columns/keys/row-encoder.js";
import { allValid } from "../../columns/validity.js";

/** Candidate matches: probe row `probe[i]` with build row `build[i]`, where -1 is no row. */
export interface Pairs {
  readonly probe: Int32Array;
  readonly build: Int32Array;
}

/** The held side of a join, by key. Without keys every row has the same one. */
export class JoinTable {
  /** Each build row's key. */
  readonly keyIds: Int32Array;
  private readonly encoder: RowEncoder;
  private readonly buckets: Buckets;

  constructor(
    keys: Batch,
    private readonly nullsEqual: readonly boolean[],
  ) {
    this.encoder = new RowEncoder(keys.columns.map((column) => column.type));
    this.keyIds = this.encoder.encode(keys.columns, keys.length);
    this.buckets = bucketRows(this.keyIds, this.encoder.size);
  }

  get keyCount(): number {
    return this.encoder.size;
  }

  get byteSize(): number {
    return this.encoder.byteSize + this.keyIds.byteLength * 2 + this.buckets.offsets.byteLength;
  }

  /** Each probe row's key, or -1 if no build row can match it. */
  lookUp(keys: readonly Column[], length: number): Int32Array {
    const ids = this.encoder.encode(keys, length, false);
    const valid = allValid(keys.filter((_, k) => !this.nullsEqual[k]));
    if (valid) for (let row = 0; row < length; row++) if (!valid[row]) ids[row] = -1;
    return ids;
  }

  /**
   * The pairs with equal keys, in probe order and at most `size` at a time. `finished` counts the
   * probe rows whose pairs have all been given. A row whose id becomes -1 meanwhile gives no more.
   */
  *pairs(ids: Int32Array, size: number): Generator<Pairs & { finished: number }> {
    const cursor = { row: 0, taken: 0 };
    while (cursor.row < ids.length) {
      const pairs = this.nextPairs(ids, size, cursor);
      yield { ...pairs, finished: cursor.row };
    }
  }

  private nextPairs(ids: Int32Array, size: number, cursor: { row: number; taken: number }): Pairs {
    const { offsets, rows } = this.buckets;
    const probe = new Int32Array(size);
    const build = new Int32Array(size);
    let { row, taken } = cursor;
    let count = 0;
    for (; row < ids.length; row++, taken = 0) {
      const id = ids[row];
      if (id < 0) continue;
      const end = offsets[id + 1];
      let at = offsets[id] + taken;
      for (; at < end && count < size; at++, count++) {
        probe[count] = row;
        build[count] = rows[at];
      }
      taken = at - offsets[id];
      if (at < end) break;
    }
    Object.assign(cursor, { row, taken });
    return { probe: probe.subarray(0, count), build: build.subarray(0, count) };
  }
}
