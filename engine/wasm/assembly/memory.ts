/** Item `index` of an array of 32-bit numbers. */
export function get(array: u32, index: u32): u32 {
  return load<u32>(array + (index << 2));
}

export function put(array: u32, index: u32, value: u32): void {
  store<u32>(array + (index << 2), value);
}

export function byteAt(address: u32): u32 {
  return load<u8>(address);
}

/** Copies 16 bytes at a time, so it reads and writes up to 16 past the end. */
export function copyOver(to: u32, from: u32, length: u32): void {
  let done: u32 = 0;
  do {
    v128.store(to + done, v128.load(from + done));
    done += 16;
  } while (done < length);
}

/** Like `copyOver`, from `distance` bytes earlier, which may be fewer than `length`. */
export function copyEarlier(to: u32, distance: u32, length: u32): void {
  const from = to - distance;
  const stop = to + length;
  // While the source overlaps the target, each copy doubles the pattern that repeats.
  for (; to - from < 16 && to < stop; to += to - from) v128.store(to, v128.load(from));
  if (to < stop) copyOver(to, from, stop - to);
}
