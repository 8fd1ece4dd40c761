import {
  type BigColumn,
  type Column,
  listColumn,
  type ListColumn,
  type NumberColumn,
  type Validity,
} from "../../columns/column.js";
import { concat, takeOrNull } from "../../columns/combine.js";
import { RowEncoder } from "../../columns/keys/row-encoder.js";
import { parentRows, take } from "../../columns/take.js";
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
  return whole.layout === "number" ? whole.values : Float64Array.from(whole.values, Number);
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
  const found = new Int32Array(length).fill(-1);
  for (let row = 0; row < length; row++) {
    if (valid !== null && !valid[row]) continue;
    let item = offsets[row];
    while (item < offsets[row + 1] && !flags[item]) item++;
    if (item < offsets[row + 1]) found[row] = item;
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
  return (list, values) => {
    const wanted = take(values, parentRows(list));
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
  for (let i = 0; i < flags.length; i++) flags[i] = +(positions[i] >= 0);
  return flags;
}

/** Flags each item of a compact list that no earlier item of its row equals. */
export function firstOccurrences({ offsets, items, length }: ListColumn): Uint8Array {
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
