import { get, put } from "../memory";
import { append } from "./bytes";
import { appendHex } from "./encodings";
import { eachText, numberOf, startOf } from "./rows";

// MD5 (RFC 1321) and SHA-2 (FIPS 180-4). Node's own cost more to call than a short string takes to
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

function word<Word>(array: u32, index: u32): Word {
  return load<Word>(array + index * sizeof<Word>());
}

function add<Word extends number>(index: u32, value: Word): void {
  store<Word>(STATE + index * sizeof<Word>(), word<Word>(STATE, index) + value);
}

/** `Word` is u32 for SHA-224 and SHA-256, and u64 for SHA-384 and SHA-512. */
function sha2Block<Word extends number>(block: u32): void {
  const rounds: u32 = sizeof<Word>() == 4 ? 64 : 80;
  const k = startOf(1) + 8 * sizeof<Word>();
  let a = word<Word>(STATE, 0);
  let b = word<Word>(STATE, 1);
  let c = word<Word>(STATE, 2);
  let d = word<Word>(STATE, 3);
  let e = word<Word>(STATE, 4);
  let f = word<Word>(STATE, 5);
  let g = word<Word>(STATE, 6);
  let h = word<Word>(STATE, 7);
  for (let i: u32 = 0; i < rounds; i++) {
    let w: Word;
    if (i < 16) w = bswap<Word>(word<Word>(block, i));
    else {
      const x = word<Word>(SCHEDULE, i - 15);
      const y = word<Word>(SCHEDULE, i - 2);
      w = word<Word>(SCHEDULE, i - 16) + word<Word>(SCHEDULE, i - 7);
      if (sizeof<Word>() == 4) {
        w += (rotr(x, 7) ^ rotr(x, 18) ^ (x >> 3)) + (rotr(y, 17) ^ rotr(y, 19) ^ (y >> 10));
      } else w += (rotr(x, 1) ^ rotr(x, 8) ^ (x >> 7)) + (rotr(y, 19) ^ rotr(y, 61) ^ (y >> 6));
    }
    store<Word>(SCHEDULE + i * sizeof<Word>(), w);
    let first = h + word<Word>(k, i) + w + (g ^ (e & (f ^ g)));
    let second = (a & b) | (c & (a | b));
    if (sizeof<Word>() == 4) {
      first += rotr(e, 6) ^ rotr(e, 11) ^ rotr(e, 25);
      second += rotr(a, 2) ^ rotr(a, 13) ^ rotr(a, 22);
    } else {
      first += rotr(e, 14) ^ rotr(e, 18) ^ rotr(e, 41);
      second += rotr(a, 28) ^ rotr(a, 34) ^ rotr(a, 39);
    }
    h = g;
    g = f;
    f = e;
    e = d + first;
    d = c;
    c = b;
    b = a;
    a = first + second;
  }
  add<Word>(0, a);
  add<Word>(1, b);
  add<Word>(2, c);
  add<Word>(3, d);
  add<Word>(4, e);
  add<Word>(5, f);
  add<Word>(6, g);
  add<Word>(7, h);
}

/** The third argument is the digest's length in bytes. */
function sha2<Word extends number>(start: u32, end: u32, out: u32): u32 {
  const bitCount = bswap((<u64>(end - start)) << 3);
  if (sizeof<Word>() == 4) absorb(start, end, 64, bitCount, (block) => sha2Block<u32>(block));
  else absorb(start, end, 128, bitCount, (block) => sha2Block<u64>(block));
  for (let i: u32 = 0; i < 8; i++) {
    store<Word>(out + i * sizeof<Word>(), bswap<Word>(word<Word>(STATE, i)));
  }
  return out + <u32>numberOf(2);
}

export function sha256(count: u32): void {
  eachText(count, (start, end, out) => sha2<u32>(start, end, out));
}

export function sha512(count: u32): void {
  eachText(count, (start, end, out) => sha2<u64>(start, end, out));
}
