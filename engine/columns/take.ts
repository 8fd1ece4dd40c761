import { ExecutionError } from "../errors.js";
import { type Allocate, allocatePrivate } from "./allocation.js";
import {
  allocateBig,
  halvesOf,
  type Batch,
  bigColumn,
  type BigColumn,
  booleanColumn,
  type Column,
  listColumn,
  type ListColumn,
  numberColumn,
  pooledColumn,
  structColumn,
  type Validity,
} from "./column.js";
import { eachRow } from "./loops.js";
import { isWide, sliceWide, takeWide } from "./wide.js";

/** The given rows, in the given order. Strings are not copied: only their codes are. */
export function take(column: Column, rows: Int32Array, allocate = allocatePrivate): Column {
  const { type } = column;
  const valid = column.valid && takeBytes(column.valid, rows, allocate);
  switch (column.layout) {
    case "number":
      return numberColumn(type, takeNumbers(column.values, rows, allocate), valid);
    case "big":
      return takeBig(column, rows, valid, allocate);
    case "boolean":
      return booleanColumn(type, takeBytes(column.values, rows, allocate), valid);
    case "pooled":
      return pooledColumn(type, takeInts(column.codes, rows, allocate), column.pool, valid);
    case "list":
      return takeLists(column, rows, valid);
    case "struct": {
      const fields = column.fields.map((field) => take(field, rows, allocate));
      return structColumn(type, rows.length, fields, valid);
    }
  }
}

// One function an array type keeps each loop monomorphic.

export function takeNumbers(
  values: Float64Array,
  rows: Int32Array,
  allocate = allocatePrivate,
): Float64Array {
  const taken = allocate(Float64Array, rows.length);
  gatherNumbers(rows.length, values, rows, taken);
  return taken;
}

const gatherNumbers = eachRow((i, values: Float64Array, rows: Int32Array, taken: Float64Array) => {
  taken[i] = values[rows[i]];
});

export function takeInts(
  values: Int32Array,
  rows: Int32Array,
  allocate = allocatePrivate,
): Int32Array {
  const taken = allocate(Int32Array, rows.length);
  gatherInts(rows.length, values, rows, taken);
  return taken;
}

const gatherInts = eachRow((i, values: Int32Array, rows: Int32Array, taken: Int32Array) => {
  taken[i] = values[rows[i]];
});

export function takeBytes(
  values: Uint8Array,
  rows: Int32Array,
  allocate = allocatePrivate,
): Uint8Array {
  const taken = allocate(Uint8Array, rows.length);
  gatherBytes(rows.length, values, rows, taken);
  return taken;
}

const gatherBytes = eachRow((i, values: Uint8Array, rows: Int32Array, taken: Uint8Array) => {
  taken[i] = values[rows[i]];
});

function takeBig(
  { type, values }: BigColumn,
  rows: Int32Array,
  valid: Validity,
  allocate: Allocate,
): Column {
  if (isWide(values)) return bigColumn(type, takeWide(values, rows, allocate), valid);
  const taken = allocateBig(type, rows.length, allocate) as typeof values;
  gatherHalves(rows.length, halvesOf(values), rows, halvesOf(taken));
  return bigColumn(type, taken, valid);
}

const gatherHalves = eachRow((i, halves: Int32Array, rows: Int32Array, taken: Int32Array) => {
  const at = rows[i] << 1;
  taken[i << 1] = halves[at];
  taken[(i << 1) + 1] = halves[at + 1];
});

/** Null rows come out spanning no items. */
function takeLists(column: ListColumn, rows: Int32Array, valid: Validity): ListColumn {
  const from = column.offsets;
  const offsets = new Int32Array(rows.length + 1);
  let total = 0;
  for (let i = 0; i < rows.length; i++) {
    if (valid === null || valid[i]) total += from[rows[i] + 1] - from[rows[i]];
    offsets[i + 1] = total;
  }
  if (total >= 2 ** 31) {
    throw new ExecutionError("A batch of lists cannot hold more than 2^31 items in all.");
  }
  const itemRows = new Int32Array(total);
  for (let i = 0; i < rows.length; i++) {
    const shift = from[rows[i]] - offsets[i];
    for (let item = offsets[i]; item < offsets[i + 1]; item++) itemRows[item] = item + shift;
  }
  return listColumn(column.type, offsets, take(column.items, itemRows), valid);
}

/** Zero-copy: the rows from `start` up to `end`. */
export function slice(column: Column, start: number, end: number): Column {
  if (start === 0 && end === column.length) return column;
  const { type } = column;
  const valid = column.valid && column.valid.subarray(start, end);
  switch (column.layout) {
    case "number":
      return numberColumn(type, column.values.subarray(start, end), valid);
    case "big": {
      const { values } = column;
      const part = isWide(values) ? sliceWide(values, start, end) : values.subarray(start, end);
      return bigColumn(type, part, valid);
    }
    case "boolean":
      return booleanColumn(type, column.values.subarray(start, end), valid);
    case "pooled":
      return pooledColumn(type, column.codes.subarray(start, end), column.pool, valid);
    case "list":
      return listColumn(type, column.offsets.subarray(start, end + 1), column.items, valid);
    case "struct": {
      const fields = column.fields.map((field) => slice(field, start, end));
      return structColumn(type, end - start, fields, valid);
    }
  }
}

/** The same lists, with offsets from 0 and no item that belongs to no row or to a null one. */
export function compactList(column: ListColumn): ListColumn {
  const { offsets, length, valid } = column;
  const tight = offsets[0] === 0 && offsets[length] === column.items.length;
  if (tight && valid === null) return column;
  if (valid === null) {
    const rebased = new Int32Array(length + 1);
    rebase(length + 1, offsets, offsets[0], rebased);
    return listColumn(column.type, rebased, slice(column.items, offsets[0], offsets[length]));
  }
  const rows = new Int32Array(length);
  for (let i = 0; i < length; i++) rows[i] = i;
  return takeLists(column, rows, valid);
}

const rebase = eachRow((i, offsets: Int32Array, first: number, rebased: Int32Array) => {
  rebased[i] = offsets[i] - first;
});

/** For each item of a compact list, the row that it belongs to. */
export function parentRows({ offsets, length }: ListColumn): Int32Array {
  const parents = new Int32Array(offsets[length]);
  for (let row = 0; row < length; row++) {
    for (let item = offsets[row]; item < offsets[row + 1]; item++) parents[item] = row;
  }
  return parents;
}

export function takeBatch(batch: Batch, rows: Int32Array): Batch {
  return { length: rows.length, columns: batch.columns.map((column) => take(column, rows)) };
}

export function sliceBatch(batch: Batch, start: number, end: number): Batch {
  return { length: end - start, columns: batch.columns.map((column) => slice(column, start, end)) };
}

/** Zero-copy: the batch in pieces of at most `size` rows. */
export function* splitBatch(batch: Batch, size: number): Generator<Batch> {
  for (let start = 0; start < batch.length; start += size) {
    yield sliceBatch(batch, start, Math.min(start + size, batch.length));
  }
}
