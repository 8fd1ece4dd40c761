import type { PooledColumn } from "./column.js";
import { maskKeys } from "./keys/direct-table.js";
import { foldRows } from "./loops.js";
import { checkedSize } from "./pool.js";
import { rowList } from "./row-list.js";

/** Strings are copied this many bytes at a time, and a copy may run as far past the last. */
const STEP = 12;
/** From this length on, the engine's own copy beats a loop. */
const LONG = 128;

/** A column's strings one after another, as Arrow holds them. A null is empty. */
export function inRowOrder({ codes, pool, valid, length }: PooledColumn): {
  bytes: Uint8Array;
  offsets: Int32Array;
} {
  const keys = valid ? maskKeys(codes, valid, new Int32Array(length)) : codes;
  const [starts, offsets] = [rowList(length), new Int32Array(length + 1)];
  const size = checkedSize(locate(length, 0, keys, pool.offsets, starts, offsets));
  const bytes = new Uint8Array(size + STEP);
  copy(length, pool.bytes, viewOf(pool.bytes), starts, offsets, bytes, viewOf(bytes));
  return { bytes: bytes.subarray(0, size), offsets };
}

/** Writes where each string is, and where it goes, and returns their total size. */
const locate = foldRows(
  (row, size, keys: Int32Array, from: Int32Array, starts: Int32Array, offsets: Int32Array) => {
    const key = keys[row];
    if (key >= 0) size += from[key + 1] - (starts[row] = from[key]);
    else starts[row] = 0;
    return (offsets[row + 1] = size);
  },
);

function copy(
  length: number,
  source: Uint8Array,
  reader: DataView,
  starts: Int32Array,
  offsets: Int32Array,
  target: Uint8Array,
  writer: DataView,
): void {
  const safeEnd = source.length - STEP;
  for (let i = 0; i < length; i++) {
    let from = starts[i];
    let to = offsets[i];
    const end = from + offsets[i + 1] - to;
    if (end - from >= LONG) target.set(source.subarray(from, end), to);
    else if (end > safeEnd) while (from < end) target[to++] = source[from++];
    else {
      for (; from < end; from += STEP, to += STEP) {
        writer.setInt32(to, reader.getInt32(from, true), true);
        writer.setInt32(to + 4, reader.getInt32(from + 4, true), true);
        writer.setInt32(to + 8, reader.getInt32(from + 8, true), true);
      }
    }
  }
}

function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}
