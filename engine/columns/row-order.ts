import { scratchSpace } from "../wasm/kernels.js";
import { type Allocate, allocatePrivate, copyArray, copyBytes, copyOf } from "./allocation.js";
import type { PooledColumn } from "./column.js";
import { maskKeys } from "./keys/direct-table.js";
import { eachRow, foldRows } from "./loops.js";
import { checkedSize, type Pool } from "./pool.js";
import { spareArrays } from "./spare.js";

const spareStarts = spareArrays<Int32Array>(Int32Array);

/** Strings are copied this many bytes at a time, and a copy may run as far past the last. */
const STEP = 12;
/** From this length on, the engine's own copy beats a loop. */
const LONG = 512;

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

/** A column's strings one after another, in new buffers, as Arrow holds them. A null is empty. */
export function inRowOrder(column: PooledColumn, allocate = allocatePrivate): Strings {
  const { codes, pool, valid, length } = column;
  if (!valid && isRun(codes)) return copyRun(pool, codes[0], length, allocate);
  const keys = valid ? maskKeys(codes, valid, new Int32Array(length)) : codes;
  return gatherNearby(keys, pool, allocate) ?? gather(keys, pool, allocate);
}

/** Whether each code is one more than the last. */
export function isRun(codes: Int32Array): boolean {
  const { length } = codes;
  if (length === 0 || codes[length - 1] - codes[0] !== length - 1) return false;
  return misplaced(length, 0, codes, codes[0]) === 0;
}

const misplaced = foldRows(
  (row, bits, codes: Int32Array, first: number) => bits | (codes[row] ^ (row + first)),
);

function copyRun(pool: Pool, first: number, length: number, allocate: Allocate): Strings {
  const from = pool.offsets.subarray(first, first + length + 1);
  const offsets = allocate(Int32Array, length + 1);
  copyShifted(length + 1, from, -from[0], offsets);
  return { bytes: copyOf(pool.bytes.subarray(from[0], from[length]), allocate), offsets };
}

export const copyShifted = eachRow((i, source: Int32Array, shift: number, target: Int32Array) => {
  target[i] = source[i] + shift;
});

/** Several times as quick as `gather`, but undefined unless the strings lie close together in the pool. */
function gatherNearby(
  keys: Int32Array,
  { bytes, offsets }: Pool,
  allocate: Allocate,
): Strings | undefined {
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
  copyArray(keys, ends, 1);
  const [first, last] = [kernels.leastKey(4, length), kernels.greatestKey(4, length)];
  if (last < 0) return undefined;
  const span = offsets.subarray(first, last + 2);
  const text = bytes.subarray(offsets[first], offsets[last + 1]);
  if (span.byteLength + text.length > Math.min(length * KERNEL_BYTES_A_ROW, KERNEL_BYTES))
    return undefined;
  copyArray(span, new Int32Array(buffer, offsetsAt), 0);
  copyBytes(text, new Uint8Array(buffer, bytesAt), 0);
  if (!kernels.gatherStrings(4, length, first, offsetsAt, bytesAt, output, KERNEL_BYTES))
    return undefined;
  return {
    bytes: copyOf(new Uint8Array(buffer, output, ends[length]), allocate),
    offsets: copyOf(ends, allocate),
  };
}

function gather(keys: Int32Array, pool: Pool, allocate: Allocate): Strings {
  const { length } = keys;
  const [starts, offsets] = [spareStarts(length), allocate(Int32Array, length + 1)];
  const size = checkedSize(locate(length, 0, keys, pool.offsets, starts, offsets));
  const bytes = allocate(Uint8Array, size + STEP);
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
    if (end - from >= LONG) copyBytes(source.subarray(from, end), target, to);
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
