import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { compileFunction } from "node:vm";
import { WebAssembly } from "../../wasm/runtime.js";
import { withSharedMemory } from "../../wasm/shared-module.js";
import { checkBlockSize } from "../limits.js";

/** The C library in @bokuweb/zstd-wasm. Its own wrappers allocate and copy for every block. */
interface Library {
  readonly HEAPU8: Uint8Array;
  instantiateWasm(imports: object, receive: (instance: object) => void): void;
  init(): void;
  _malloc(size: number): number;
  _free(address: number): void;
  _ZSTD_isError(result: number): number;
  _ZSTD_compressBound(size: number): number;
  _ZSTD_createCCtx(): number;
  _ZSTD_createDCtx(): number;
  _ZSTD_compress_usingDict(context: number, ...blocksAndLevel: number[]): number;
  _ZSTD_decompress_usingDict(context: number, ...blocks: number[]): number;
}

class Zstandard {
  private readonly library = loadLibrary();
  private readonly compressor = this.library._ZSTD_createCCtx();
  private readonly decompressor = this.library._ZSTD_createDCtx();
  private address = 0;
  private size = 0;

  compress(input: Uint8Array, level: number): Uint8Array {
    const { library, compressor } = this;
    return this.run(input, library._ZSTD_compressBound(input.length), (...blocks) =>
      library._ZSTD_compress_usingDict(compressor, ...blocks, 0, 0, level),
    );
  }

  decompress(input: Uint8Array, room: number): Uint8Array {
    return this.run(input, room, (...blocks) =>
      this.library._ZSTD_decompress_usingDict(this.decompressor, ...blocks, 0, 0),
    );
  }

  private run(input: Uint8Array, room: number, call: (...blocks: number[]) => number): Uint8Array {
    const { library } = this;
    // V8 copies to shared memory a byte at a time, unless both sides are aligned alike.
    const offset = Math.ceil(room / 8) * 8 + (input.byteOffset % 8);
    if (offset + input.length > this.size) {
      library._free(this.address);
      this.address = library._malloc(offset + input.length);
      this.size = this.address && offset + input.length;
      if (!this.address) checkBlockSize(Infinity);
    }
    library.HEAPU8.set(input, this.address + offset);
    const size = call(this.address, room, this.address + offset, input.length);
    if (library._ZSTD_isError(size)) throw new Error("bad Zstandard data");
    return library.HEAPU8.subarray(this.address, this.address + size);
  }
}

/** At once, and with memory that does not detach when it grows. */
function loadLibrary(): Library {
  const folder = dirname(createRequire(import.meta.url).resolve("@bokuweb/zstd-wasm"));
  // Not through `require`, whose copy the user's own program may start too.
  const exports = {} as { Module: Library };
  compileFunction(readFileSync(join(folder, "zstd.js"), "utf8"), ["exports"])(exports);
  const library = exports.Module;
  const module = new WebAssembly.Module(withSharedMemory(readFileSync(join(folder, "zstd.wasm"))));
  library.instantiateWasm = (imports, receive) =>
    receive(new WebAssembly.Instance(module, imports));
  library.init();
  return library;
}

let zstandard: Zstandard | undefined;

/** The result is scratch space, which the next call overwrites. */
export function zstdCompress(input: Uint8Array, level: number): Uint8Array {
  return (zstandard ??= new Zstandard()).compress(input, level);
}

/** The result, of at most `room` bytes, is scratch space, which the next call overwrites. */
export function libraryDecompress(input: Uint8Array, room: number): Uint8Array {
  return (zstandard ??= new Zstandard()).decompress(input, room);
}
