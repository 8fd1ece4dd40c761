import { byteAt } from "../memory";
import { putByte } from "../write-numbers";
import { append } from "./bytes";
import { decline, eachText, endOf, startOf } from "./rows";

// Between ISO 8601 and the format in the second argument, which has only %Y, %m, %d, %H, %M, %S and
// plain text. The casts do the rest.

const PERCENT: u32 = 0x25;
const YEAR: u32 = 0x59;
const ISO_LENGTH: u32 = 19;

/** Where the field of a specifier's letter ends in `2024-02-29T13:05:09`. */
function fieldEnd(letter: u32): u32 {
  if (letter >= 0x61) return letter == 0x6d ? 7 : 10;
  return letter == YEAR ? 4 : letter == 0x48 ? 13 : letter == 0x4d ? 16 : 19;
}

function widthOf(letter: u32): u32 {
  return letter == YEAR ? 4 : 2;
}

/** The third argument is an ISO timestamp of zeros. A field may lack its leading zeros. */
export function formatToIso(count: u32): void {
  eachText(count, (at, end, out) => {
    append(out, startOf(2), endOf(2));
    for (let next = startOf(1), stop = endOf(1); next < stop;) {
      if (byteAt(next++) != PERCENT) {
        if (at == end || byteAt(at++) != byteAt(next - 1)) return decline();
        continue;
      }
      const letter = byteAt(next++);
      const first = at;
      const limit = min(at + widthOf(letter), end);
      while (at < limit && byteAt(at) - 0x30 < 10) at++;
      if (at == first) return decline();
      const shift = out + fieldEnd(letter) - at;
      for (let digit = first; digit < at; digit++) store<u8>(digit + shift, byteAt(digit));
    }
    return at == end ? out + ISO_LENGTH : decline();
  });
}

export function formatFromIso(count: u32): void {
  eachText(count, (start, end, out) => {
    // A year with a sign is longer.
    if (byteAt(start) < 0x30) return decline();
    for (let next = startOf(1), stop = endOf(1); next < stop; next++) {
      if (byteAt(next) != PERCENT) out = putByte(out, byteAt(next));
      else {
        const letter = byteAt(++next);
        const last = start + fieldEnd(letter);
        if (last > end) return decline();
        out = append(out, last - widthOf(letter), last);
      }
    }
    return out;
  });
}
