import { type ArrayType, type Buffered, copyBytes } from "../../columns/allocation.js";
import {
  allocateBig,
  type Batch,
  bigColumn,
  bigValues,
  booleanColumn,
  type Column,
  listColumn,
  numberColumn,
  pooledColumn,
  structColumn,
} from "../../columns/column.js";
import { compactPool } from "../../columns/combine.js";
import { Pool } from "../../columns/pool.js";
import { compactList } from "../../columns/take.js";
import { isWide, wideValues } from "../../columns/wide.js";
import { type DataType, fieldsOf, itemType, type ListType } from "../../types/data-type.js";

// A batch on disk is its arrays one after another, each after its size, and aligned to 8 bytes so
// that reading copies nothing. Only the process that wrote it reads it, and it knows the types.

const LAYOUTS = ["number", "big", "boolean", "pooled", "list", "struct"] as const;

/** The batches one after another, and where each starts, and then where the last ends. */
export function encodeBatches(batches: readonly Batch[]): {
  bytes: Uint8Array;
  starts: Float64Array;
} {
  const arrays = batches.map(({ length, columns }) =>
    length > 0 ? columns.flatMap(arraysOf) : [],
  );
  const starts = new Float64Array(batches.length + 1);
  arrays.forEach(
    (own, k) => (starts[k + 1] = own.reduce((at, array) => at + room(array.byteLength), starts[k])),
  );
  const bytes = new Uint8Array(starts[batches.length]);
  const sizes = new Float64Array(bytes.buffer);
  let at = 0;
  for (const { buffer, byteOffset, byteLength } of arrays.flat()) {
    sizes[at / 8] = byteLength;
    copyBytes(new Uint8Array(buffer, byteOffset, byteLength), bytes, at + 8);
    at += room(byteLength);
  }
  return { bytes, starts };
}

function room(bytes: number): number {
  return 8 + Math.ceil(bytes / 8) * 8;
}

function arraysOf(column: Column): Buffered[] {
  const head = [
    Int32Array.of(LAYOUTS.indexOf(column.layout), column.length),
    column.valid ?? new Uint8Array(0),
  ];
  switch (column.layout) {
    case "pooled": {
      const { codes, pool } = column.pool.size > column.length ? compactPool(column) : column;
      const offsets = pool.offsets.subarray(0, pool.size + 1);
      const text = pool.bytes.subarray(offsets[0], offsets[pool.size]);
      return [
        ...head,
        codes,
        offsets[0] === 0 ? offsets : offsets.map((at) => at - offsets[0]),
        text,
      ];
    }
    case "list": {
      const { offsets, items } = compactList(column);
      return [...head, offsets, ...arraysOf(items)];
    }
    case "struct":
      return [...head, ...column.fields.flatMap(arraysOf)];
    case "big": {
      const values = bigValues(column);
      return [...head, isWide(values) ? values.words : values];
    }
    default:
      return [...head, column.values];
  }
}

/** Reads batches from bytes that begin at the start of their buffer. */
export class BatchDecoder {
  private at = 0;

  constructor(private readonly bytes: Uint8Array) {}

  batch(types: readonly DataType[], length: number): Batch {
    return { length, columns: types.map((type) => this.column(type)) };
  }

  private column(type: DataType): Column {
    const [layout, length] = this.array(Int32Array);
    const mask = this.array(Uint8Array);
    const valid = mask.length > 0 ? mask : null;
    switch (LAYOUTS[layout]) {
      case "number":
        return numberColumn(type, this.array(Float64Array), valid);
      case "boolean":
        return booleanColumn(type, this.array(Uint8Array), valid);
      case "big": {
        const kind = allocateBig(type, 0);
        if (isWide(kind))
          return bigColumn(type, wideValues(this.array(Int32Array), kind.stride), valid);
        return bigColumn(type, this.array(kind.constructor as ArrayType<typeof kind>), valid);
      }
      case "pooled": {
        const [codes, offsets] = [this.array(Int32Array), this.array(Int32Array)];
        return pooledColumn(type, codes, Pool.ofBytes(this.array(Uint8Array), offsets), valid);
      }
      case "list":
        return listColumn(
          type,
          this.array(Int32Array),
          this.column(itemType(type as ListType)),
          valid,
        );
      case "struct":
        return structColumn(
          type,
          length,
          fieldsOf(type).map((field) => this.column(field.type)),
          valid,
        );
    }
  }

  private array<T>(Type: ArrayType<T>): T {
    const { buffer } = this.bytes;
    const [size] = new Float64Array(buffer, this.at, 1);
    const array = new Type(buffer, this.at + 8, size / Type.BYTES_PER_ELEMENT);
    this.at += room(size);
    return array;
  }
}
