import { byteAt } from "../memory";
import { putByte } from "../write-numbers";
import { decline, eachText, endOf, startOf, wholeOf } from "./rows";

const PADDING: u32 = 0x3d;

function hexDigit(value: u32): u32 {
  return value + select<u32>(0x30, 0x57, value < 10);
}

/** Eight bytes at a time. */
export function appendHex(out: u32, start: u32, end: u32): u32 {
  const digits = i8x16(48, 49, 50, 51, 52, 53, 54, 55, 56, 57, 97, 98, 99, 100, 101, 102);
  for (let at = start; at < end; at += 8) {
    const bytes = v128.load8x8_u(at);
    const nibbles = v128.or(i16x8.shr_u(bytes, 4), i16x8.shl(v128.and(bytes, i16x8.splat(15)), 8));
    v128.store(out + (at - start) * 2, i8x16.swizzle(digits, nibbles));
  }
  return out + (end - start) * 2;
}

export function encodeHex(count: u32): void {
  eachText(count, (start, end, out) => appendHex(out, start, end));
}

/** Above 15 if it is no digit. */
function hexValue(byte: u32): u32 {
  const letter = (byte | 0x20) - 0x61;
  return select<u32>(byte - 0x30, select<u32>(letter + 10, 16, letter < 6), byte - 0x30 < 10);
}

export function decodeHex(count: u32): void {
  eachText(count, (start, end, out) => {
    if ((end - start) & 1) return decline();
    for (let at = start; at < end; at += 2) {
      const high = hexValue(byteAt(at));
      const low = hexValue(byteAt(at + 1));
      if ((high | low) > 15) return decline();
      out = putByte(out, (high << 4) | low);
    }
    return out;
  });
}

export function toHex(count: u32): void {
  eachText(count, (_start, _end, out) => {
    const value = wholeOf(0);
    for (let shift = (63 - clz(value | 1)) & ~3; shift >= 0; shift -= 4) {
      out = putByte(out, hexDigit((<u32>(value >>> shift)) & 15));
    }
    return out;
  });
}

/** From 16 random bytes, of which version 4 overwrites six bits. */
export function uuid(count: u32): void {
  eachText(count, (start, _end, out) => {
    store<u8>(start + 6, (byteAt(start + 6) & 0x0f) | 0x40);
    store<u8>(start + 8, (byteAt(start + 8) & 0x3f) | 0x80);
    out = putByte(appendHex(out, start, start + 4), 0x2d);
    for (let at = start + 4; at < start + 10; at += 2) {
      out = putByte(appendHex(out, at, at + 2), 0x2d);
    }
    return appendHex(out, start + 10, start + 16);
  });
}

/** The second argument is the 64 digits, and then the padding if it is wanted. */
export function encodeBase64(count: u32): void {
  eachText(count, (start, end, out) => {
    const digits = startOf(1);
    const pads = endOf(1) - digits > 64;
    for (let at = start; at < end; at += 3) {
      const taken = min<u32>(end - at, 3);
      const bits = bswap(load<u32>(at)) & ~(0xffffffff >>> (8 * taken));
      store<u8>(out, byteAt(digits + (bits >> 26)));
      store<u8>(out, byteAt(digits + ((bits >> 20) & 63)), 1);
      store<u8>(out, taken > 1 ? byteAt(digits + ((bits >> 14) & 63)) : PADDING, 2);
      store<u8>(out, taken > 2 ? byteAt(digits + ((bits >> 8) & 63)) : PADDING, 3);
      out += pads ? 4 : taken + 1;
    }
    return out;
  });
}

/** The second argument has each byte's value as a digit, or 64. Padding may be left out. */
export function decodeBase64(count: u32): void {
  eachText(count, (start, end, out) => {
    let last = end;
    while (last > start && byteAt(last - 1) == PADDING) last--;
    if (end - last > ((start - last) & 3)) return decline();
    const values = startOf(1);
    let bits: u32 = 0;
    let held: u32 = 0;
    for (let at = start; at < last; at++) {
      const value = byteAt(values + byteAt(at));
      if (value > 63) return decline();
      bits = (bits << 6) | value;
      held += 6;
      if (held >= 8) out = putByte(out, bits >> (held -= 8));
    }
    return held == 6 || bits & ((1 << held) - 1) ? decline() : out;
  });
}
