import { type Allocate, type ArrayType, copyOf } from "../columns/allocation.js";
import {
  type BigColumn,
  bigValues,
  type Column,
  halvesOf,
  type NumberColumn,
  type StructColumn,
  writeHalves,
} from "../columns/column.js";
import { eachRow } from "../columns/loops.js";
import { inRowOrder } from "../columns/row-order.js";
import { type Deferred, gathered, sourceOf } from "../columns/rows.js";
import { compactList, take, takeBytes, takeNumbers } from "../columns/take.js";
import { isWide } from "../columns/wide.js";
import type { DataType } from "../types/data-type.js";

/** One column as Arrow lays it out. It is plain data, so any thread can make it without loading Arrow. */
export interface ArrowBuffers {
  readonly length: number;
  readonly bitmap: Uint8Array | null;
  readonly offsets?: Int32Array;
  /** Half floats are still doubles here. */
  readonly values?: ArrayBufferView;
  readonly children?: readonly ArrowBuffers[];
}

/** Every buffer is new, so that whoever gets the result may write to it. */
export function toArrowBuffers(column: Column | Deferred, allocate: Allocate): ArrowBuffers {
  const [source, rows] = sourceOf(column);
  const length = rows?.length ?? source.length;
  const valid = source.valid && rows ? takeBytes(source.valid, rows) : source.valid;
  const own = { length, bitmap: valid && packBits(valid, allocate) };
  if (source.layout === "number") return { ...own, values: fromNumbers(source, rows, allocate) };
  if (source.layout === "big") {
    const values = bigValues(rows ? (take(source, rows, allocate) as BigColumn) : source);
    const array = isWide(values) ? values.words : values;
    return { ...own, values: rows ? array : copyOf(array, allocate) };
  }
  const whole = gathered(column) as Exclude<Column, NumberColumn | BigColumn>;
  switch (whole.layout) {
    case "boolean":
      return { ...own, values: packBits(whole.values, allocate) };
    case "pooled": {
      const { offsets, bytes } = inRowOrder(whole, allocate);
      return { ...own, offsets, values: bytes };
    }
    case "list": {
      const { offsets, items } = compactList(whole);
      const children = [toArrowBuffers(items, allocate)];
      return { ...own, offsets: copyOf(offsets, allocate), children };
    }
    case "struct":
      if (whole.type.kind === "interval") return { ...own, values: intervalWords(whole, allocate) };
      return { ...own, children: whole.fields.map((field) => toArrowBuffers(field, allocate)) };
  }
}

export function arrowByteSize({ bitmap, offsets, values, children = [] }: ArrowBuffers): number {
  const own = (bitmap?.length ?? 0) + (offsets?.byteLength ?? 0) + (values?.byteLength ?? 0);
  return children.reduce((total, child) => total + arrowByteSize(child), own);
}

function packBits(bytes: Uint8Array, allocate: Allocate): Uint8Array {
  const bits = allocate(Uint8Array, Math.ceil(bytes.length / 64) * 8);
  const whole = bytes.length >> 3;
  packOctets(whole, new DataView(bytes.buffer, bytes.byteOffset, bytes.length), bits);
  for (let i = whole * 8; i < bytes.length; i++) bits[whole] |= bytes[i] << (i & 7);
  return bits;
}

/** The multiplication moves the low bit of each of four bytes into the top byte. */
const packOctets = eachRow((at, bytes: DataView, bits: Uint8Array) => {
  const both = bytes.getInt32(at << 3, true) | (bytes.getInt32((at << 3) + 4, true) << 4);
  bits[at] = Math.imul(both, 0x01020408) >>> 24;
});

/** How many 32-bit words Arrow gives a value of this type, if it is more than one. */
function wordsOf(type: DataType): number {
  if (type.kind === "decimal") return type.precision > 38 ? 8 : 4;
  if (type.kind === "int") return type.bits / 32;
  if (type.kind === "date") return type.unit === "day" ? 1 : 2;
  return type.kind === "time" && (type.unit === "s" || type.unit === "ms") ? 1 : 2;
}

function fromNumbers(
  { type, values }: NumberColumn,
  rows: Int32Array | null,
  allocate: Allocate,
): ArrayBufferView {
  if (type.kind === "float" && type.bits !== 32)
    return rows ? takeNumbers(values, rows, allocate) : copyOf(values, allocate);
  const length = rows?.length ?? values.length;
  const stride = type.kind === "float" ? 1 : wordsOf(type);
  if (stride === 2) {
    const halves = allocate(Int32Array, length * 2);
    if (rows) gatherHalves(length, values, rows, halves);
    return rows ? halves : writeHalves(values, halves);
  }
  const picked = rows ? takeNumbers(values, rows) : values;
  if (stride > 2) {
    const words = allocate(Int32Array, length * stride);
    writeWide(length, picked, words, stride);
    return words;
  }
  const narrow = allocate(narrowType(type), length);
  narrow.set(picked);
  return narrow;
}

type Narrow = Int8Array | Int16Array | Int32Array | Float32Array;

/** Signed and unsigned integers wrap to the same bits. */
function narrowType(type: DataType): ArrayType<Narrow> {
  if (type.kind === "float") return Float32Array;
  if (type.kind !== "int" || type.bits === 32) return Int32Array;
  return type.bits === 8 ? Int8Array : Int16Array;
}

const gatherHalves = eachRow((i, values: Float64Array, rows: Int32Array, halves: Int32Array) => {
  const value = values[rows[i]];
  const low = value | 0;
  halves[i << 1] = low;
  halves[(i << 1) + 1] = low === value ? low >> 31 : Math.floor(value * 2 ** -32);
});

const writeWide = eachRow((row, values: Float64Array, words: Int32Array, stride: number) => {
  const at = row * stride;
  const high = Math.floor(values[row] * 2 ** -32);
  words[at] = values[row];
  words[at + 1] = high;
  if (high < 0) for (let k = 2; k < stride; k++) words[at + k] = -1;
});

function intervalWords({ fields, length }: StructColumn, allocate: Allocate): Int32Array {
  const [months, days] = fields as NumberColumn[];
  const nanos = halvesOf(bigValues(fields[2] as NumberColumn | BigColumn) as BigInt64Array);
  const words = allocate(Int32Array, length * 4);
  for (let i = 0; i < length; i++) {
    words[i * 4] = months.values[i];
    words[i * 4 + 1] = days.values[i];
    words[i * 4 + 2] = nanos[i * 2];
    words[i * 4 + 3] = nanos[i * 2 + 1];
  }
  return words;
}
