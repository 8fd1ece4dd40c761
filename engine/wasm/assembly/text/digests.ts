import { get, put } from "../memory";
import { append } from "./bytes";
import { appendHex } from "./encodings";
import { eachText, numberOf, startOf } from "./rows";

// MD5 (RFC 1321) and SHA-512 (FIPS 180-4). Node's own cost more to call than a short string takes to
// hash. The second argument holds the first state and then the rounds' constants.

const STATE = <u32>memory.data(64, 16);
const SCHEDULE = <u32>memory.data(640, 16);
const TAIL = <u32>memory.data(288, 16);

/** Runs `compress` over the blocks of the message, the last of them padded. */
function absorb(
  start: u32,
  end: u32,
  block: u32,
  bitCount: u64,
  compress: (block: u32) => void,
): void {
  for (let k: u32 = 0; k < 64; k += 16) v128.store(STATE + k, v128.load(startOf(1) + k));
  for (; end - start >= block; start += block) compress(start);
  const marker = append(TAIL, start, end);
  const stop = TAIL + (end - start + block / 8 < block ? block : 2 * block);
  for (let at = marker; at < stop; at += 16) v128.store(at, i8x16.splat(0));
  store<u8>(marker, 0x80);
  store<u64>(stop - 8, bitCount);
  for (let at = TAIL; at < stop; at += block) compress(at);
}

function md5Block(block: u32): void {
  const k = startOf(1) + 16;
  let a = get(STATE, 0);
  let b = get(STATE, 1);
  let c = get(STATE, 2);
  let d = get(STATE, 3);
  for (let i: u32 = 0; i < 16; i += 4) {
    a = b + rotl(a + get(k, i) + get(block, i) + (d ^ (b & (c ^ d))), 7);
    d = a + rotl(d + get(k, i + 1) + get(block, i + 1) + (c ^ (a & (b ^ c))), 12);
    c = d + rotl(c + get(k, i + 2) + get(block, i + 2) + (b ^ (d & (a ^ b))), 17);
    b = c + rotl(b + get(k, i + 3) + get(block, i + 3) + (a ^ (c & (d ^ a))), 22);
  }
  for (let i: u32 = 16; i < 32; i += 4) {
    a = b + rotl(a + get(k, i) + get(block, (5 * i + 1) & 15) + (c & ~d) + (b & d), 5);
    d = a + rotl(d + get(k, i + 1) + get(block, (5 * i + 6) & 15) + (b & ~c) + (a & c), 9);
    c = d + rotl(c + get(k, i + 2) + get(block, (5 * i + 11) & 15) + (a & ~b) + (d & b), 14);
    b = c + rotl(b + get(k, i + 3) + get(block, (5 * i) & 15) + (d & ~a) + (c & a), 20);
  }
  for (let i: u32 = 32; i < 48; i += 4) {
    a = b + rotl(a + get(k, i) + get(block, (3 * i + 5) & 15) + (c ^ d ^ b), 4);
    d = a + rotl(d + get(k, i + 1) + get(block, (3 * i + 8) & 15) + (b ^ c ^ a), 11);
    c = d + rotl(c + get(k, i + 2) + get(block, (3 * i + 11) & 15) + (a ^ b ^ d), 16);
    b = c + rotl(b + get(k, i + 3) + get(block, (3 * i + 14) & 15) + (d ^ a ^ c), 23);
  }
  for (let i: u32 = 48; i < 64; i += 4) {
    a = b + rotl(a + get(k, i) + get(block, (7 * i) & 15) + (c ^ (b | ~d)), 6);
    d = a + rotl(d + get(k, i + 1) + get(block, (7 * i + 7) & 15) + (b ^ (a | ~c)), 10);
    c = d + rotl(c + get(k, i + 2) + get(block, (7 * i + 14) & 15) + (a ^ (d | ~b)), 15);
    b = c + rotl(b + get(k, i + 3) + get(block, (7 * i + 5) & 15) + (d ^ (c | ~a)), 21);
  }
  put(STATE, 0, get(STATE, 0) + a);
  put(STATE, 1, get(STATE, 1) + b);
  put(STATE, 2, get(STATE, 2) + c);
  put(STATE, 3, get(STATE, 3) + d);
}

/** The third argument is 1 for hexadecimal digits, and 0 for bytes. */
export function md5(count: u32): void {
  eachText(count, (start, end, out) => {
    absorb(start, end, 64, (<u64>(end - start)) << 3, md5Block);
    return numberOf(2) ? appendHex(out, STATE, STATE + 16) : append(out, STATE, STATE + 16);
  });
}

function word(array: u32, index: u32): u64 {
  return load<u64>(array + index * 8);
}

function add(index: u32, value: u64): void {
  store<u64>(STATE + index * 8, word(STATE, index) + value);
}

function sha512Block(block: u32): void {
  const k = startOf(1) + 64;
  let a = word(STATE, 0);
  let b = word(STATE, 1);
  let c = word(STATE, 2);
  let d = word(STATE, 3);
  let e = word(STATE, 4);
  let f = word(STATE, 5);
  let g = word(STATE, 6);
  let h = word(STATE, 7);
  for (let i: u32 = 0; i < 80; i++) {
    let w: u64;
    if (i < 16) w = bswap<u64>(word(block, i));
    else {
      const x = word(SCHEDULE, i - 15);
      const y = word(SCHEDULE, i - 2);
      w = word(SCHEDULE, i - 16) + word(SCHEDULE, i - 7);
      w += (rotr(x, 1) ^ rotr(x, 8) ^ (x >> 7)) + (rotr(y, 19) ^ rotr(y, 61) ^ (y >> 6));
    }
    store<u64>(SCHEDULE + i * 8, w);
    let first = h + word(k, i) + w + (g ^ (e & (f ^ g)));
    let second = (a & b) | (c & (a | b));
    first += rotr(e, 14) ^ rotr(e, 18) ^ rotr(e, 41);
    second += rotr(a, 28) ^ rotr(a, 34) ^ rotr(a, 39);
    h = g;
    g = f;
    f = e;
    e = d + first;
    d = c;
    c = b;
    b = a;
    a = first + second;
  }
  add(0, a);
  add(1, b);
  add(2, c);
  add(3, d);
  add(4, e);
  add(5, f);
  add(6, g);
  add(7, h);
}

/** The third argument is the digest's length in bytes. */
export function sha512(count: u32): void {
  eachText(count, (start, end, out) => {
    absorb(start, end, 128, bswap((<u64>(end - start)) << 3), sha512Block);
    for (let i: u32 = 0; i < 8; i++) store<u64>(out + i * 8, bswap(word(STATE, i)));
    return out + <u32>numberOf(2);
  });
}
