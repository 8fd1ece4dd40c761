import * as arrow from "apache-arrow";
import {
  type Batch,
  bigColumn,
  booleanColumn,
  type Column,
  listColumn,
  numberColumn,
  pooledColumn,
  structColumn,
  type Validity,
} from "../columns/column.js";
import { concat, takeOrNull } from "../columns/combine.js";
import { Pool } from "../columns/pool.js";
import { sequence, simplifyValidity } from "../columns/validity.js";
import { constantColumn } from "../columns/values.js";
import { strideOf, widened, wideValues } from "../columns/wide.js";
import { type DataType, fieldsOf, INT32, INT64, itemType } from "../types/data-type.js";
import { fromArrowType } from "./arrow-type.js";

// In apache-arrow a slice has its values and offsets cut already; only bitmaps keep `offset`.

export function fromArrowBatch(batch: arrow.RecordBatch): Batch {
  const columns = batch.data.children.map((data) => fromArrowData(data));
  return { length: batch.numRows, columns };
}

export function fromArrowVector(vector: arrow.Vector, type = fromArrowType(vector.type)): Column {
  return concat(
    type,
    vector.data.map((chunk) => fromArrowData(chunk, type)),
  );
}

/** Shares the Arrow buffers where the layouts agree: Float64, strings, offsets and large Int64. */
export function fromArrowData(data: arrow.Data, type = fromArrowType(data.type)): Column {
  const { length } = data;
  if (type.kind === "null" || length === 0) return constantColumn(type, null, length);
  const hasNulls = data.nullCount > 0 && data.nullBitmap?.length > 0;
  const valid = hasNulls ? simplifyValidity(unpackBits(data.nullBitmap, data)) : null;
  if (arrow.DataType.isDictionary(data.type)) return fromDictionary(data, type, valid);
  switch (type.kind) {
    case "boolean":
      return booleanColumn(type, unpackBits(data.values, data), valid);
    case "utf8":
    case "binary":
      return pooledColumn(type, sequence(length), stringPool(data, valid), valid);
    case "list":
    case "map": {
      const items = fromArrowData(data.children[0], itemType(type));
      return listColumn(type, offsetsOf(data), items, valid);
    }
    case "struct": {
      const fields = fieldsOf(type).map((field, k) =>
        fromArrowData(data.children[k].slice(0, length), field.type),
      );
      return structColumn(type, length, fields, valid);
    }
    case "interval":
      return structColumn(type, length, intervalParts(data), valid);
    case "decimal":
      return fromWords(type, wordsOf(data.values), data.stride, length, valid);
    default:
      return fromFixedWidth(data, type, valid);
  }
}

function unpackBits(bits: Uint8Array, { offset, length }: arrow.Data): Uint8Array {
  const bytes = new Uint8Array(length);
  for (let i = 0; i < length; i++) bytes[i] = (bits[(offset + i) >> 3] >> ((offset + i) & 7)) & 1;
  return bytes;
}

function wordsOf(values: ArrayBufferView): Int32Array {
  return new Int32Array(values.buffer, values.byteOffset, values.byteLength >> 2);
}

function fromFixedWidth(data: arrow.Data, type: DataType, valid: Validity): Column {
  const values = data.values.subarray(0, data.length);
  if (type.kind === "float" && type.bits === 16) {
    return numberColumn(type, Float64Array.from(values, arrow.util.uint16ToFloat64), valid);
  }
  if (type.kind !== "float" && values.BYTES_PER_ELEMENT === 8) {
    return fromWords(type, wordsOf(values), 2, data.length, valid);
  }
  const numbers = values instanceof Float64Array ? values : new Float64Array(values);
  return numberColumn(type, numbers, valid);
}

