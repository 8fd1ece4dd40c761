import { isAscii } from "node:buffer";
import type { Column, PooledColumn } from "../../columns/column.js";
import type { ScalarFunction } from "../definition.js";

/** The pool entries from `first` on, among which are all that a batch uses. */
export interface AsciiRun {
  readonly first: number;
  /** The entries' bytes, and nothing else. */
  readonly bytes: Uint8Array;
  /** One more than there are entries, counted in the whole pool. */
  readonly offsets: Int32Array;
}

/**
 * Gives a function of one string a quicker way for batches of mostly different strings that lie
 * together in their pool and are all ASCII, as those read from a file usually do.
 */
export function withAsciiPath(
  fn: ScalarFunction,
  compute: (column: PooledColumn, run: AsciiRun) => Column,
): ScalarFunction {
  return {
    ...fn,
    kernel(call, context) {
      const general = fn.kernel(call, context);
      return (args, length) => {
        const column = args[0] as PooledColumn;
        const run = findRun(column);
        return run ? compute(column, run) : general(args, length);
      };
    },
  };
}

function findRun({ codes, pool, valid, length }: PooledColumn): AsciiRun | undefined {
  // Strings that repeat are better done once each, into one pool for all batches.
  if (pool.size * 2 <= length) return undefined;
  let [first, last] = [pool.size, -1];
  for (let row = 0; row < length; row++) {
    if (valid !== null && !valid[row]) continue;
    if (codes[row] < first) first = codes[row];
    if (codes[row] > last) last = codes[row];
  }
  if (last < first || last - first >= length * 2) return undefined;
  const offsets = pool.offsets.subarray(first, last + 2);
  const bytes = pool.bytes.subarray(offsets[0], offsets[last - first + 1]);
  return isAscii(bytes) ? { first, bytes, offsets } : undefined;
}
