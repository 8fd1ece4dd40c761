import type { DataType } from "../../types/data-type.js";
import {
  type BigColumn,
  type BooleanColumn,
  type Column,
  numberColumn,
  type NumberColumn,
  type Validity,
} from "../column.js";
import { Interner } from "../interner.js";
import { foldRows } from "../loops.js";
import { DirectTable, maskKeys } from "./direct-table.js";
import type { KeyEncoder } from "./encoder.js";
import { numbersOf, wordsOf } from "./number-words.js";
import { WordTable } from "./word-table.js";

/** A range this narrow always indexes an array, and one past the most never does. */
const LEAST_SPAN = 2 ** 14;
const MOST_SPAN = 2 ** 27;
/** Between them, an array may have this many entries for each row that has come. */
const SPAN_A_ROW = 16;

/**
 * Keys of the number, big and boolean layouts. Whole numbers in a narrow range index an array, and
 * all others are hashed. It changes between the two as the keys come, and a key keeps its id.
 */
export class NumberEncoder implements KeyEncoder {
  size = 0;
  private table: DirectTable | WordTable = new DirectTable();
  /** The value whose key in a direct table is 0. */
  private base = 0;
  /** Bounds on the values that have been hashed; infinite once one is not a safe integer. */
  private range = [Infinity, -Infinity];
  private readonly huge = new Interner();

  /** `rows` counts rows that are expected beyond those that are added, such as look-ups. */
  constructor(private rows = 0) {}

  get byteSize(): number {
    const { table } = this;
    const own =
      table instanceof WordTable
        ? table.byteSize
        : Math.min(table.entries.byteLength, this.size * 64);
    return own + this.huge.byteSize;
  }

  encode(column: Column, insert: boolean, ids: Int32Array): Int32Array {
    const keys = column as NumberColumn | BigColumn | BooleanColumn;
    if (insert) this.rows += column.length;
    if (this.encodeDirect(keys, ids, insert)) return ids;
    // Only booleans and nulls are in the boolean layout, and they always fit.
    const numbers = keys as NumberColumn | BigColumn;
    if (insert || this.table instanceof DirectTable) this.adapt(numbers);
    if (this.table instanceof DirectTable) this.encodeDirect(numbers, ids, insert);
    else this.size = this.table.encode(wordsOf(numbers, this.huge), keys.valid, ids, insert);
    return ids;
  }

  /** False if the values do not fit a direct table as it is. */
  private encodeDirect(
    column: NumberColumn | BigColumn | BooleanColumn,
    ids: Int32Array,
    insert: boolean,
  ): boolean {
    const { table } = this;
    if (table instanceof WordTable || column.layout === "big") return false;
    if (column.layout === "number" && !column.valid && column.type.kind !== "float")
      return this.encodePresent(table, column.values, ids, insert);
    if (column.layout === "boolean") {
      table.reserve(2);
      ids.set(column.values);
    } else {
      const limit = table.entries.length - 1;
      const strays = keysFrom(ids.length, 0, column.values, this.base, limit, ids);
      if (insert && strays > 0 && hasStray(ids, column.valid, limit)) return false;
    }
    if (column.valid) maskKeys(ids, column.valid, ids);
    if (insert) this.size = table.assign(ids, ids, this.size);
    else table.lookUp(ids, ids);
    return true;
  }

  /** In one pass. If it gives up, the keys before that row are added, as they would be anyway. */
  private encodePresent(
    table: DirectTable,
    values: Float64Array,
    ids: Int32Array,
    insert: boolean,
  ): boolean {
    if (!insert) table.lookUpValues(values, this.base, ids);
    const size = insert ? table.assignValues(values, this.base, ids, this.size) : this.size;
    this.size = size < 0 ? ~size : size;
    return size >= 0;
  }

  /** Chooses the table that suits the values so far and these. */
  private adapt(column: NumberColumn | BigColumn): void {
    const { table, base } = this;
    // Values that fit a direct table are not looked at, so their range is read from the table.
    const [low, high] =
      table instanceof DirectTable ? table.range().map((key) => base + key) : this.range;
    if (high - low === Infinity) return;
    const [min, max] =
      column.layout === "big" ? [-Infinity, Infinity] : wholeRange(column.values, column.valid);
    this.range = [Math.min(low, min), Math.max(high, max)];
    const span = this.range[1] - this.range[0] + 1;
    const room = Math.min(Math.max(LEAST_SPAN, this.rows * SPAN_A_ROW), MOST_SPAN);
    // Going back takes a good margin, so that keys near the line do not change it at every batch.
    if (this.table instanceof WordTable ? span > 0 && span * 4 <= room : span <= room)
      this.index(column.type, span);
    else if (this.table instanceof DirectTable) this.hash(column.type);
  }

  /** Moves to a direct table with room for the range, and for it to grow. */
  private index(type: DataType, span: number): void {
    const [min, max] = this.range;
    if (this.table instanceof DirectTable && min >= this.base && min - this.base <= span) {
      return this.table.reserve(max - this.base + 1);
    }
    const known = this.known(type);
    const base = Math.max(min - (span >> 1), Number.MIN_SAFE_INTEGER);
    [this.table, this.base, this.size] = [new DirectTable(), base, 0];
    this.table.reserve(max - base + 1);
    this.encodeDirect(known, new Int32Array(known.length), true);
  }

  private hash(type: DataType): void {
    const known = this.known(type);
    this.table = new WordTable();
    this.table.encode(wordsOf(known, this.huge), known.valid, new Int32Array(known.length), true);
  }

  /** The values so far, in order of their ids. */
  private known(type: DataType): NumberColumn {
    const { table, size, base } = this;
    const valid = new Uint8Array(size).fill(1);
    if (table instanceof WordTable) {
      const { words, nullId } = table.keys();
      if (nullId >= 0) valid[nullId] = 0;
      return numberColumn(type, numbersOf(words, type.kind === "float"), valid);
    }
    const keys = table.keys(size);
    if (keys.includes(-1)) valid[keys.indexOf(-1)] = 0;
    return numberColumn(
      type,
      Float64Array.from(keys, (key) => base + key),
      valid,
    );
  }
}

/** Writes each value's key, or `limit` for one that has none below it, and counts those. */
const keysFrom = foldRows(
  (row, strays, values: Float64Array, base: number, limit: number, keys: Int32Array) => {
    const value = values[row];
    const key = (value - base) | 0;
    if (key + base === value && key >>> 0 < limit) keys[row] = key;
    else {
      keys[row] = limit;
      strays++;
    }
    return strays;
  },
);

function hasStray(keys: Int32Array, valid: Validity, limit: number): boolean {
  for (let i = 0; i < keys.length; i++)
    if (keys[i] === limit && (valid === null || valid[i])) return true;
  return false;
}

/** The least and the greatest value; infinite unless all are safe integers. */
function wholeRange(values: Float64Array, valid: Validity): [number, number] {
  let min = Infinity;
  let max = -Infinity;
  for (let i = 0; i < values.length; i++) {
    if (valid !== null && !valid[i]) continue;
    if (!Number.isSafeInteger(values[i])) return [-Infinity, Infinity];
    if (values[i] < min) min = values[i];
    if (values[i] > max) max = values[i];
  }
  return [min, max];
}
