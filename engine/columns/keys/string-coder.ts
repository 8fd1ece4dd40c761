import { grow } from "../grow.js";
import { Interner } from "../interner.js";
import type { Pool } from "../pool.js";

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
    for (let row = 0; (row = translate(keys, known, codes, row)) < keys.length; row++) {
      const key = keys[row];
      known[key] = interner.code(bytes, offsets[key], offsets[key + 1], insert) + 1;
      codes[row] = known[key] === 0 ? interner.pool.size : known[key] - 1;
    }
    return codes;
  }
}

/** Translates keys from `row` on, and returns the first row whose key is not known. */
function translate(keys: Int32Array, known: Int32Array, codes: Int32Array, row: number): number {
  for (; row < keys.length; row++) {
    const key = keys[row];
    if (key >= 0 && known[key] === 0) break;
    codes[row] = key < 0 ? -1 : known[key] - 1;
  }
  return row;
}
