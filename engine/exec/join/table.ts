import type { Batch, Column } from "../../columns/column.js";
import { type Buckets, bucketRows } from "../../columns/grouped-rows.js";
import { maskKeys } from "../../columns/keys/direct-table.js";
import { RowEncoder } from "../../columns/keys/row-encoder.js";
import { allValid } from "../../columns/validity.js";

/** A guess: the held side is the smaller one. */
const LOOK_UPS_A_ROW = 16;

/** Candidate matches: probe row `probe[i]` with build row `build[i]`, where -1 is no row. */
export interface Pairs {
  readonly probe: Int32Array;
  readonly build: Int32Array;
  /** The side that may have a -1. */
  readonly padded?: "probe" | "build";
  /** The probe rows are all of their batch, in order, whatever `probe` says. */
  readonly whole?: boolean;
}

/** The held side of a join, by key. Without keys every row has the same one. */
export class JoinTable {
  /** Each build row's key. */
  readonly keyIds: Int32Array;
  private readonly encoder: RowEncoder;
  private buckets: Buckets | undefined;

  constructor(
    keys: Batch,
    private readonly nullsEqual: readonly boolean[],
  ) {
    this.encoder = new RowEncoder(
      keys.columns.map((column) => column.type),
      keys.length * LOOK_UPS_A_ROW,
    );
    this.keyIds = this.encoder.encode(keys.columns, keys.length);
  }

  get isUnique(): boolean {
    return this.encoder.size === this.keyIds.length;
  }

  get byteSize(): number {
    return this.encoder.byteSize + this.keyIds.byteLength * 2 + this.encoder.size * 4;
  }

  /** Each probe row's key, or -1 if no build row can match it. */
  lookUp(keys: readonly Column[], length: number): Int32Array {
    const ids = this.encoder.encode(keys, length, false);
    const valid = allValid(keys.filter((_, k) => !this.nullsEqual[k]));
    return valid ? maskKeys(ids, valid, ids) : ids;
  }

  /**
   * The pairs with equal keys, in probe order and at most `size` at a time. `finished` counts the
   * probe rows whose pairs have all been given. A row whose id becomes -1 meanwhile gives no more.
   */
  *pairs(ids: Int32Array, size: number): Generator<Pairs & { finished: number }> {
    const { offsets, rows } = (this.buckets ??= bucketRows(this.keyIds, this.encoder.size));
    const cursor = new Int32Array(2);
    while (cursor[0] < ids.length) {
      const [probe, build] = [new Int32Array(size), new Int32Array(size)];
      const count = nextPairs(ids, offsets, rows, cursor, probe, build);
      yield {
        probe: probe.subarray(0, count),
        build: build.subarray(0, count),
        finished: cursor[0],
      };
    }
  }
}

/** `cursor` is the probe row to go on from, and how many of its pairs have been given. */
function nextPairs(
  ids: Int32Array,
  offsets: Int32Array,
  rows: Int32Array,
  cursor: Int32Array,
  probe: Int32Array,
  build: Int32Array,
): number {
  let row = cursor[0];
  let taken = cursor[1];
  let count = 0;
  for (; row < ids.length; row++, taken = 0) {
    const id = ids[row];
    if (id < 0) continue;
    const end = offsets[id + 1];
    let at = offsets[id] + taken;
    for (; at < end && count < probe.length; at++, count++) {
      probe[count] = row;
      build[count] = rows[at];
    }
    taken = at - offsets[id];
    if (at < end) break;
  }
  cursor[0] = row;
  cursor[1] = taken;
  return count;
}
