import { copyBytes } from "../columns/allocation.js";
import type { BigColumn, Column, NumberColumn, PooledColumn, Validity } from "../columns/column.js";
import { maskKeys } from "../columns/keys/direct-table.js";
import { eachRow, foldRows } from "../columns/loops.js";
import type { Pool } from "../columns/pool.js";
import { splitBig } from "../columns/split-big.js";
import { isWide } from "../columns/wide.js";
import { FIRST_FREE, type Instance, instanceWith } from "./kernels.js";

// Copies a kernel's argument into its memory: a slot of 8 bytes a row, and for strings, their bytes.

export interface StagedArgument {
  readonly size: number;
  /** As `Storage` in wasm/assembly/text/rows.ts. */
  readonly storage: number;
  /** Fills `size` bytes from `address`, the slots first. */
  copyTo(instance: Instance, address: number): void;
}

/** Copying this many bytes along with others takes as long as copying one string alone. */
const BYTES_A_COPY = 256;
/** The same for offsets. */
const ENTRIES_A_ROW = 8;

export function stage(column: Column): StagedArgument {
  if (column.layout === "pooled") return stageStrings(column);
  const { values } = column as NumberColumn | BigColumn;
  const source = isWide(values) ? splitBig(column as BigColumn).near : values;
  return {
    size: source.byteLength,
    storage: source instanceof Float64Array ? 0 : source instanceof BigInt64Array ? 1 : 2,
    copyTo: ({ bytes }, address) => copyInto(bytes, source, address),
  };
}

/**
 * The entries that a scan uses lie together in their pool, and are copied as one block. Where some
 * lie far before the rest, as the repeats in a dictionary do, those are copied one by one.
 */
function stageStrings({ codes, pool, valid, length }: PooledColumn): StagedArgument {
  const { bytes, offsets } = pool;
  const keys = keysOf(codes, valid);
  const [least, beyond] = rangeOf(keys);
  let first = least;
  let apart = 0;
  const isScattered = offsets[beyond] - offsets[first] > length * BYTES_A_COPY;
  if (!isScattered && beyond - first <= length * ENTRIES_A_ROW)
    return stageDense(keys, pool, first, beyond);
  if (isScattered) {
    const recent = Math.max(first, beyond - 2 * length);
    const isDense =
      countFrom(length, 0, keys, recent) * BYTES_A_COPY >= offsets[beyond] - offsets[recent];
    first = isDense ? recent : beyond;
    apart = sizeBefore(length, 0, keys, offsets, first);
  }
  const block = bytes.subarray(offsets[first], offsets[beyond]);
  return {
    size: length * 8 + block.length + apart,
    storage: 0,
    copyTo({ bytes: memory, words }, address) {
      const slots = words.subarray(address / 4, address / 4 + length * 2);
      const text = copyInto(memory, block, address + length * 8);
      locate(length, keys, offsets, text - offsets[first], slots);
      if (isScattered) copyApart(keys, first, bytes, offsets, memory, text + block.length, slots);
    },
  };
}

/** With the keys and their stretch of the offsets, from which a kernel fills the slots. */
function stageDense(keys: Int32Array, pool: Pool, first: number, beyond: number): StagedArgument {
  const offsets = pool.offsets.subarray(first, beyond + 1);
  const parts = [keys, offsets, pool.bytes.subarray(offsets[0], offsets[beyond - first])];
  const roomFor = ({ byteLength }: ArrayBufferView): number => (byteLength + 7) & ~7;
  return {
    size: parts.reduce((size, part) => size + roomFor(part), keys.length * 8),
    storage: 0,
    copyTo({ kernels, bytes }, slots) {
      let free = slots + keys.length * 8;
      const [keysAt, offsetsAt, textAt] = parts.map((part) => {
        const at = copyInto(bytes, part, free);
        free += roomFor(part);
        return at;
      });
      kernels.locate(keysAt, keys.length, first, offsetsAt, textAt, slots);
    },
  };
}

function copyInto(
  memory: Uint8Array,
  { buffer, byteOffset, byteLength }: ArrayBufferView,
  at: number,
): number {
  copyBytes(new Uint8Array(buffer, byteOffset, byteLength), memory, at);
  return at;
}

/** The codes, with -1 for a null. */
function keysOf(codes: Int32Array, valid: Validity): Int32Array {
  return valid ? maskKeys(codes, valid, new Int32Array(codes.length)) : codes;
}

/** The least key that is not null's, and the one after the greatest. */
function rangeOf(keys: Int32Array): [least: number, beyond: number] {
  const { kernels, bytes } = instanceWith(FIRST_FREE + keys.byteLength + 32);
  const at = copyInto(bytes, keys, FIRST_FREE);
  return [Math.max(kernels.leastKey(at, keys.length), 0), kernels.greatestKey(at, keys.length) + 1];
}

const countFrom = foldRows(
  (row, count, keys: Int32Array, first: number) => count + +(keys[row] >= first),
);

const sizeBefore = foldRows((row, size, keys: Int32Array, offsets: Int32Array, first: number) => {
  const key = keys[row];
  return key >= 0 && key < first ? size + offsets[key + 1] - offsets[key] : size;
});

const locate = eachRow(
  (row, keys: Int32Array, offsets: Int32Array, shift: number, slots: Int32Array) => {
    const key = keys[row];
    slots[2 * row] = key < 0 ? 0 : offsets[key] + shift;
    slots[2 * row + 1] = key < 0 ? 0 : offsets[key + 1] + shift;
  },
);

function copyApart(
  keys: Int32Array,
  first: number,
  bytes: Uint8Array,
  offsets: Int32Array,
  memory: Uint8Array,
  at: number,
  slots: Int32Array,
): void {
  for (let row = 0; row < keys.length; row++) {
    const key = keys[row];
    if (key < 0 || key >= first) continue;
    const start = offsets[key];
    const end = offsets[key + 1];
    slots[2 * row] = at;
    // A view costs more than a short loop.
    if (end - start > 40) memory.set(bytes.subarray(start, end), at);
    else for (let k = start; k < end; k++) memory[at + k - start] = bytes[k];
    slots[2 * row + 1] = at += end - start;
  }
}
