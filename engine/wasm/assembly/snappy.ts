import { byteAt, copyOver } from "./memory";

/** Decompresses the elements from `at` up to `end`. False unless they fill the output exactly. */
export function unsnappy(at: u32, end: u32, output: u32, outputEnd: u32): bool {
  let out = output;
  while (at < end) {
    const tag = byteAt(at++);
    const kind = tag & 3;
    let length = (tag >> 2) + 1;
    if (kind == 0) {
      // A literal. Lengths of 61 to 64 mean that the length is in the next 1 to 4 bytes.
      if (length > 60) {
        const extra = length - 60;
        length = (load<u32>(at) & (~(<u32>0) >> (32 - extra * 8))) + 1;
        at += extra;
      }
      if (at > end || length > end - at || length > outputEnd - out) return false;
      copyOver(out, at, length);
      at += length;
      out += length;
      continue;
    }
    // A copy of earlier output, with its distance in 1, 2 or 4 bytes.
    let distance = load<u32>(at);
    if (kind == 3) at++;
    else {
      distance = select((distance & 0xff) | ((tag & 0xe0) << 3), distance & 0xffff, kind == 1);
      length = select(((tag >> 2) & 7) + 4, length, kind == 1);
    }
    at += kind;
    if (distance - 1 >= out - output || length > outputEnd - out) return false;
    // While the source overlaps the target, each copy doubles the pattern that repeats.
    const from = out - distance;
    const stop = out + length;
    for (; out - from < 16 && out < stop; out += out - from) v128.store(out, v128.load(from));
    if (out < stop) copyOver(out, from, stop - out);
    out = stop;
  }
  return at == end && out == outputEnd;
}
