import { crc32 } from "node:zlib";
import { UnsupportedError } from "../../errors.js";
import { prefetch } from "../../storage/read.js";
import { type InputFile, readBytes } from "../files/input-file.js";
import { checkBlockSize } from "../limits.js";
import { reading } from "./records.js";

// Both formats keep the positions of deleted rows in a 64-bit Roaring bitmap, framed alike.

const MAGIC = 1681511377;
const [WITH_RUNS, WITHOUT_RUNS] = [12347, 12346];
/** A container of more values is a bitset. */
const MOST_IN_ARRAY = 4096;

/** The vector at `start`, which is `length` bytes with its size before it and its checksum after. */
export async function readDeletionVector(
  file: InputFile,
  range: { start: number; length: number },
  count: number,
  signal: AbortSignal,
): Promise<Float64Array> {
  await prefetch(file, [range], signal);
  signal.throwIfAborted();
  return reading(file, "a deletion vector", () => {
    const framed = readBytes(file, range.start, range.length);
    const bytes = framed.subarray(4, -4);
    if (framed.readUInt32BE(0) !== bytes.length) throw new Error("it is not of its stated size");
    if (framed.readUInt32BE(framed.length - 4) !== crc32(bytes))
      throw new Error("it fails its checksum");
    return decodeDeletionVector(bytes, count);
  });
}

/** The `count` positions, ascending. */
export function decodeDeletionVector(bytes: Buffer, count: number): Float64Array {
  if (bytes.readUInt32LE(0) !== MAGIC)
    throw new UnsupportedError("Only deletion vectors in the portable Roaring format are read.");
  checkBlockSize(count * 8);
  const positions = new Float64Array(count);
  let [at, found] = [12, 0];
  const add = (position: number): void => {
    if (found === count || position <= positions[found - 1])
      throw new Error("its rows are too many, or out of order");
    positions[found++] = position;
  };
  for (let bitmaps = bytes.readUInt32LE(4); bitmaps > 0; bitmaps--)
    at = readBitmap(bytes, at + 4, bytes.readUInt32LE(at) * 2 ** 32, add);
  if (found < count) throw new Error("its rows are too few");
  return positions;
}

/** Adds `base` plus each value of the 32-bit bitmap at `at`, and gives its end. */
function readBitmap(bytes: Buffer, at: number, base: number, add: (value: number) => void): number {
  const next = (): number => bytes.readUInt16LE((at += 2) - 2);
  const [cookie, lessOne] = [next(), next()];
  const hasRuns = cookie === WITH_RUNS;
  if (!hasRuns && cookie !== WITHOUT_RUNS) throw new Error("it is not a Roaring bitmap");
  const containers = hasRuns ? lessOne + 1 : bytes.readUInt32LE(at);
  const [flags, keys] = [at, at + (hasRuns ? Math.ceil(containers / 8) : 4)];
  const hasOffsets = !hasRuns || containers >= 4;
  at = keys + containers * (hasOffsets ? 8 : 4);
  for (let k = 0; k < containers; k++) {
    const first = base + bytes.readUInt16LE(keys + k * 4) * 2 ** 16;
    const size = bytes.readUInt16LE(keys + k * 4 + 2) + 1;
    if (hasRuns && (bytes[flags + (k >> 3)] >> (k & 7)) & 1) {
      for (let runs = next(); runs > 0; runs--) {
        const [start, more] = [next(), next()];
        for (let value = start; value <= start + more; value++) add(first + value);
      }
    } else if (size <= MOST_IN_ARRAY) {
      for (let left = size; left > 0; left--) add(first + next());
    } else {
      for (let value = 0; value < 2 ** 16; value++)
        if ((bytes[at + (value >> 3)] >> (value & 7)) & 1) add(first + value);
      at += 2 ** 13;
    }
  }
  return at;
}
