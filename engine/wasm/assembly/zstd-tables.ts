import { byteAt } from "./memory";

// The entropy coding of Zstandard, as RFC 8878 describes it. A function that reads a table returns
// where its description ends, or 0 if that is wrong.

// The parts of the room that the caller gives. It starts with the constants of ../../sources/codecs/zstd.ts.
export const LITERAL_LENGTH_BITS: u32 = 0;
export const MATCH_LENGTH_BITS: u32 = 64;
export const USUAL_COUNTS: u32 = 128;
const COUNTS: u32 = 512;
const SYMBOLS: u32 = 1024;
const WEIGHTS: u32 = 1536;
const WEIGHT_STATES: u32 = 2048;
export const HUFFMAN: u32 = 4096;
/** Three tables of up to 512 states. */
export const STATES: u32 = 8192;
export const STATES_BYTES: u32 = 4096;
export const LITERALS: u32 = STATES + STATES_BYTES * 3;

/** The accuracy of the FSE table that was last read, and the number of its symbols. */
export let accuracy: u32 = 0;
let symbolCount: u32 = 0;
/** The length of the Huffman table's longest code; 0 while there is no table. */
export let codeBits: u32 = 0;

export function forgetHuffman(): void {
  codeBits = 0;
}

/** Streams are read backwards. This is how many bits one has below its closing 1. */
export function streamBits(at: u32, end: u32): i32 {
  return end > at && byteAt(end - 1) ? (end - at) * 8 + 23 - clz(byteAt(end - 1)) : -1;
}

/** At least 57 of the bits below `position`, at the top of a word. */
export function peek(start: u32, position: i32): u64 {
  return load<u64>(start + ((position - 57) >> 3)) << ((0 - position) & 7);
}

export function topBits(word: u64, count: u32): u32 {
  return <u32>((word >> 1) >> (63 - count));
}

/** Reads how often each symbol occurs. */
export function readCounts(at: u32, end: u32, symbols: u32, mostAccuracy: u32, room: u32): u32 {
  accuracy = (byteAt(at) & 15) + 5;
  if (accuracy > mostAccuracy) return 0;
  memory.fill(room + COUNTS, 0, 512);
  let bit: u32 = 4;
  let left: i32 = 1 << accuracy;
  for (symbolCount = 0; left > 0 && symbolCount < symbols;) {
    const width = 32 - clz(left + 1);
    const half: i32 = 1 << (width - 1);
    const spare = half * 2 - 2 - left;
    let value = (<i32>(load<u32>(at + (bit >> 3)) >> (bit & 7))) & (half * 2 - 1);
    // The smallest values take a bit less.
    if ((value & (half - 1)) < spare) {
      value &= half - 1;
      bit--;
    } else if (value >= half) value -= spare;
    bit += width;
    store<i16>(room + COUNTS + symbolCount++ * 2, value - 1);
    left -= abs(value - 1);
    for (let zeros: u32 = 3; value == 1 && zeros == 3 && symbolCount < symbols; bit += 2)
      symbolCount += zeros = (load<u32>(at + (bit >> 3)) >> (bit & 7)) & 3;
  }
  at += (bit + 7) >> 3;
  return left == 0 && at <= end ? at : 0;
}

/** Takes the counts from `symbols` signed bytes. */
export function useCounts(counts: u32, symbols: u32, bits: u32, room: u32): void {
  for (let k: u32 = 0; k < symbols; k++) store<i16>(room + COUNTS + k * 2, load<i8>(counts + k));
  symbolCount = symbols;
  accuracy = bits;
}

/** Counts by which one symbol is certain. */
export function useOnly(symbol: u32, room: u32): void {
  memory.fill(room + COUNTS, 0, 512);
  store<i16>(room + COUNTS + symbol * 2, 1);
  symbolCount = symbol + 1;
  accuracy = 0;
}

