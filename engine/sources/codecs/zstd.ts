import { viewOf } from "../files/input-file.js";
import { checkBlockSize } from "../limits.js";
import { load } from "../load.js";

type Library = typeof import("@bokuweb/zstd-wasm");

let started: Promise<Library> | undefined;

export function zstdLibrary(): Promise<Library> {
  return (started ??= (async () => {
    const library = load<Library>("@bokuweb/zstd-wasm");
    await library.init();
    return library;
  })());
}

export async function zstdDecompressor(): Promise<
  (input: Uint8Array, size?: number) => Uint8Array
> {
  const { decompress } = await zstdLibrary();
  return (input, size) => {
    const bound = sizeBound(input);
    checkBlockSize(size ?? bound);
    if (size !== undefined && size > bound) throw new Error("bad Zstandard data");
    return decompress(input, { defaultHeapSize: size ?? bound });
  };
}

/** The size that a frame states; or else the most that its blocks could hold. */
function sizeBound(frame: Uint8Array): number {
  const view = viewOf(frame);
  if (view.getUint32(0, true) !== 0xfd2fb528) throw new Error("bad Zstandard data");
  const flags = frame[4];
  const isSingleSegment = (flags & 32) !== 0;
  const sizeBytes = [isSingleSegment ? 1 : 0, 2, 4, 8][flags >> 6];
  let at = (isSingleSegment ? 5 : 6) + [0, 1, 2, 4][flags & 3];
  if (sizeBytes > 0) {
    const stated = frame
      .subarray(at, at + sizeBytes)
      .reduceRight((total, byte) => total * 256 + byte, 0);
    checkBlockSize(stated);
    return sizeBytes === 2 ? stated + 256 : stated;
  }
  let bound = 0;
  for (let isLast = false; !isLast;) {
    const header = view.getUint16(at, true) | (view.getUint8(at + 2) << 16);
    const [kind, length] = [(header >> 1) & 3, header >> 3];
    isLast = (header & 1) === 1;
    // Blocks are raw, one repeated byte, or compressed from at most 128 KiB.
    bound += kind === 2 ? 2 ** 17 : length;
    at += 3 + (kind === 1 ? 1 : length);
  }
  return bound;
}
