import { Pool } from "../../columns/pool.js";
import { scratchSpace, type Workspace } from "../../wasm/kernels.js";
import { checkBlockSize } from "../limits.js";

// The ways into wasm/assembly/parquet.ts. Each copies its input in and its result out.

const scratch = scratchSpace(2 ** 25);

function decodeRuns(
  runs: Uint8Array,
  width: number,
  count: number,
  limit: number,
  ...more: number[]
): Workspace {
  const space = scratch(runs.length, count * 4, ...more);
  new Uint8Array(space.buffer).set(runs);
  if (
    width <= 32 &&
    space.kernels.readHybrid(0, runs.length, width, space.addresses[1], count, limit)
  )
    return space;
  throw new RangeError("a page has levels or indexes that are missing or out of range");
}

/** `count` levels or indexes of `width` bits, all below `limit`. */
export function readHybrid(
  runs: Uint8Array,
  width: number,
  count: number,
  limit: number,
): Int32Array {
  const { buffer, addresses } = decodeRuns(runs, width, count, limit);
  return new Int32Array(buffer, addresses[1], count).slice();
}

/** The entries of a dictionary at the indexes that `runs` hold. */
export function readThrough(
  dictionary: Float64Array,
  runs: Uint8Array,
  width: number,
  count: number,
): Float64Array {
  const { kernels, buffer, addresses } = decodeRuns(
    runs,
    width,
    count,
    dictionary.length,
    dictionary.byteLength,
    count * 8,
  );
  const [, indexes, entries, output] = addresses;
  new Float64Array(buffer, entries, dictionary.length).set(dictionary);
  kernels.gather(entries, indexes, count, output);
  return new Float64Array(buffer, output, count).slice();
}

/** Little-endian 64-bit integers as doubles; undefined unless all are safe. */
export function narrowInt64(bytes: Uint8Array, isSigned: boolean): Float64Array | undefined {
  const { kernels, buffer } = scratch(bytes.length);
  const count = bytes.length / 8;
  new Uint8Array(buffer).set(bytes);
  const isSafe = kernels.narrowInt64(0, count, isSigned ? Number.MIN_SAFE_INTEGER : 0);
  return isSafe ? new Float64Array(buffer, 0, count).slice() : undefined;
}

/** Byte arrays that each follow their length. */
export function readByteArrays(source: Uint8Array, count: number): Pool {
  checkBlockSize(count * 4);
  const { kernels, buffer, addresses } = scratch(source.length, source.length, (count + 1) * 4);
  const [, bytes, ends] = addresses;
  new Uint8Array(buffer).set(source);
  if (!kernels.closeUp(0, source.length, count, bytes, ends))
    throw new RangeError("a page ends early");
  const offsets = new Int32Array(buffer, ends, count + 1).slice();
  return Pool.ofBytes(new Uint8Array(buffer, bytes, offsets[count]).slice(), offsets);
}