/**
 * Builds the table for the last counts. A state is eight bytes: the bits to read for the next state,
 * a spare byte, what to add to those bits (times eight), and its symbol.
 */
export function buildStates(table: u32, room: u32): void {
  const size: u32 = 1 << accuracy;
  let rare = size;
  for (let symbol: u32 = 0; symbol < symbolCount; symbol++)
    if (load<i16>(room + COUNTS + symbol * 2) < 0) store<u8>(room + SYMBOLS + --rare, symbol);
  const step = (size >> 1) + (size >> 3) + 3;
  for (let symbol: u32 = 0, state: u32 = 0; symbol < symbolCount; symbol++) {
    const count = <i32>load<i16>(room + COUNTS + symbol * 2);
    store<i16>(room + COUNTS + symbol * 2, abs(count));
    for (let k = 0; k < count; k++) {
      store<u8>(room + SYMBOLS + state, symbol);
      do state = (state + step) & (size - 1);
      while (state >= rare);
    }
  }
  for (let state: u32 = 0; state < size; state++) {
    const symbol = byteAt(room + SYMBOLS + state);
    const rank = <u32>load<u16>(room + COUNTS + symbol * 2);
    store<u16>(room + COUNTS + symbol * 2, rank + 1);
    const bits = accuracy - (31 - clz(rank));
    store<u32>(table + state * 8, bits | (((rank << bits) - size) << 19));
    store<u32>(table + state * 8, symbol, 4);
  }
}

/** Returns how many weights there are, or 0. Two states take turns, until the bits run out. */
function readWeights(at: u32, end: u32, room: u32): u32 {
  at = readCounts(at, end, 13, 6, room);
  let position = at ? streamBits(at, end) : -1;
  if (position < 0) return 0;
  const table = room + WEIGHT_STATES;
  buildStates(table, room);
  let state = table + topBits(peek(at, position), accuracy) * 8;
  let other = table + topBits(peek(at, position - accuracy), accuracy) * 8;
  position -= accuracy * 2;
  for (let count: u32 = 0; count < 255;) {
    store<u8>(room + WEIGHTS + count++, load<u32>(state, 4));
    if (position < 0) return count;
    const next = table + load<u16>(state, 2) + topBits(peek(at, position), byteAt(state)) * 8;
    position -= byteAt(state);
    state = other;
    other = next;
  }
  return 0;
}

/** An entry of the table, which is indexed by the next `codeBits` bits, is a code's length and its byte. */
export function readHuffman(at: u32, end: u32, room: u32): u32 {
  const head = byteAt(at++);
  const next = at + (head < 128 ? head : (head - 126) >> 1);
  if (next > end) return 0;
  const count = head < 128 ? readWeights(at, next, room) : head - 127;
  const weights = room + WEIGHTS;
  let total: u32 = 0;
  for (let k: u32 = 0; k < count; k++) {
    if (head >= 128) store<u8>(weights + k, (byteAt(at + (k >> 1)) >> (k & 1 ? 0 : 4)) & 15);
    total += ((<u32>1) << byteAt(weights + k)) >> 1;
  }
  // The last weight is the one that brings the total to a power of two.
  codeBits = 32 - clz(total);
  const rest = ((<u32>1) << codeBits) - total;
  if (total == 0 || codeBits > 11 || rest & (rest - 1)) return 0;
  store<u8>(weights + count, 32 - clz(rest));
  let entry = room + HUFFMAN;
  for (let weight: u32 = 1; weight <= codeBits; weight++) {
    for (let symbol: u32 = 0; symbol <= count; symbol++) {
      if (byteAt(weights + symbol) != weight) continue;
      const code = i16x8.splat(<i16>((symbol << 8) | (codeBits + 1 - weight)));
      for (let k: u32 = 0; k < (<u32>1) << weight; k += 16) v128.store(entry + k, code);
      entry += 1 << weight;
    }
  }
  return next;
}
