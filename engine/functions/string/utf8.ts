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

/** The offset that is `count` code points before `end`, or `start` if that comes first. */
export function backward(bytes: Uint8Array, start: number, end: number, count: number): number {
  let at = end;
  for (let left = count; left > 0 && at > start;) if ((bytes[--at] & 0xc0) !== 0x80) left--;
  return at;
}

export function codePointAt(bytes: Uint8Array, at: number): number {
  const lead = bytes[at];
  if (lead < 0x80) return lead;
  const following = lead < 0xe0 ? 1 : lead < 0xf0 ? 2 : 3;
  let point = lead & (0x3f >> following);
  for (let i = 1; i <= following; i++) point = (point << 6) | (bytes[at + i] & 0x3f);
  return point;
}

/** Whether `needle` stands at `at`. The caller makes sure that there is room for it. */
export function standsAt(bytes: Uint8Array, at: number, needle: Uint8Array): boolean {
  for (let i = 0; i < needle.length; i++) if (bytes[at + i] !== needle[i]) return false;
  return true;
}

/** Past this many bytes, Node's search repays the cost of calling it. */
const LONG_SEARCH = 200;

/** The first offset of `needle` within `start` to `end`, or -1. */
export function find(bytes: Uint8Array, start: number, end: number, needle: Uint8Array): number {
  if (end - start > LONG_SEARCH) {
    const at = Buffer.from(bytes.buffer, bytes.byteOffset + start, end - start).indexOf(needle);
    return at < 0 ? -1 : start + at;
  }
  for (let at = start; at + needle.length <= end; at++) if (standsAt(bytes, at, needle)) return at;
  return -1;
}

/** The last offset of `needle` within `start` to `end`, or -1. */
export function findLast(
  bytes: Uint8Array,
  start: number,
  end: number,
  needle: Uint8Array,
): number {
  if (end - start > LONG_SEARCH) {
    const at = Buffer.from(bytes.buffer, bytes.byteOffset + start, end - start).lastIndexOf(needle);
    return at < 0 ? -1 : start + at;
  }
  for (let at = end - needle.length; at >= start; at--) if (standsAt(bytes, at, needle)) return at;
  return -1;
}
