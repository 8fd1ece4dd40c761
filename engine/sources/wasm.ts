import { readFileSync } from "node:fs";

/** The part of the WebAssembly global that is used; its types come only with the DOM's. */
declare const WebAssembly: {
  Memory: new (pages: { initial: number }) => { buffer: ArrayBuffer };
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: unknown };
};

const PAGE_BYTES = 65_536;
const modules = new Map<string, object>();

/**
 * Starts a module that was built from a `.wat` file, over `size` bytes of new memory. The memory
 * never grows, because that would detach its views. `exports` is undefined where WebAssembly or its
 * SIMD instructions are not to be had; the buffer is then an ordinary one.
 */
export function instantiate<Exports>(
  url: URL,
  size: number,
): { buffer: ArrayBuffer; exports?: Exports } {
  try {
    const module = modules.get(url.href) ?? new WebAssembly.Module(readFileSync(url));
    modules.set(url.href, module);
    const memory = new WebAssembly.Memory({ initial: Math.ceil(size / PAGE_BYTES) });
    const { exports } = new WebAssembly.Instance(module, { host: { memory } });
    return { buffer: memory.buffer, exports: exports as Exports };
  } catch {
    return { buffer: new ArrayBuffer(size) };
  }
}
