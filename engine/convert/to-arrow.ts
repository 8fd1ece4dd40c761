import * as arrow from "apache-arrow";
import { allocatePrivate } from "../columns/allocation.js";
import type { Batch, Column } from "../columns/column.js";
import { type ArrowBuffers, toArrowBuffers } from "./arrow-buffers.js";
import { toArrowType } from "./arrow-type.js";

export function toArrowBatch(schema: arrow.Schema, { columns, length }: Batch): arrow.RecordBatch {
  const buffers = columns.map((column) => toArrowBuffers(column, allocatePrivate));
  return recordBatchOf(schema, length, buffers);
}

export function toArrowTable(schema: arrow.Schema, batches: readonly Batch[]): arrow.Table {
  const converted = batches.map((batch) => toArrowBatch(schema, batch));
  return new arrow.Table(schema, converted);
}

export function toArrowData(column: Column, type = toArrowType(column.type)): arrow.Data {
  return dataOf(toArrowBuffers(column, allocatePrivate), type);
}

/** Zero-copy. */
export function recordBatchOf(
  schema: arrow.Schema,
  length: number,
  columns: readonly ArrowBuffers[],
): arrow.RecordBatch {
  const children = columns.map((column, k) => dataOf(column, schema.fields[k].type));
  const type = new arrow.Struct(schema.fields);
  const batch = new arrow.RecordBatch(schema, arrow.makeData({ type, length, children }));
  // The constructor merges fields by name, which gives columns that share a name the wrong type.
  return Object.assign(batch, { schema });
}

function dataOf(column: ArrowBuffers, type: arrow.DataType): arrow.Data {
  const { length, bitmap, offsets, values } = column;
  if (arrow.DataType.isNull(type)) return new arrow.Data(type, 0, length, length);
  const children = column.children?.map((child, k) => dataOf(child, type.children[k].type));
  const buffers = [offsets, values && typed(values, type), bitmap ?? new Uint8Array(0)];
  return new arrow.Data(type, 0, length, bitmap ? -1 : 0, buffers as never, children);
}

function typed(values: ArrayBufferView, type: arrow.DataType): ArrayBufferView {
  if (arrow.DataType.isFloat(type) && type.precision === arrow.Precision.HALF)
    return Uint16Array.from(values as Float64Array, arrow.util.float64ToUint16);
  if (values instanceof Uint8Array) return values;
  const { buffer, byteOffset, byteLength } = values;
  const Type = arrow.DataType.isInterval(type) ? Int32Array : type.ArrayType;
  return new Type(buffer, byteOffset, byteLength / Type.BYTES_PER_ELEMENT);
}
