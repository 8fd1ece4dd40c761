import { brotliDecompressSync, inflateRawSync, unzipSync } from "node:zlib";
import type { Arena, Region, Span } from "../../wasm/arena.js";
import { checkBlockSize, MAX_BLOCK_BYTES } from "../limits.js";
import { lz4Frame, lz4Legacy, lz4Raw } from "./lz4.js";
import { snappyDecompress, unsnappy } from "./snappy.js";
import { unzstd, ZSTD_ROOM, zstdDecompress } from "./zstd.js";

/** The result may be the input itself, or scratch space that the next call overwrites. */
type Decompressor = (input: Uint8Array, size: number) => Uint8Array;

const CODECS = {
  none: (input) => input,
  snappy: snappyDecompress,
  gzip: (input, size) => unzipSync(input, zlibOptions(size)),
  brotli: (input, size) => brotliDecompressSync(input, zlibOptions(size)),
  zstd: zstdDecompress,
  lz4Raw,
  lz4Frame,
  lz4Legacy,
} satisfies Record<string, Decompressor>;

export type Codec = keyof typeof CODECS;

/** For blocks whose size the file states. That size is held to the limit first, and checked after. */
export function decompress(codec: Codec, input: Uint8Array, size: number): Uint8Array {
  checkBlockSize(size);
  const output = size === 0 ? new Uint8Array(0) : CODECS[codec](input, size);
  if (output.length !== size) throw new Error("a block is not of its stated size");
  return output;
}

/** Like `decompress`, from one place in an arena to another. It may overwrite `spare`. */
export function decompressWithin(
  arena: Arena,
  codec: Codec,
  input: Span,
  { at, end }: Span,
  spare: Region,
): void {
  const room = codec === "zstd" ? spare.reserve(ZSTD_ROOM) : 0;
  const [source, size] = [arena.view(input.at, input.end - input.at), end - at];
  if (codec === "snappy" && size > 0) unsnappy(arena.kernels, source, at, size);
  else if (codec !== "zstd" || !unzstd(arena.kernels, source, at, size, room))
    arena.bytes.set(decompress(codec, source, size), at);
}

function zlibOptions(size: number): { maxOutputLength: number; chunkSize: number } {
  return { maxOutputLength: size, chunkSize: Math.max(64, size) };
}

/** Raw deflate, of a size that is not known. */
export function inflate(input: Uint8Array): Uint8Array {
  try {
    return inflateRawSync(input, { maxOutputLength: MAX_BLOCK_BYTES, chunkSize: 2 ** 17 });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ERR_BUFFER_TOO_LARGE") checkBlockSize(Infinity);
    throw error;
  }
}
