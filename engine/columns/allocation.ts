/** Every typed array that a column is made of. */
export type Buffered = Float64Array | Int32Array | Uint8Array | BigInt64Array | BigUint64Array;

export interface ArrayType<T> {
  new (length: number): T;
  new (buffer: ArrayBufferLike, offset?: number, length?: number): T;
  readonly BYTES_PER_ELEMENT: number;
}

/** Gives a zeroed array. */
export type Allocate = <T>(Type: ArrayType<T>, length: number) => T;

export const allocatePrivate: Allocate = (Type, length) => new Type(length);

/** A smaller array is cheaper to copy to another thread than to share. */
export const MIN_SHARED_BYTES = 2 ** 13;

/** For an array that other threads will read. */
export const allocateShared: Allocate = (Type, length) =>
  length * Type.BYTES_PER_ELEMENT < MIN_SHARED_BYTES ? new Type(length) : sharedArray(Type, length);

/** For an array that several threads will write. */
export function sharedArray<T>(Type: ArrayType<T>, length: number): T {
  const buffer = new SharedArrayBuffer(length * Type.BYTES_PER_ELEMENT);
  trackSharedBytes(buffer.byteLength);
  return new Type(buffer);
}

export function isShared(array: ArrayBufferView): boolean {
  return array.buffer instanceof SharedArrayBuffer;
}

export function copyOf<T extends Buffered>(array: T, allocate: Allocate): T {
  if (array instanceof Uint8Array) {
    const copy = allocate(Uint8Array, array.length);
    copyBytes(array, copy, 0);
    return copy as T;
  }
  const copy = allocate(array.constructor as ArrayType<T>, array.length);
  copyArray(array, copy, 0);
  return copy;
}

/** The array itself if it is shared already. */
export function sharedCopy<T extends Buffered>(array: T): T {
  return isShared(array) ? array : copyOf(array, sharedArray);
}

/** Like `target.set(source, at)`, which with shared memory may move one byte at a time. */
export function copyArray<T extends Buffered>(source: T, target: T, at: number): void {
  if (source.byteLength < 256) return target.set(source as never, at);
  const { buffer, byteOffset, byteLength } = source;
  const start = target.byteOffset + at * target.BYTES_PER_ELEMENT;
  // Filling with a pattern as long as the range is a plain memcpy.
  Buffer.from(target.buffer, start, byteLength).fill(
    new Uint8Array(buffer, byteOffset, byteLength),
  );
}

export const copyBytes = copyArray<Uint8Array>;

/** At least this much shared memory passes through a thread between two of the collections that it causes. */
const SHARED_BYTES_A_COLLECTION = 2 ** 28;
let untrackedBytes = 0;
let allowedBytes = SHARED_BYTES_A_COLLECTION;

/**
 * V8 does not count shared memory when it decides to collect garbage, so any amount could pile up.
 * A plain buffer stands in for it: V8 counts that, and, never written, it takes no memory.
 */
export function trackSharedBytes(bytes: number): void {
  untrackedBytes += bytes;
  if (untrackedBytes < allowedBytes) return;
  untrackedBytes = 0;
  // A large process can spare more, and has more collections ahead of it.
  allowedBytes = Math.max(SHARED_BYTES_A_COLLECTION, process.memoryUsage.rss() / 3);
  void new ArrayBuffer(SHARED_BYTES_A_COLLECTION);
}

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
