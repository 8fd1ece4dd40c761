import { BINARY, BOOLEAN, type DataType, fieldsOf, itemType } from "../../types/data-type.js";
import {
  booleanColumn,
  type Column,
  type ListColumn,
  pooledColumn,
  type StructColumn,
} from "../column.js";
import { Pool } from "../pool.js";
import { spareArrays } from "../spare.js";
import { compactList } from "../take.js";
import { sequence, withNulls } from "../validity.js";
import type { KeyEncoder } from "./encoder.js";
import { NumberEncoder } from "./number-encoder.js";
import { PooledEncoder } from "./pooled-encoder.js";
import { TupleTable } from "./tuple-table.js";

/**
 * Numbers the distinct rows of some columns 0, 1, 2… in order of first appearance. Null equals
 * null and NaN equals NaN. Grouping, distinct and joins all stand on this.
 */
export class RowEncoder {
  private readonly encoders: KeyEncoder[];
  private readonly tuples: TupleTable;
  /** For each column's ids, and then the rows'. */
  private readonly rooms: ((length: number) => Int32Array)[] = [];

  /** The more `lookUps` are expected, the more memory it will spend to make them quick. */
  constructor(types: readonly DataType[], lookUps = 0) {
    this.encoders = types.map((type) => encoderFor(type, lookUps, types.length === 1));
    this.tuples = new TupleTable(types.length);
  }

  /** How many distinct rows it has seen. */
  get size(): number {
    return this.encoders.length === 1 ? this.encoders[0].size : this.tuples.size;
  }

  get byteSize(): number {
    return this.encoders.reduce((total, part) => total + part.byteSize, this.tuples.byteSize);
  }

  /** A hint that about this many distinct rows will come. */
  expect(count: number): void {
    if (this.encoders.length > 1) this.tuples.expect(count);
  }

  /** Each row's number. A row not seen before is added if `insert`, and is otherwise -1. */
  encode(columns: readonly Column[], length: number, insert = true): Int32Array {
    const ids = new Int32Array(length);
    const found = this.encodeIn(ids, columns, insert);
    if (found !== ids) ids.set(found);
    return ids;
  }

  /**
   * Like `encode`, but the result must not be changed, and holds only until the next call. That
   * saves an array a batch, and so many a full garbage collection.
   */
  encodeBorrowed(columns: readonly Column[], length: number, insert = true): Int32Array {
    return this.encodeIn(this.room(this.encoders.length, length), columns, insert);
  }

  /** Adds the rows, as `encodeBorrowed` does, and also says at which of them each new number first appears. */
  add(columns: readonly Column[], length: number): { ids: Int32Array; firstRows: Int32Array } {
    const before = this.size;
    const ids = this.encodeBorrowed(columns, length);
    return { ids, firstRows: firstRowsOf(ids, before, this.size - before) };
  }

  private encodeIn(room: Int32Array, columns: readonly Column[], insert: boolean): Int32Array {
    const { encoders } = this;
    if (encoders.length === 1) return encoders[0].encode(columns[0], insert, room);
    const parts = encoders.map((encoder, k) =>
      encoder.encode(columns[k], insert, this.room(k, room.length)),
    );
    const sizes = encoders.map((encoder) => encoder.size);
    return this.tuples.encode(parts, sizes, room, insert);
  }

  private room(k: number, length: number): Int32Array {
    return (this.rooms[k] ??= spareArrays(Int32Array))(length);
  }
}

function firstRowsOf(ids: Int32Array, firstId: number, count: number): Int32Array {
  const rows = new Int32Array(count);
  for (let row = 0, found = 0; found < count; row++) {
    if (ids[row] === firstId + found) rows[found++] = row;
  }
  return rows;
}

function encoderFor(type: DataType, lookUps: number, isOrdered: boolean): KeyEncoder {
  switch (type.kind) {
    case "utf8":
    case "binary":
      return new PooledEncoder(isOrdered);
    case "list":
    case "map":
      return new ListEncoder(itemType(type));
    case "struct":
    case "interval":
      return new StructEncoder(type);
    default:
      return new NumberEncoder(lookUps);
  }
}

/** A struct is a row of its fields, after a flag that tells null from a struct of nulls. */
class StructEncoder implements KeyEncoder {
  private readonly rows: RowEncoder;

  constructor(type: DataType) {
    this.rows = new RowEncoder([BOOLEAN, ...fieldsOf(type).map((field) => field.type)]);
  }

  get size(): number {
    return this.rows.size;
  }

  get byteSize(): number {
    return this.rows.byteSize;
  }

  encode(column: Column, insert: boolean): Int32Array {
    const { fields, valid, length } = column as StructColumn;
    const flag = booleanColumn(BOOLEAN, new Uint8Array(length));
    const parts = [flag, ...fields].map((part) => withNulls(part, valid));
    return this.rows.encodeBorrowed(parts, length, insert);
  }
}

/** A list is the bytes of its items' ids. */
class ListEncoder implements KeyEncoder {
  private readonly items: RowEncoder;
  private readonly lists = new PooledEncoder();

  constructor(item: DataType) {
    this.items = new RowEncoder([item]);
  }

  get size(): number {
    return this.lists.size;
  }

  get byteSize(): number {
    return this.items.byteSize + this.lists.byteSize;
  }

  encode(column: Column, insert: boolean, room: Int32Array): Int32Array {
    const { offsets, items, valid, length } = compactList(column as ListColumn);
    const bytes = new Uint8Array(this.items.encode([items], items.length, insert).buffer);
    const pool = Pool.ofBytes(
      bytes,
      offsets.map((offset) => offset * 4),
    );
    return this.lists.encode(pooledColumn(BINARY, sequence(length), pool, valid), insert, room);
  }
}
