export type Buffered = Float64Array | Int32Array | Uint8Array | BigInt64Array | BigUint64Array;

type View<T> = new (buffer: ArrayBufferLike, offset: number, length: number) => T;

export function isShared(array: Buffered): boolean {
  return array.buffer instanceof SharedArrayBuffer;
}

/** A copy at `offset` in `buffer`. */
export function copyTo<T extends Buffered>(array: T, buffer: ArrayBufferLike, offset = 0): T {
  const Type = array instanceof Uint8Array ? Uint8Array : array.constructor;
  const copy = new (Type as View<T>)(buffer, offset, array.length);
  copy.set(array as never);
  return copy;
}

export function sharedCopy<T extends Buffered>(array: T): T {
  return isShared(array) ? array : copyTo(array, new SharedArrayBuffer(array.byteLength));
}

const ballasts = new WeakMap<object, ArrayBuffer>();
let unweighed = 0;

/**
 * V8 does not count shared memory when it decides to collect garbage, so any amount could pile up.
 * This ties to its owner a plain buffer that V8 does count, and that, never written, takes no memory.
 */
export function weigh(owner: object, sharedBytes: number): void {
  unweighed += sharedBytes;
  // The allocator would clear a smaller buffer by writing to it.
  if (unweighed <= 2 ** 25) return;
  ballasts.set(owner, new ArrayBuffer(Math.min(unweighed, 2 ** 28)));
  unweighed = 0;
}
