import * as arrow from "apache-arrow";
import { arrowStrings, wordsOfSafe } from "../columns/arrow-layout.js";
import {
  type Batch,
  type BigColumn,
  bigValues,
  type Column,
  type NumberColumn,
  type StructColumn,
} from "../columns/column.js";
import { compactList } from "../columns/take.js";
import { toArrowType } from "./arrow-type.js";

export function toArrowBatch(schema: arrow.Schema, { columns, length }: Batch): arrow.RecordBatch {
  const children = columns.map((column, k) => toArrowData(column, schema.fields[k].type));
  const type = new arrow.Struct(schema.fields);
  const batch = new arrow.RecordBatch(schema, arrow.makeData({ type, length, children }));
  // The constructor merges fields by name, which gives columns that share a name the wrong type.
  return Object.assign(batch, { schema });
}

export function toArrowTable(schema: arrow.Schema, batches: readonly Batch[]): arrow.Table {
  const converted = batches.map((batch) => toArrowBatch(schema, batch));
  return new arrow.Table(schema, converted);
}

export function toArrowData(column: Column, type = toArrowType(column.type)): arrow.Data {
  const { length, valid } = column;
  if (column.type.kind === "null") return new arrow.Data(type, 0, length, length);
  const bitmap = valid ? packBits(valid) : new Uint8Array(0);
  const make = (offsets?: Int32Array, values?: ArrayBufferView, children?: arrow.Data[]) =>
    new arrow.Data(type, 0, length, valid ? -1 : 0, [offsets, values, bitmap] as never, children);

  switch (column.layout) {
    case "boolean":
      return make(undefined, packBits(column.values));
    case "number":
    case "big":
      return make(undefined, fixedWidthValues(column, type));
    case "pooled": {
      const { offsets, bytes } = arrowStrings(column);
      return make(offsets, bytes);
    }
    case "list": {
      const { offsets, items } = compactList(column);
      return make(offsets, undefined, [toArrowData(items, type.children[0].type)]);
    }
    case "struct": {
      if (column.type.kind === "interval") return make(undefined, intervalWords(column));
      const children = column.fields.map((field, k) => toArrowData(field, type.children[k].type));
      return make(undefined, undefined, children);
    }
  }
}

function packBits(bytes: Uint8Array): Uint8Array {
  const bits = new Uint8Array(Math.ceil(bytes.length / 64) * 8);
  for (let i = 0; i < bytes.length; i++) bits[i >> 3] |= bytes[i] << (i & 7);
  return bits;
}

function fixedWidthValues(column: NumberColumn | BigColumn, type: arrow.DataType): ArrayBufferView {
  if (arrow.DataType.isDecimal(type)) {
    return new Uint32Array(toWords(column, type.bitWidth / 32).buffer);
  }
  if (column.layout === "big") return column.values as BigInt64Array;
  if (column.type.kind === "float" && column.type.bits === 16) {
    return Uint16Array.from(column.values, arrow.util.float64ToUint16);
  }
  if (type.ArrayType === Float64Array) return column.values;
  const wide = type.ArrayType.BYTES_PER_ELEMENT === 8;
  return new type.ArrayType(wide ? toWords(column, 2).buffer : column.values);
}

/** Two's complement, little-endian, `stride` 32-bit words a value. */
function toWords(column: NumberColumn | BigColumn, stride: number): Int32Array {
  if (column.layout === "number") return wordsOfSafe(column.values, stride);
  const words = new Int32Array(column.length * stride);
  for (let i = 0; i < column.length; i++) {
    let rest = column.values[i];
    for (let k = 0; k < stride; k++, rest >>= 32n) {
      words[i * stride + k] = Number(BigInt.asIntN(32, rest));
    }
  }
  return words;
}

function intervalWords({ fields, length }: StructColumn): Int32Array {
  const [months, days] = fields as NumberColumn[];
  const nanos = bigValues(fields[2] as NumberColumn | BigColumn);
  const words = new Int32Array(length * 4);
  const longs = new BigInt64Array(words.buffer);
  for (let i = 0; i < length; i++) {
    words[i * 4] = months.values[i];
    words[i * 4 + 1] = days.values[i];
    longs[i * 2 + 1] = nanos[i];
  }
  return words;
}
