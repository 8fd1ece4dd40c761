// When a WebAssembly memory grows, its old buffer is detached, and from then on V8 checks for that at
// every use of any typed array, which slows the engine's loops by half. Shared memory never detaches.

const MEMORY_SECTION = 5;
const HEADER_BYTES = 8;
const WITH_MAXIMUM = 1;
const SHARED_WITH_MAXIMUM = 3;
const MAX_PAGES = 2 ** 16;

/** A module that has one memory, with that made shared. */
export function withSharedMemory(module: Uint8Array): Uint8Array {
  for (let start = HEADER_BYTES; start < module.length;) {
    const [size, body] = readUnsigned(module, start + 1);
    if (module[start] === MEMORY_SECTION) {
      if (module[body] !== 1 || module[body + 1] > WITH_MAXIMUM) break;
      const [initial] = readUnsigned(module, body + 2);
      const memories = [1, SHARED_WITH_MAXIMUM, ...unsigned(initial), ...unsigned(MAX_PAGES)];
      const section = Uint8Array.of(MEMORY_SECTION, memories.length, ...memories);
      return Buffer.concat([module.subarray(0, start), section, module.subarray(body + size)]);
    }
    start = body + size;
  }
  throw new Error("The module does not have one plain memory of its own.");
}

/** LEB128: seven bits a byte, the lowest first. */
function readUnsigned(bytes: Uint8Array, at: number): [value: number, next: number] {
  if (bytes[at] < 128) return [bytes[at], at + 1];
  const [rest, next] = readUnsigned(bytes, at + 1);
  return [rest * 128 + bytes[at] - 128, next];
}

function unsigned(value: number): number[] {
  return value < 128 ? [value] : [(value % 128) + 128, ...unsigned(value >>> 7)];
}
