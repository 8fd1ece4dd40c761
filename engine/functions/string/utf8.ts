// Code points in valid UTF-8. Every byte of one but the first has the form 10xxxxxx.

export function countCodePoints(bytes: Uint8Array, start: number, end: number): number {
  let count = end - start;
  for (let i = start; i < end; i++) if ((bytes[i] & 0xc0) === 0x80) count--;
  return count;
}

/** The offset that is `count` code points after `start`, or `end` if that comes first. */
export function forward(bytes: Uint8Array, start: number, end: number, count: number): number {
  if (count >= end - start) return end;
  let at = start;
  for (let left = count; left > 0 && at < end; left--) {
    const lead = bytes[at];
    at += lead < 0x80 ? 1 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  }
  return at;
}
