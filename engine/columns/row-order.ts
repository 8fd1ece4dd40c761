import type { PooledColumn } from "./column.js";
import { maskKeys } from "./keys/direct-table.js";
import { checkedSize } from "./pool.js";

/** Strings are copied eight bytes at a time, and a copy may run this far past the last. */
const SLACK = 8;
/** From this length on, the engine's own copy beats a loop. */
const LONG = 128;

/** A column's strings one after another, as Arrow holds them. A null is empty. */
export function inRowOrder({ codes, pool, valid, length }: PooledColumn): {
  bytes: Uint8Array;
  offsets: Int32Array;
} {
  const keys = valid ? maskKeys(codes, valid, new Int32Array(length)) : codes;
  const [starts, offsets] = [new Int32Array(length), new Int32Array(length + 1)];
  const size = checkedSize(locate(keys, pool.offsets, starts, offsets));
  const bytes = new Uint8Array(size + SLACK);
  copy(pool.bytes, viewOf(pool.bytes), starts, offsets, bytes, viewOf(bytes));
  return { bytes: bytes.subarray(0, size), offsets };
}

/** Writes where each string is, and where it goes, and returns their total size. */
function locate(
  keys: Int32Array,
  from: Int32Array,
  starts: Int32Array,
  offsets: Int32Array,
): number {
  let size = 0;
  for (let i = 0; i < keys.length; i++) {
    const key = keys[i];
    if (key >= 0) size += from[key + 1] - (starts[i] = from[key]);
    offsets[i + 1] = size;
  }
  return size;
}

function copy(
  source: Uint8Array,
  reader: DataView,
  starts: Int32Array,
  offsets: Int32Array,
  target: Uint8Array,
  writer: DataView,
): void {
  const safeEnd = source.length - SLACK;
  for (let i = 0; i < starts.length; i++) {
    let from = starts[i];
    let to = offsets[i];
    const end = from + offsets[i + 1] - to;
    if (end - from >= LONG) target.set(source.subarray(from, end), to);
    else if (end > safeEnd) while (from < end) target[to++] = source[from++];
    else {
      for (; from < end; from += 8, to += 8) {
        writer.setInt32(to, reader.getInt32(from, true), true);
        writer.setInt32(to + 4, reader.getInt32(from + 4, true), true);
      }
    }
  }
}

function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}
