import { util } from "apache-arrow";
import type { Encoding } from "hyparquet";
import { booleanColumn, type Column, numberColumn, pooledColumn } from "../../columns/column.js";
import { Pool } from "../../columns/pool.js";
import { sequence } from "../../columns/validity.js";
import { fromValues } from "../../columns/values.js";
import { fromWords } from "../../convert/from-arrow.js";
import { UnsupportedError } from "../../errors.js";
import type { DataType } from "../../types/data-type.js";
import { toExact } from "../../types/value.js";
import { signedBigEndian } from "../files/big-endian.js";
import { viewOf } from "../files/input-file.js";
import { checkBlockSize } from "../limits.js";
import { type Cursor, readDeltas } from "./bit-packing.js";
import { narrowInt64, readByteArrays, readHybrid } from "./loops.js";
import type { Leaf } from "./schema.js";

const JULIAN_EPOCH = 2_440_588;

/** The `count` values that are not null. The column shares no memory with the page. */
export function readValues(cursor: Cursor, encoding: Encoding, leaf: Leaf, count: number): Column {
  const { type, physical, width } = leaf;
  if (count === 0) return fromValues(type, []);
  if (physical === "BOOLEAN") {
    if (encoding === "RLE")
      return booleanColumn(type, new Uint8Array(readHybrid(cursor.takePrefixed(), 1, count, 2)));
    const [bits, flags] = [cursor.take(Math.ceil(count / 8)), new Uint8Array(count)];
    for (let i = 0; i < count; i++) flags[i] = (bits[i >> 3] >> (i & 7)) & 1;
    return booleanColumn(type, flags);
  }
  switch (encoding) {
    case "PLAIN":
    case "PLAIN_DICTIONARY":
      if (physical === "BYTE_ARRAY")
        return fromByteArrays(type, readByteArrays(cursor.take(), count));
      return fromFixedWidth(leaf, cursor.take(count * width), count);
    case "BYTE_STREAM_SPLIT":
      return fromFixedWidth(leaf, interleave(cursor.take(count * width), width), count);
    case "DELTA_BINARY_PACKED":
      return fromFixedWidth(
        leaf,
        new Uint8Array(readDeltas(cursor, count, width === 8 ? 2 : 1).buffer),
        count,
      );
    case "DELTA_LENGTH_BYTE_ARRAY":
      return fromByteArrays(type, prefixedByteArrays(cursor, new Int32Array(count)));
    case "DELTA_BYTE_ARRAY":
      return fromByteArrays(type, prefixedByteArrays(cursor, readDeltas(cursor, count, 1)));
    default:
      throw new UnsupportedError(`The Parquet encoding ${encoding} is not supported.`);
  }
}

function fromFixedWidth({ type, physical, width }: Leaf, bytes: Uint8Array, count: number): Column {
  switch (physical) {
    case "DOUBLE":
      return numberColumn(type, new Float64Array(aligned(bytes)));
    case "FLOAT":
      return numberColumn(type, new Float64Array(new Float32Array(aligned(bytes))));
    case "INT32": {
      const Words = type.kind === "int" && !type.signed ? Uint32Array : Int32Array;
      const words =
        bytes.byteOffset % 4 === 0
          ? new Words(bytes.buffer as ArrayBuffer, bytes.byteOffset, count)
          : new Words(aligned(bytes));
      return numberColumn(type, new Float64Array(words));
    }
    case "INT64":
      return fromInt64(type, bytes, count);
    case "INT96":
      return fromInt96(type, viewOf(bytes), count);
    default: {
      const offsets = sequence(count + 1).map((row) => row * width);
      return fromByteArrays(type, Pool.ofBytes(new Uint8Array(bytes), offsets));
    }
  }
}

function aligned(bytes: Uint8Array): ArrayBuffer {
  return new Uint8Array(bytes).buffer;
}

function fromInt64(type: DataType, bytes: Uint8Array, count: number): Column {
  const values = narrowInt64(bytes, type.kind !== "int" || type.signed);
  return values
    ? numberColumn(type, values)
    : fromWords(type, new Int32Array(aligned(bytes)), 2, count, null);
}

/** Nanoseconds into a day, and then a Julian day. */
function fromInt96(type: DataType, view: DataView, count: number): Column {
  const values = Array.from({ length: count }, (_, i) => {
    const days = BigInt(view.getInt32(i * 12 + 8, true) - JULIAN_EPOCH);
    const nanoseconds = days * 86_400_000_000_000n + view.getBigInt64(i * 12, true);
    if (nanoseconds === BigInt.asIntN(64, nanoseconds)) return toExact(nanoseconds);
    throw new UnsupportedError(
      "An INT96 timestamp is outside the years 1677 to 2262, which nanoseconds span.",
    );
  });
  return fromValues(type, values);
}

function fromByteArrays(type: DataType, pool: Pool): Column {
  const { bytes, offsets, size } = pool;
  const view = viewOf(bytes);
  const each = <T>(read: (start: number, end: number) => T): T[] =>
    Array.from({ length: size }, (_, i) => read(offsets[i], offsets[i + 1]));
  switch (type.kind) {
    case "decimal":
      return fromDecimals(type, pool);
    case "float":
      return fromValues(
        type,
        each((at) => util.uint16ToFloat64(view.getUint16(at, true))),
      );
    case "interval": {
      const part = (at: number): number => view.getUint32(at, true);
      return fromValues(
        type,
        each((at) => [part(at), part(at + 4), toExact(BigInt(part(at + 8)) * 1_000_000n)]),
      );
    }
    default:
      return pooledColumn(type, sequence(size), pool);
  }
}

function fromDecimals(type: DataType, { bytes, offsets, size }: Pool): Column {
  const values = new Float64Array(size);
  for (let i = 0; i < size; i++) {
    const value = signedBigEndian(bytes, offsets[i], offsets[i + 1]);
    if (typeof value === "bigint") {
      return fromValues(
        type,
        Array.from(values, (_, k) => signedBigEndian(bytes, offsets[k], offsets[k + 1])),
      );
    }
    values[i] = value;
  }
  return numberColumn(type, values);
}

/** Each value is the first `shared[i]` bytes of the one before, and then bytes of its own. */
function prefixedByteArrays(cursor: Cursor, shared: Int32Array): Pool {
  const lengths = readDeltas(cursor, shared.length, 1);
  const offsets = new Int32Array(shared.length + 1);
  const total = lengths.reduce((sum, length, i) => sum + length + shared[i], 0);
  checkBlockSize(total);
  const bytes = new Uint8Array(total);
  for (let i = 0, at = 0; i < shared.length; i++) {
    if (shared[i] > 0) bytes.copyWithin(at, offsets[i - 1], offsets[i - 1] + shared[i]);
    bytes.set(cursor.take(lengths[i]), at + shared[i]);
    offsets[i + 1] = at += shared[i] + lengths[i];
  }
  return Pool.ofBytes(bytes, offsets);
}

/** From all the first bytes, then all the second ones and so on, back to whole values. */
function interleave(streams: Uint8Array, width: number): Uint8Array {
  const bytes = new Uint8Array(streams.length);
  for (let k = 0, from = 0; k < width; k++) {
    for (let to = k; to < bytes.length; to += width) bytes[to] = streams[from++];
  }
  return bytes;
}
