import type { Kernels } from "../../wasm/kernels.js";
import { viewOf } from "../files/input-file.js";
import { checkBlockSize } from "../limits.js";
import { libraryDecompress } from "./zstd-library.js";

const MAGIC = 0xfd2fb528;
/** What `unzstd` works in: its tables, and a block's literals. */
export const ZSTD_ROOM = 2 ** 17 + 2 ** 15;

/** From RFC 8878, 64 bytes apart, in the order of wasm/assembly/zstd-tables.ts. */
const CONSTANTS = new Int8Array(5 * 64);
const times = (count: number, value: number): number[] => Array(count).fill(value);
[
  // The extra bits of each code for a literal length, and for a match length.
  [...times(16, 0), 1, 1, 1, 1, 2, 2, 3, 3, 4, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16],
  [...times(32, 0), 1, 1, 1, 1, 2, 2, 3, 3, 4, 4, 5, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16],
  // The predefined distributions of literal lengths, offsets and match lengths.
  [4, 3, ...times(11, 2), 1, 1, 1, ...times(9, 2), 3, 2, ...times(5, 1), ...times(4, -1)],
  [...times(6, 1), 2, 2, 2, ...times(15, 1), ...times(5, -1)],
  [1, 4, 3, ...times(6, 2), ...times(37, 1), ...times(7, -1)],
].forEach((list, k) => CONSTANTS.set(list, k * 64));

/**
 * Decompresses `input`, which is in the kernels' memory, to `size` bytes at `output`. False if it is
 * not one sound frame without a checksum or a dictionary; the library then has the last word.
 */
export function unzstd(
  kernels: Kernels,
  input: Uint8Array,
  output: number,
  size: number,
  room: number,
): boolean {
  if (input.length < 9 || viewOf(input).getUint32(0, true) !== MAGIC || input[4] & 15) return false;
  const [at, { size: stated = size, blocks }] = [input.byteOffset, readHeader(input)];
  if (stated !== size) return false;
  new Int8Array(input.buffer, room).set(CONSTANTS);
  return Boolean(kernels.unzstd(at + blocks, at + input.length, output, output + size, room));
}

/** The result is scratch space, which the next call overwrites. */
export function zstdDecompress(input: Uint8Array, size = sizeBound(input)): Uint8Array {
  checkBlockSize(size);
  return libraryDecompress(input, size);
}

/** The size that a frame states, if it does, and where its blocks start. */
function readHeader(frame: Uint8Array): { size: number | undefined; blocks: number } {
  const flags = frame[4];
  const isSingleSegment = (flags & 32) !== 0;
  const sizeBytes = [isSingleSegment ? 1 : 0, 2, 4, 8][flags >> 6];
  const at = (isSingleSegment ? 5 : 6) + [0, 1, 2, 4][flags & 3];
  const blocks = at + sizeBytes;
  const stated = frame.subarray(at, blocks).reduceRight((total, byte) => total * 256 + byte, 0);
  return { size: sizeBytes === 0 ? undefined : stated + (sizeBytes === 2 ? 256 : 0), blocks };
}

/** The size that a frame states; or else the most that its blocks could hold. */
function sizeBound(frame: Uint8Array): number {
  const view = viewOf(frame);
  if (view.getUint32(0, true) !== MAGIC) throw new Error("bad Zstandard data");
  const { size, blocks } = readHeader(frame);
  if (size !== undefined) return size;
  let bound = 0;
  for (let at = blocks, isLast = false; !isLast;) {
    const header = view.getUint16(at, true) | (view.getUint8(at + 2) << 16);
    const [kind, length] = [(header >> 1) & 3, header >> 3];
    isLast = (header & 1) === 1;
    // Blocks are raw, one repeated byte, or compressed from at most 128 KiB.
    bound += kind === 2 ? 2 ** 17 : length;
    at += 3 + (kind === 1 ? 1 : length);
  }
  return bound;
}
