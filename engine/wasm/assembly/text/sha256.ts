import { get, put } from "../memory";
import { append } from "./bytes";
import { eachText, numberOf, startOf } from "./rows";

// SHA-224 and SHA-256 (FIPS 180-4), with the arguments of digests.ts. WebAssembly cannot reach the
// processor's instructions for them, so four messages are hashed at once, one in each lane.

/** For each waiting message: its start, its end, and where its digest goes. */
const QUEUE = <u32>memory.data(48, 16);
const BLOCK = <u32>memory.data(96, 16);
const STATE = <u32>memory.data(8 * 16, 16);
const SCHEDULE = <u32>memory.data(64 * 16, 16);
let waiting: u32 = 0;

function vector(array: u32, index: u32): v128 {
  return v128.load(array + (index << 4));
}

function rotated(words: v128, bits: i32): v128 {
  return v128.or(i32x4.shr_u(words, bits), i32x4.shl(words, 32 - bits));
}

function xor3(a: v128, b: v128, c: v128): v128 {
  return v128.xor(v128.xor(a, b), c);
}

function add3(a: v128, b: v128, c: v128): v128 {
  return i32x4.add(i32x4.add(a, b), c);
}

function addToState(index: u32, words: v128): void {
  v128.store(STATE + (index << 4), i32x4.add(vector(STATE, index), words));
}

/** The schedule starts with the four blocks. */
function compress(): void {
  for (let i: u32 = 16; i < 64; i++) {
    const x = vector(SCHEDULE, i - 15);
    const y = vector(SCHEDULE, i - 2);
    const older = i32x4.add(vector(SCHEDULE, i - 16), vector(SCHEDULE, i - 7));
    const first = xor3(rotated(x, 7), rotated(x, 18), i32x4.shr_u(x, 3));
    const second = xor3(rotated(y, 17), rotated(y, 19), i32x4.shr_u(y, 10));
    v128.store(SCHEDULE + (i << 4), add3(older, first, second));
  }
  const constants = startOf(1) + 32;
  let a = vector(STATE, 0);
  let b = vector(STATE, 1);
  let c = vector(STATE, 2);
  let d = vector(STATE, 3);
  let e = vector(STATE, 4);
  let f = vector(STATE, 5);
  let g = vector(STATE, 6);
  let h = vector(STATE, 7);
  for (let i: u32 = 0; i < 64; i++) {
    const known = add3(h, v128.load32_splat(constants + (i << 2)), vector(SCHEDULE, i));
    const first = add3(
      known,
      v128.bitselect(f, g, e),
      xor3(rotated(e, 6), rotated(e, 11), rotated(e, 25)),
    );
    const majority = v128.bitselect(a, b, v128.xor(b, c));
    const second = xor3(rotated(a, 2), rotated(a, 13), rotated(a, 22));
    h = g;
    g = f;
    f = e;
    e = i32x4.add(d, first);
    d = c;
    c = b;
    b = a;
    a = add3(second, majority, first);
  }
  addToState(0, a);
  addToState(1, b);
  addToState(2, c);
  addToState(3, d);
  addToState(4, e);
  addToState(5, f);
  addToState(6, g);
  addToState(7, h);
}

/** With the marker and the count of bits that follow it. */
function paddedSize(lane: u32): u32 {
  return (get(QUEUE, 3 * lane + 1) - get(QUEUE, 3 * lane) + 72) & ~63;
}

/** Puts the block that is `done` bytes into a lane's padded message in the schedule. */
function loadBlock(lane: u32, done: u32): void {
  const size = get(QUEUE, 3 * lane + 1) - get(QUEUE, 3 * lane);
  let block = get(QUEUE, 3 * lane) + done;
  if (done + 64 > size) {
    const marker = done < size ? append(BLOCK, block, block + size - done) : BLOCK;
    for (let at = marker; at < BLOCK + 64; at += 16) v128.store(at, i8x16.splat(0));
    if (done <= size) store<u8>(marker, 0x80);
    if (done + 64 == paddedSize(lane)) store<u64>(BLOCK, bswap((<u64>size) << 3), 56);
    block = BLOCK;
  }
  for (let i: u32 = 0; i < 16; i++) put(SCHEDULE, 4 * i + lane, get(block, i));
}

function swapBytes(array: u32, count: u32, to: u32): void {
  for (let i: u32 = 0; i < count; i++) {
    const words = vector(array, i);
    v128.store(
      to + (i << 4),
      i8x16.shuffle(words, words, 3, 2, 1, 0, 7, 6, 5, 4, 11, 10, 9, 8, 15, 14, 13, 12),
    );
  }
}

function hashWaiting(): void {
  for (let i: u32 = 0; i < 8; i++)
    v128.store(STATE + (i << 4), v128.load32_splat(startOf(1) + (i << 2)));
  const digestWords = (<u32>numberOf(2)) >> 2;
  for (let done: u32 = 0, left = waiting; left > 0; done += 64) {
    for (let lane: u32 = 0; lane < waiting; lane++)
      if (done < paddedSize(lane)) loadBlock(lane, done);
    swapBytes(SCHEDULE, 16, SCHEDULE);
    compress();
    swapBytes(STATE, 8, SCHEDULE);
    for (let lane: u32 = 0; lane < waiting; lane++) {
      if (done + 64 != paddedSize(lane)) continue;
      for (let i: u32 = 0; i < digestWords; i++)
        put(get(QUEUE, 3 * lane + 2), i, get(SCHEDULE, 4 * i + lane));
      left--;
    }
  }
  waiting = 0;
}

export function sha256(count: u32): void {
  waiting = 0;
  eachText(count, (start, end, out) => {
    put(QUEUE, 3 * waiting, start);
    put(QUEUE, 3 * waiting + 1, end);
    put(QUEUE, 3 * waiting + 2, out);
    if (++waiting == 4) hashWaiting();
    return out + <u32>numberOf(2);
  });
  hashWaiting();
}
