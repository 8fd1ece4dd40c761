/** Every typed array that a column is made of. */
export type Buffered = Float64Array | Int32Array | Uint8Array | BigInt64Array | BigUint64Array;

export interface ArrayType<T> {
  new (length: number): T;
  new (buffer: ArrayBufferLike): T;
  readonly BYTES_PER_ELEMENT: number;
}

/** Gives a zeroed array. */
export type Allocate = <T>(Type: ArrayType<T>, length: number) => T;

export const allocatePrivate: Allocate = (Type, length) => new Type(length);

let isTuned = false;

/**
 * glibc hands freed memory back to the system at once, so each batch's arrays would cost a page fault
 * every 4 KiB: seven eighths of their price. Once it has freed one block of nearly 32 MiB, it keeps
 * twice that for reuse (mallopt(3), M_MMAP_THRESHOLD). The block is never written, so it is free.
 */
export function keepFreedMemory(): void {
  if (!isTuned) void new ArrayBuffer(2 ** 25 - 2 ** 16);
  isTuned = true;
}
