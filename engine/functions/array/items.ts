import { nearestDoubles } from "../../cast/int64.js";
import {
  type BigColumn,
  type Column,
  listColumn,
  type ListColumn,
  numberColumn,
  type NumberColumn,
  type Validity,
} from "../../columns/column.js";
import { concat, takeOrNull } from "../../columns/combine.js";
import { RowEncoder } from "../../columns/keys/row-encoder.js";
import { eachRow } from "../../columns/loops.js";
import { parentRows, slice, take } from "../../columns/take.js";
import { rowsWhere } from "../../columns/validity.js";
import { ExecutionError } from "../../errors.js";
import { type DataType, listType } from "../../types/data-type.js";
import type { Argument } from "../definition.js";
import { presence } from "../operators/masks.js";
import { relationTest } from "../operators/relation.js";

// List functions compute which items they want and `take` those, so one loop serves every type.

const MAX_BYTES = 2 ** 30;
/** An item's value, its position, and room for the copy that the next step makes. */
const LEAST_ITEM_BYTES = 16;

/** Refuses to make lists that are larger than their input by more than memory is likely to hold. */
export function checkItemCount(name: string, count: number, itemBytes = 0): void {
  const most = Math.floor(MAX_BYTES / Math.max(itemBytes, LEAST_ITEM_BYTES));
  if (count <= most) return;
  throw new ExecutionError(
    `${name} would make more than ${most.toLocaleString("en-US")} items for one batch of rows, which is over 1 GiB. Ask for shorter lists, or lower batchSize.`,
  );
}

/** An Int64 column of positions or counts. Past 2^53 they round, and are out of range either way. */
export function countsOf(column: Column): Float64Array {
  const whole = column as NumberColumn | BigColumn;
  return whole.layout === "number" ? whole.values : nearestDoubles(whole);
}

/** The offsets of lists of these sizes, where a null row is empty. `check` sees their sum first. */
export function offsetsOf(
  length: number,
  valid: Validity,
  sizeAt: (row: number) => number,
  check?: (total: number) => void,
): Int32Array {
  const offsets = new Int32Array(length + 1);
  let total = 0;
  for (let row = 0; row < length; row++) {
    if (valid === null || valid[row]) total += sizeAt(row);
    offsets[row + 1] = total;
  }
  check?.(total);
  return offsets;
}

/** Lists whose `k`th item is the row `sourceAt(row, k)` of `items`; -1 gives null. */
export function gatherLists(
  items: Column,
  offsets: Int32Array,
  valid: Validity,
  sourceAt: (row: number, k: number) => number,
): ListColumn {
  const sources = new Int32Array(offsets[offsets.length - 1]);
  for (let row = 0, at = 0; at < sources.length; row++) {
    for (let k = 0, end = offsets[row + 1]; at < end; k++) sources[at++] = sourceAt(row, k);
  }
  return listColumn(listType(items.type), offsets, takeOrNull(items, sources), valid);
}

/** For each item of a compact list, its position in its row, from 1. */
export function positionsIn({ offsets, length }: ListColumn, type: DataType): Column {
  const positions = new Float64Array(offsets[length]);
  for (let row = 0, item = 0; row < length; row++) {
    for (let next = 1; item < offsets[row + 1]; next++) positions[item++] = next;
  }
  return numberColumn(type, positions);
}

/** Whether two compact columns have lists of the same size in every row. */
export function haveSameSizes(a: ListColumn, b: ListColumn): boolean {
  const bytesOf = ({ offsets }: ListColumn): Uint8Array =>
    new Uint8Array(offsets.buffer, offsets.byteOffset, offsets.byteLength);
  return Buffer.compare(bytesOf(a), bytesOf(b)) === 0;
}

/** For each row, a list of that row's value in each of the columns. */
export function interleave(item: DataType, columns: readonly Column[], length: number): ListColumn {
  const offsets = offsetsOf(length, null, () => columns.length);
  return gatherLists(concat(item, columns), offsets, null, (row, k) => k * length + row);
}

/** A compact list without the items whose flag is 0. */
export function keepItems(list: ListColumn, keep: Uint8Array): ListColumn {
  const from = list.offsets;
  const offsets = new Int32Array(from.length);
  for (let row = 0, kept = 0; row < list.length; row++) {
    for (let item = from[row]; item < from[row + 1]; item++) kept += keep[item];
    offsets[row + 1] = kept;
  }
  return listColumn(list.type, offsets, take(list.items, rowsWhere(keep)), list.valid);
}

