import { type Column, pooledColumn, type PooledColumn } from "../../columns/column.js";
import { Pool } from "../../columns/pool.js";
import { slice, take } from "../../columns/take.js";
import { sequence } from "../../columns/validity.js";
import { ExecutionError } from "../../errors.js";
import { BINARY, type DataType, UTF8 } from "../../types/data-type.js";
import type { Call, Kernel, ScalarFunction } from "../definition.js";
import { matchParameters } from "../signature.js";
import { AS_TEXT } from "./parameters.js";

/** The result is binary if some arguments are, and none is anything else but null. */
function joining(name: string, separated: boolean): ScalarFunction {
  const required = separated ? [AS_TEXT, AS_TEXT] : [AS_TEXT];
  return {
    kind: "scalar",
    name,
    signature(args) {
      matchParameters(name, args, { required, rest: AS_TEXT });
      const kinds = new Set(args.map(({ type }) => type.kind).filter((kind) => kind !== "null"));
      const returns = kinds.size === 1 && kinds.has("binary") ? BINARY : UTF8;
      return { args: args.map(() => returns), returns };
    },
    kernel: (call) =>
      overPool(call, (args, length) => {
        const parts = args.slice(+separated) as PooledColumn[];
        return join(call.returns, length, parts, separated ? (args[0] as PooledColumn) : undefined);
      }),
  };
}

export const concat = joining("concat", false);
export const concatWs = joining("concat_ws", true);

/** If only one argument varies, and repeats itself, the kernel runs on its pool and one null. */
function overPool(call: Call, kernel: Kernel): Kernel {
  const varying = call.args.flatMap((arg, k) => (arg.constant === undefined ? k : []));
  if (varying.length !== 1) return kernel;
  return (args, length) => {
    const { type, codes, pool, valid } = args[varying[0]] as PooledColumn;
    const count = pool.size + 1;
    if (count * 2 > length) return kernel(args, length);
    const present = new Uint8Array(count).fill(1, 0, pool.size);
    const entries = pooledColumn(type, sequence(count), pool, present);
    const shortArgs = args.map((arg, k) => (k === varying[0] ? entries : slice(arg, 0, count)));
    const rows = valid ? codes.map((code, row) => (valid[row] ? code : pool.size)) : codes;
    return take(kernel(shortArgs, count), rows);
  };
}

/** Null parts are left out, with their separators; a null separator makes the row null. */
function join(
  type: DataType,
  length: number,
  parts: readonly PooledColumn[],
  separator: PooledColumn | undefined,
): Column {
  const pieces = separator ? interleave(parts, separator) : parts;
  const sizes = new Float64Array(length);
  for (const piece of pieces) addSizes(piece, sizes);
  const offsets = new Int32Array(length + 1);
  let total = 0;
  for (let row = 0; row < length; row++) offsets[row + 1] = total += sizes[row];
  if (total >= 2 ** 31) {
    throw new ExecutionError(
      "concat cannot make more than 2 GiB of text in a batch. Lower batchSize.",
    );
  }
  const bytes = new Uint8Array(total);
  const cursors = offsets.slice(0, length);
  for (const piece of pieces) append(piece, bytes, cursors);
  return pooledColumn(type, sequence(length), Pool.ofBytes(bytes, offsets), separator?.valid);
}

/** Puts the separator before each part, as null where the part is null or the first that is not. */
function interleave(parts: readonly PooledColumn[], separator: PooledColumn): PooledColumn[] {
  const started = new Uint8Array(separator.length);
  return parts.flatMap((part) => {
    const valid = new Uint8Array(started.length);
    for (let row = 0; row < valid.length; row++) {
      if (part.valid?.[row] === 0 || separator.valid?.[row] === 0) continue;
      valid[row] = started[row];
      started[row] = 1;
    }
    return [{ ...separator, valid }, part];
  });
}

function addSizes({ codes, pool: { offsets }, valid }: PooledColumn, sizes: Float64Array): void {
  for (let row = 0; row < codes.length; row++) {
    if (valid === null || valid[row]) sizes[row] += offsets[codes[row] + 1] - offsets[codes[row]];
  }
}

function append({ codes, pool, valid }: PooledColumn, out: Uint8Array, cursors: Int32Array): void {
  const { bytes, offsets } = pool;
  for (let row = 0; row < codes.length; row++) {
    if (valid !== null && !valid[row]) continue;
    let at = cursors[row];
    for (let i = offsets[codes[row]], end = offsets[codes[row] + 1]; i < end; i++) {
      out[at++] = bytes[i];
    }
    cursors[row] = at;
  }
}
