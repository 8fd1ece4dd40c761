import { scratchSpace } from "../wasm/kernels.js";
import type { PooledColumn } from "./column.js";
import { maskKeys } from "./keys/direct-table.js";
import { foldRows } from "./loops.js";
import { checkedSize, type Pool } from "./pool.js";
import { rowList } from "./spare.js";

/** Strings are copied this many bytes at a time, and a copy may run as far past the last. */
const STEP = 12;
/** From this length on, the engine's own copy beats a loop. */
const LONG = 128;

/** WebAssembly is given at most this much of a pool, and may make this much. */
const KERNEL_BYTES = 2 ** 23;
/** Handing it this many bytes of the pool costs about what it saves on one row. */
const KERNEL_BYTES_A_ROW = 128;
const LEAST_KERNEL_ROWS = 1024;

const scratch = scratchSpace(KERNEL_BYTES * 4);

export interface Strings {
  readonly bytes: Uint8Array;
  readonly offsets: Int32Array;
}

/** A column's strings one after another, as Arrow holds them. A null is empty. */
export function inRowOrder({ codes, pool, valid, length }: PooledColumn): Strings {
  const keys = valid ? maskKeys(codes, valid, new Int32Array(length)) : codes;
  return gatherNearby(keys, pool) ?? gather(keys, pool);
}

/** Several times as quick as `gather`, but undefined unless the strings lie close together in the pool. */
function gatherNearby(keys: Int32Array, { bytes, offsets }: Pool): Strings | undefined {
  const { length } = keys;
  if (length < LEAST_KERNEL_ROWS || keys.byteLength >= KERNEL_BYTES / 2) return undefined;
  const { kernels, buffer, addresses } = scratch(
    KERNEL_BYTES / 2,
    KERNEL_BYTES,
    KERNEL_BYTES,
    KERNEL_BYTES,
  );
  const [, offsetsAt, bytesAt, output] = addresses;
  // The keys follow a zero, so that they become the offsets in place.
  const ends = new Int32Array(buffer, 0, length + 1);
  ends.set(keys, 1);
  const [first, last] = [kernels.leastKey(4, length), kernels.greatestKey(4, length)];
  if (last < 0) return undefined;
  const span = offsets.subarray(first, last + 2);
  const text = bytes.subarray(offsets[first], offsets[last + 1]);
  if (span.byteLength + text.length > Math.min(length * KERNEL_BYTES_A_ROW, KERNEL_BYTES))
    return undefined;
  new Int32Array(buffer, offsetsAt).set(span);
  new Uint8Array(buffer, bytesAt).set(text);
  if (!kernels.gatherStrings(4, length, first, offsetsAt, bytesAt, output, KERNEL_BYTES))
    return undefined;
  return { bytes: new Uint8Array(buffer, output, ends[length]).slice(), offsets: ends.slice() };
}

function gather(keys: Int32Array, pool: Pool): Strings {
  const { length } = keys;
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