/** Little-endian whole numbers of `stride` 32-bit words each, as numbers if all are safe. */
export function fromWords(
  type: DataType,
  words: Int32Array,
  stride: number,
  length: number,
  valid: Validity,
): Column {
  const unsigned = type.kind === "int" && !type.signed;
  const numbers = new Float64Array(length);
  let safe = true;
  for (let i = 0, at = 0; i < length && safe; i++, at += stride) {
    if (valid !== null && !valid[i]) continue;
    const high = stride === 1 ? words[at] >> 31 : words[at + 1];
    numbers[i] = (unsigned ? high >>> 0 : high) * 2 ** 32 + (words[at] >>> 0);
    safe = Math.abs(numbers[i]) <= Number.MAX_SAFE_INTEGER;
    for (let k = 2; k < stride; k++) safe &&= words[at + k] === high >> 31;
  }
  if (safe) return numberColumn(type, numbers, valid);
  if (type.kind !== "decimal") {
    const View = unsigned ? BigUint64Array : BigInt64Array;
    return bigColumn(type, new View(words.buffer as ArrayBuffer, words.byteOffset, length), valid);
  }
  const values = wideValues(words.subarray(0, length * stride), stride);
  return bigColumn(type, widened(values, strideOf(type)), valid);
}

function offsetsOf({ valueOffsets, length, stride }: arrow.Data): Int32Array {
  // Fixed-size lists and binaries have none.
  if (!valueOffsets) return sequence(length + 1).map((row) => row * stride);
  const offsets = valueOffsets.subarray(0, length + 1);
  return offsets instanceof Int32Array ? offsets : Int32Array.from(offsets, Number);
}

function stringPool(data: arrow.Data, valid: Validity): Pool {
  const { type, values, length } = data;
  if (!arrow.DataType.isUtf8View(type) && !arrow.DataType.isBinaryView(type)) {
    return Pool.ofBytes(values ?? new Uint8Array(0), offsetsOf(data));
  }
  // A view is a length and then either up to 12 bytes, or a prefix, a buffer and an offset.
  const views = new DataView(values.buffer, values.byteOffset, values.byteLength);
  const pool = new Pool();
  for (let row = 0, at = 0; row < length; row++, at += 16) {
    const size = valid === null || valid[row] ? views.getInt32(at, true) : 0;
    const source = size <= 12 ? values : data.variadicBuffers[views.getInt32(at + 8, true)];
    const start = size <= 12 ? at + 4 : views.getInt32(at + 12, true);
    pool.add(source, start, start + size);
  }
  return pool;
}

/** Batches that share a dictionary share its pool too. */
const dictionaries = new WeakMap<arrow.Vector, Column>();

function fromDictionary(data: arrow.Data, type: DataType, valid: Validity): Column {
  const dictionary = data.dictionary as arrow.Vector;
  const entries = dictionaries.get(dictionary) ?? fromArrowVector(dictionary, type);
  dictionaries.set(dictionary, entries);
  const rows = new Int32Array(data.length);
  for (let i = 0; i < rows.length; i++) {
    rows[i] = valid === null || valid[i] ? Number(data.values[i]) : -1;
  }
  return takeOrNull(entries, rows);
}

function intervalParts({ values, stride, length }: arrow.Data): Column[] {
  const words = wordsOf(values);
  const months = new Float64Array(length);
  const days = new Float64Array(length);
  const nanos = new BigInt64Array(length);
  // The stride tells the three kinds apart: months; days and milliseconds; all three parts.
  for (let i = 0, at = 0; i < length; i++, at += stride) {
    if (stride !== 2) months[i] = words[at];
    if (stride !== 1) days[i] = words[stride === 2 ? at : at + 1];
    if (stride === 2) nanos[i] = BigInt(words[at + 1]) * 1_000_000n;
    if (stride === 4) nanos[i] = (BigInt(words[at + 3]) << 32n) | BigInt(words[at + 2] >>> 0);
  }
  const nanoseconds = fromWords(INT64, wordsOf(nanos), 2, length, null);
  return [numberColumn(INT32, months), numberColumn(INT32, days), nanoseconds];
}
