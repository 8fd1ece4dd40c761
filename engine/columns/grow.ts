type Growable = Float64Array | Int32Array | Uint32Array | Uint8Array;

/** The same array if it has room for `length` items, else a zero-padded copy at least twice as long. */
export function grow<T extends Growable>(array: T, length: number): T {
  if (length <= array.length) return array;
  const create = array.constructor as new (length: number) => T;
  const larger = new create(Math.max(length, array.length * 2));
  larger.set(array);
  return larger;
}
