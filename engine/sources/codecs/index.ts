import { brotliDecompressSync, inflateRawSync, unzipSync } from "node:zlib";
import { checkBlockSize, MAX_BLOCK_BYTES } from "../limits.js";
import { lz4Frame, lz4Legacy, lz4Raw } from "./lz4.js";
import { snappyDecompress } from "./snappy.js";
import { zstdDecompressor } from "./zstd.js";

/** The result may be the input itself, or scratch space that the next call overwrites. */
export type Decompressor = (input: Uint8Array, size: number) => Uint8Array;

const CODECS = {
  none: (): Decompressor => (input) => input,
  snappy: (): Decompressor => snappyDecompress,
  gzip: (): Decompressor => (input, size) => unzipSync(input, zlibOptions(size)),
  brotli: (): Decompressor => (input, size) => brotliDecompressSync(input, zlibOptions(size)),
  zstd: zstdDecompressor,
  lz4Raw: (): Decompressor => lz4Raw,
  lz4Frame: (): Decompressor => lz4Frame,
  lz4Legacy: (): Decompressor => lz4Legacy,
};

export type Codec = keyof typeof CODECS;

/** For blocks whose size the file states. That size is held to the limit first, and checked after. */
export async function decompressor(codec: Codec): Promise<Decompressor> {
  const decompress = await CODECS[codec]();
  return (input, size) => {
    checkBlockSize(size);
    const output = size === 0 ? new Uint8Array(0) : decompress(input, size);
    if (output.length !== size) throw new Error("a block is not of its stated size");
    return output;
  };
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