/** For each list, where in `items` its first flagged item is; -1 if it has none. */
export function firstFlagged(
  { offsets, length, valid }: ListColumn,
  flags: Uint8Array,
): Int32Array {
  const found = new Int32Array(length);
  for (let row = 0; row < length; row++) {
    let first = -1;
    // Backwards and with no branch, since the flags are often unpredictable.
    for (let item = offsets[row + 1] - 1, start = offsets[row]; item >= start; item--)
      first ^= (first ^ item) & -flags[item];
    found[row] = valid === null || valid[row] ? first : -1;
  }
  return found;
}

/** Flags each item of a compact list that equals its row's value. Null equals null. */
export type ItemMatcher = (list: ListColumn, values: Column) => Uint8Array;

export function itemMatcher({ type, constant }: Argument): ItemMatcher {
  const equal = relationTest(
    "=",
    { type, constant: undefined },
    { type, constant: constant ?? undefined },
  );
  let repeated: Column | undefined;
  const forItems = (list: ListColumn, values: Column): Column => {
    const { length } = list.items;
    if (constant === undefined) return take(values, parentRows(list));
    if (!repeated || repeated.length < length) repeated = take(values, new Int32Array(length));
    return slice(repeated, 0, length);
  };
  return (list, values) => {
    const wanted = forItems(list, values);
    const flags = equal(list.items, wanted);
    if (list.items.valid === null && wanted.valid === null) return flags;
    const [a, b] = [presence(list.items), presence(wanted)];
    for (let i = 0; i < flags.length; i++)
      flags[i] = (flags[i] & a[i] & b[i]) | ((a[i] | b[i]) ^ 1);
    return flags;
  };
}

/** 1 for each position that is not -1. */
export function flagsWhereFound(positions: Int32Array): Uint8Array {
  const flags = new Uint8Array(positions.length);
  flagFound(flags.length, positions, flags);
  return flags;
}

const flagFound = eachRow((i, positions: Int32Array, flags: Uint8Array) => {
  flags[i] = ~positions[i] >>> 31;
});

export function longest(offsets: Int32Array): number {
  let most = 0;
  for (let row = 1; row < offsets.length; row++)
    most = Math.max(most, offsets[row] - offsets[row - 1]);
  return most;
}

/** Up to this many items, comparing every pair is quicker than hashing. */
const MOST_PAIRED = 12;

/** The items, if they are whole numbers with no null, and the lists are short. */
export function fewWholes({ offsets, items }: ListColumn): Float64Array | undefined {
  const isPlain = items.layout === "number" && items.type.kind !== "float" && !items.valid;
  return isPlain && longest(offsets) <= MOST_PAIRED ? items.values : undefined;
}

/** 1 if `value` is among `values` from `start` up to `end`. */
export function occurs(value: number, values: Float64Array, start: number, end: number): number {
  let found = 0;
  for (let at = start; at < end; at++) found |= +(values[at] === value);
  return found;
}

/** Flags each item of a compact list that no earlier item of its row equals. */
export function firstOccurrences(list: ListColumn): Uint8Array {
  const { offsets, items, length } = list;
  const wholes = fewWholes(list);
  if (wholes) return firstWholes(offsets, wholes);
  const encoder = new RowEncoder([items.type]);
  const ids = encoder.encode([items], items.length);
  const lastRow = new Int32Array(encoder.size).fill(-1);
  const flags = new Uint8Array(ids.length);
  for (let row = 0, item = 0; row < length; row++) {
    for (; item < offsets[row + 1]; item++) {
      flags[item] = +(lastRow[ids[item]] !== row);
      lastRow[ids[item]] = row;
    }
  }
  return flags;
}

function firstWholes(offsets: Int32Array, values: Float64Array): Uint8Array {
  const flags = new Uint8Array(values.length);
  for (let row = 0, item = 0; item < flags.length; row++) {
    for (const start = item, end = offsets[row + 1]; item < end; item++)
      flags[item] = occurs(values[item], values, start, item) ^ 1;
  }
  return flags;
}
