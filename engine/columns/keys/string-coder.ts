import { grow } from "../grow.js";
import { hashBytes, Interner } from "../interner.js";
import { foldRows } from "../loops.js";
import type { Pool } from "../pool.js";
import { spareArrays } from "../spare.js";
import { PREFETCH_ROWS } from "../slots.js";

const spareRows = spareArrays<Int32Array>(Int32Array);

const hashes = new Int32Array(PREFETCH_ROWS);

/** Turns codes in any pool into codes in one interner. An entry is hashed once, however often it is used. */
export class StringCoder {
  readonly interner = new Interner();
  /** For each pool, the interner's code plus one for each entry that has been found so far. */
  private readonly known = new WeakMap<Pool, Int32Array>();

  /** A key of -1 stays so. A new string is added if `insert`, and otherwise gets the next code. */
  recode(pool: Pool, keys: Int32Array, codes: Int32Array, insert: boolean): Int32Array {
    const { interner } = this;
    const known = grow(this.known.get(pool) ?? new Int32Array(0), pool.size);
    this.known.set(pool, known);
    const { bytes, offsets } = pool;
    const unknown = spareRows(keys.length);
    const count = translate(keys.length, 0, keys, known, codes, unknown);
    for (let from = 0; from < count; from += PREFETCH_ROWS) {
      const rows = unknown.subarray(from, Math.min(from + PREFETCH_ROWS, count));
      hashUnknown(rows, keys, known, bytes, offsets, hashes);
      interner.prefetch(hashes.subarray(0, rows.length));
      for (let i = 0; i < rows.length; i++) {
        const key = keys[rows[i]];
        known[key] ||= interner.code(bytes, offsets[key], offsets[key + 1], insert, hashes[i]) + 1;
        codes[rows[i]] = known[key] === 0 ? interner.pool.size : known[key] - 1;
      }
    }
    return codes;
  }
}

/** Translates the keys that are known, and lists the rows of the others. */
const translate = foldRows(
  (row, count, keys: Int32Array, known: Int32Array, codes: Int32Array, unknown: Int32Array) => {
    const key = keys[row];
    const code = key < 0 ? -1 : known[key] - 1;
    if (code >= 0 || key < 0) codes[row] = code;
    else unknown[count++] = row;
    return count;
  },
);

function hashUnknown(
  rows: Int32Array,
  keys: Int32Array,
  known: Int32Array,
  bytes: Uint8Array,
  offsets: Int32Array,
  hashes: Int32Array,
): void {
  for (let i = 0; i < rows.length; i++) {
    const key = keys[rows[i]];
    hashes[i] = known[key] === 0 ? hashBytes(bytes, offsets[key], offsets[key + 1]) : 0;
  }
}
