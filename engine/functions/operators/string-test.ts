import type { Column, PooledColumn } from "../../columns/column.js";
import { grow } from "../../columns/grow.js";
import { maskKeys } from "../../columns/keys/direct-table.js";
import { foldRows } from "../../columns/loops.js";
import type { Pool } from "../../columns/pool.js";
import { rowList } from "../../columns/spare.js";

export type BytesTest = (bytes: Uint8Array, start: number, end: number) => boolean;

/**
 * Applies a test to a string column, giving 1 where it passes. A pool entry is tested when a row
 * first uses it, and never again, however many rows and batches share the pool.
 * If only strings that contain `needle` can pass, the others are ruled out without the test.
 */
export function stringTest(test: BytesTest, needle?: Uint8Array): (column: Column) => Uint8Array {
  // 0 is not yet known, 1 is false and 2 is true.
  const known = new WeakMap<Pool, Uint8Array>();
  return (column) => {
    const { codes, pool, valid } = column as PooledColumn;
    const verdicts = grow(known.get(pool) ?? new Uint8Array(0), pool.size);
    known.set(pool, verdicts);
    const { bytes, offsets } = pool;
    const check = needle ? afterSearch(bytes, needle, test) : test;
    const out = new Uint8Array(codes.length);
    const keys = valid ? maskKeys(codes, valid, new Int32Array(codes.length)) : codes;
    const untested = rowList(out.length);
    const count = recall(out.length, 0, keys, verdicts, out, untested);
    for (let i = 0; i < count; i++) {
      const row = untested[i];
      const code = codes[row];
      out[row] = (verdicts[code] ||= check(bytes, offsets[code], offsets[code + 1]) ? 2 : 1) - 1;
    }
    return out;
  };
}

/** Writes the verdicts that are known, and lists the rows of the others. A key of -1 fails. */
const recall = foldRows(
  (row, count, keys: Int32Array, verdicts: Uint8Array, out: Uint8Array, untested: Int32Array) => {
    const verdict = keys[row] < 0 ? 1 : verdicts[keys[row]];
    if (verdict === 0) untested[count++] = row;
    else out[row] = verdict - 1;
    return count;
  },
);

/** How far one search looks ahead, which bounds the waste when rows jump about in their pool. */
const SEARCH_BYTES = 4096;
/** A call takes about as long as a loop over this many bytes. */
const SEARCH_COST = 200;

/** Node's search is many times faster than a loop, and one call of it clears a run of entries. */
function afterSearch(pool: Uint8Array, needle: Uint8Array, test: BytesTest): BytesTest {
  // The needle is not within this stretch; `found` says that one more byte would complete it.
  let [clearStart, clearEnd, found] = [0, 0, false];
  // Searching stops for the batch once it has cost more than it has saved.
  let credit = 20 * SEARCH_COST;
  return (bytes, start, end) => {
    if (credit < 0) return test(bytes, start, end);
    credit += end - start;
    const hit = clearEnd + 1 - needle.length;
    if (start < clearStart || (found ? start > hit : end > clearEnd)) {
      const length = Math.min(pool.length - start, end - start + SEARCH_BYTES);
      const at = Buffer.from(pool.buffer, pool.byteOffset + start, length).indexOf(needle);
      credit -= SEARCH_COST;
      found = at >= 0;
      clearStart = start;
      clearEnd = start + (found ? at + needle.length - 1 : length);
    }
    return end > clearEnd && test(bytes, start, end);
  };
}
