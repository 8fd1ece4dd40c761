import { util } from "apache-arrow";
import { narrowed } from "../../cast/int64.js";
import {
  bigColumn,
  booleanColumn,
  type Column,
  numberColumn,
  pooledColumn,
} from "../../columns/column.js";
import { Pool } from "../../columns/pool.js";
import { sequence } from "../../columns/validity.js";
import { fromValues } from "../../columns/values.js";
import { allocateWide, strideOf as wordsOf, widened, type WideValues } from "../../columns/wide.js";
import type { DataType } from "../../types/data-type.js";
import { toExact } from "../../types/value.js";
import type { ParquetKernels } from "../../wasm/parquet-kernels.js";
import { viewOf } from "../files/input-file.js";
import type { Leaf } from "./schema.js";
import type { Workbench } from "./workbench.js";

// From plain values in an arena to the engine's columns. See wasm/assembly/parquet-values.ts.

/** Some of the values of a page or a dictionary. */
export interface Picks {
  /** Of the values; for strings, of their addresses. Booleans are words, and INT96 is 64 bits. */
  readonly address: number;
  /** At least as many bytes as the strings have in all. */
  readonly size: number;
  /** The address of the wanted ones' positions; 0 for the first `count`. */
  readonly indexes: number;
  readonly count: number;
}

/** Two outcomes of making doubles. The third is that some were rounded. */
export const [EXACT, FAILED] = [0, 2];

type DoublesKernel = keyof ParquetKernels & `doublesOf${string}`;

/** The loop that turns a leaf's values into doubles, if it has one. */
export function doublesKernel({ type, physical, width }: Leaf): DoublesKernel | undefined {
  const isUnsigned = type.kind === "int" && !type.signed;
  switch (physical) {
    case "BOOLEAN":
    case "INT32":
      return isUnsigned ? "doublesOfUint32" : "doublesOfInt32";
    case "INT64":
    case "INT96":
      return isUnsigned ? "doublesOfUint64" : "doublesOfInt64";
    case "FLOAT":
      return "doublesOfFloats";
    case "DOUBLE":
      return "doublesOfDoubles";
    case "FIXED_LEN_BYTE_ARRAY":
      return type.kind === "decimal" && width <= 16 ? "doublesOfDecimals" : undefined;
    default:
      return undefined;
  }
}

/** Bytes from one plain value to the next. */
export function strideOf({ physical, width }: Leaf): number {
  if (physical === "BOOLEAN" || physical === "BYTE_ARRAY") return 4;
  return physical === "INT96" ? 8 : width;
}

/** A column with no nulls, which shares no memory with the arena. `valid`, or 0, marks rows to leave empty. */
export function toColumn(bench: Workbench, leaf: Leaf, picks: Picks, valid: number): Column {
  const { type } = leaf;
  const { arena } = bench;
  const { address, indexes, count } = picks;
  const kernel = doublesKernel(leaf);
  if (kernel) {
    const output = bench.output.reserve(count * 8);
    if (arena.kernels[kernel](address, indexes, count, output, leaf.width) === EXACT) {
      const doubles = arena.doubles(output, count);
      return type.kind === "boolean"
        ? booleanColumn(type, new Uint8Array(doubles))
        : numberColumn(type, new Float64Array(doubles));
    }
    if (kernel !== "doublesOfDecimals") {
      arena.kernels.pickFixed(address, indexes, count, output, 8);
      const Wide = kernel === "doublesOfUint64" ? BigUint64Array : BigInt64Array;
      const values = new Wide(new Float64Array(arena.doubles(output, count)).buffer);
      return bigColumn(type, type.kind === "decimal" ? widened(values, wordsOf(type)) : values);
    }
  }
  return fromByteArrays(type, toPool(bench, leaf, picks, valid));
}

function toPool(bench: Workbench, { physical, width }: Leaf, picks: Picks, valid: number): Pool {
  const { arena } = bench;
  const { address, indexes, count, size } = picks;
  if (physical !== "BYTE_ARRAY") {
    const output = bench.output.reserve(count * width);
    arena.kernels.pickFixed(address, indexes, count, output, width);
    const offsets = ascending(count + 1).map((row) => row * width);
    return Pool.ofBytes(new Uint8Array(arena.view(output, count * width)), offsets);
  }
  const ends = bench.output.reserve((count + 1) * 4 + size);
  const bytes = ends + (count + 1) * 4;
  arena.kernels.pickStrings(address, indexes, valid, count, bytes, ends);
  const offsets = new Int32Array(arena.words(ends, count + 1));
  return Pool.ofBytes(new Uint8Array(arena.view(bytes, offsets[count])), offsets);
}

let numbers = sequence(0);

/** 0, 1, 2 and so on, in memory that all the columns with a string a row share. */
function ascending(length: number): Int32Array {
  if (length > numbers.length) numbers = sequence(length);
  return numbers.subarray(0, length);
}

/** Bytes beyond the stride can only repeat the sign. */
function wideOfBigEndian({ bytes, offsets, size }: Pool, stride: number): WideValues {
  const values = allocateWide(size, stride);
  const [{ words }, view] = [values, viewOf(bytes)];
  for (let row = 0, to = 0; row < size; row++) {
    const start = offsets[row];
    const sign = start < offsets[row + 1] ? view.getInt8(start) >> 7 : 0;
    for (let k = 0, end = offsets[row + 1]; k < stride; k++, end -= 4) {
      let word = sign;
      if (end - 4 >= start) word = view.getInt32(end - 4);
      else for (let at = start; at < end; at++) word = (word << 8) | bytes[at];
      words[to++] = word;
    }
  }
  return values;
}

function fromByteArrays(type: DataType, pool: Pool): Column {
  const { bytes, offsets, size } = pool;
  const view = viewOf(bytes);
  const each = <T>(read: (start: number, end: number) => T): T[] =>
    Array.from({ length: size }, (_, i) => read(offsets[i], offsets[i + 1]));
  switch (type.kind) {
    case "decimal":
      return narrowed(bigColumn(type, wideOfBigEndian(pool, wordsOf(type))));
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
      return pooledColumn(type, ascending(size), pool);
  }
}
