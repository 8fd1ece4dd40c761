import type { Arena } from "../../wasm/arena.js";
import type { CodingRoom } from "../../wasm/parquet-kernels.js";

/** The values of a stored column, without its nulls, ready to be encoded. */
export interface Values {
  readonly count: number;
  /** About how many bytes they take in the plain encoding. */
  readonly size: number;
  /** Those from `first` up to `last` in the plain encoding. The bytes hold until the next call. */
  plain(first: number, last: number): Uint8Array;
  /** There is at least one value. */
  bounds(): Bounds;
  /** Undefined if there are more than `most` distinct values. */
  dictionary(most: number): Dictionary | undefined;
}

/** As hyparquet-writer takes one. */
type Bound = boolean | number | bigint | Uint8Array;

export interface Bounds {
  readonly min?: Bound;
  readonly max?: Bound;
  readonly nans?: number;
}

export interface Dictionary {
  readonly entries: Values;
  /** The address of a word for each value. */
  readonly codes: number;
}

/** What the loops that make a dictionary of up to `most` entries for `count` values work in. */
export function codingRoom(arena: Arena, count: number, most: number): CodingRoom {
  const bits = 34 - Math.clz32(most - 1);
  return [arena.allocate(4 << bits), bits, arena.allocate(most * 8), arena.allocate(count * 4)];
}

/** Closes up the `length` items at `address` that `valid` marks as present, and counts them. */
export function dropNulls(
  arena: Arena,
  address: number,
  { length, valid }: { readonly length: number; readonly valid: Uint8Array | null },
  size: 4 | 8,
): number {
  if (!valid) return length;
  const mask = arena.add(valid);
  return arena.kernels.dropNulls(address, length, mask, size);
}
