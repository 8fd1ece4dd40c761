import { byteAt, copyEarlier, copyOver } from "./memory";
import {
  accuracy,
  buildStates,
  codeBits,
  forgetHuffman,
  HUFFMAN,
  LITERAL_LENGTH_BITS,
  LITERALS,
  MATCH_LENGTH_BITS,
  peek,
  readCounts,
  readHuffman,
  STATES,
  STATES_BYTES,
  streamBits,
  topBits,
  useCounts,
  useOnly,
  USUAL_COUNTS,
} from "./zstd-tables";

// Zstandard's blocks, as RFC 8878 describes them. The C library, built for WebAssembly, takes its
// bits 32 at a time and copies without SIMD. A function that returns an address gives 0 on a fault.

const MAX_BLOCK: u32 = 1 << 17;
/** The kinds of symbol in a sequence, in the order of their tables. */
const LITERAL_LENGTHS: u32 = 0;
const OFFSETS: u32 = 1;
const MATCH_LENGTHS: u32 = 2;

let room: u32 = 0;
let literals: u32 = 0;
let literalsEnd: u32 = 0;
/** A byte for each kind's table: its accuracy plus one, or 0 while there is none. */
let accuracies: u32 = 0;
let lastOffset: u32 = 0;
let secondOffset: u32 = 0;
let thirdOffset: u32 = 0;

/** Decompresses one frame's blocks. False unless they are the whole input, and fill the output exactly. */
export function unzstd(at: u32, end: u32, output: u32, outputEnd: u32, scratch: u32): bool {
  room = scratch;
  accuracies = 0;
  lastOffset = 1;
  secondOffset = 4;
  thirdOffset = 8;
  forgetHuffman();
  let out = output;
  for (let isLast: u32 = 0; !isLast;) {
    const header = load<u32>(at) & 0xffffff;
    const kind = (header >> 1) & 3;
    const size = header >> 3;
    const next = (at += 3) + (kind == 1 ? 1 : size);
    if (next > end || kind == 3 || (kind < 2 && size > outputEnd - out)) return false;
    if (kind == 0) memory.copy(out, at, size);
    if (kind == 1) memory.fill(out, <u8>byteAt(at), size);
    if (kind == 2) {
      at = readLiterals(at, next);
      out = at ? readSequences(at, next, output, out, outputEnd) : 0;
      if (!out) return false;
    } else out += size;
    at = next;
    isLast = header & 1;
  }
  return at == end && out == outputEnd;
}

function readLiterals(at: u32, end: u32): u32 {
  const header = load<u64>(at);
  const kind = (<u32>header) & 3;
  const format = ((<u32>header) >> 2) & 3;
  literals = room + LITERALS;
  if (kind < 2) {
    const isShort = (format & 1) == 0;
    const size = isShort
      ? ((<u32>header) >> 3) & 31
      : ((<u32>header) >> 4) & (format == 1 ? 0xfff : 0xfffff);
    at += isShort ? 1 : format == 1 ? 2 : 3;
    const next = at + (kind == 0 ? size : 1);
    if (size > MAX_BLOCK || next >= end) return 0;
    if (kind == 0) literals = at;
    else memory.fill(literals, <u8>byteAt(at), size);
    literalsEnd = literals + size;
    return next;
  }
  const bits: u32 = format < 2 ? 10 : format * 4 + 6;
  const size = (<u32>(header >> 4)) & ((1 << bits) - 1);
  at += (bits + 2) >> 2;
  const next = at + ((<u32>(header >> (4 + bits))) & ((1 << bits) - 1));
  if (size > MAX_BLOCK || next >= end) return 0;
  if (kind == 2) at = readHuffman(at, next, room);
  if (!at || !codeBits) return 0;
  literalsEnd = literals + size;
  const isRight =
    format == 0
      ? finishStream(at, streamBits(at, next), 0, literals, literalsEnd)
      : readFourStreams(at, next, size);
  return isRight ? next : 0;
}

/** The streams are independent, so the processor works on them side by side. */
function readFourStreams(at: u32, end: u32, size: u32): bool {
  const start = at + 6;
  const second = start + load<u16>(at);
  const third = second + load<u16>(at, 2);
  const fourth = third + load<u16>(at, 4);
  const quarter = (size + 3) >> 2;
  if (fourth >= end || quarter * 3 > size) return false;
  // All four positions count from the start of the first stream.
  let a = streamBits(start, second);
  let b = streamBits(second, third) + <i32>(second - start) * 8;
  let c = streamBits(third, fourth) + <i32>(third - start) * 8;
  let d = streamBits(fourth, end) + <i32>(fourth - start) * 8;
  const table = room + HUFFMAN;
  const shift = 64 - codeBits;
  let out = literals;
  for (const last = literalsEnd - quarter * 3; out + 5 <= last && (a | b | c | d) >= 0; out += 5) {
    a -= fiveLiterals(peek(start, a), table, shift, out);
    b -= fiveLiterals(peek(start, b), table, shift, out + quarter);
    c -= fiveLiterals(peek(start, c), table, shift, out + quarter * 2);
    d -= fiveLiterals(peek(start, d), table, shift, out + quarter * 3);
  }
  return (
    finishStream(start, a, 0, out, literals + quarter) &&
    finishStream(start, b, (second - start) * 8, out + quarter, literals + quarter * 2) &&
    finishStream(start, c, (third - start) * 8, out + quarter * 2, literals + quarter * 3) &&
    finishStream(start, d, (fourth - start) * 8, out + quarter * 3, literalsEnd)
  );
}

/** Returns the bits that they took. A shift heeds only the last six bits of an entry: its code's length. */
function fiveLiterals(word: u64, table: u32, shift: u32, out: u32): i32 {
  const a = load<u16>(table + ((<u32>(word >> shift)) << 1));
  const b = load<u16>(table + ((<u32>((word <<= a) >> shift)) << 1));
  const c = load<u16>(table + ((<u32>((word <<= b) >> shift)) << 1));
  const d = load<u16>(table + ((<u32>((word <<= c) >> shift)) << 1));
  const e = load<u16>(table + ((<u32>((word << d) >> shift)) << 1));
  store<u8>(out, a >> 8);
  store<u8>(out, b >> 8, 1);
  store<u8>(out, c >> 8, 2);
  store<u8>(out, d >> 8, 3);
  store<u8>(out, e >> 8, 4);
  return (<i32>a + b + c + d + e) & 0xff;
}

/** True if the stream's bits end at `floor` just as the output is full. */
function finishStream(start: u32, position: i32, floor: i32, out: u32, end: u32): bool {
  for (; out < end && position >= floor; out++) {
    const entry = load<u16>(room + HUFFMAN + (topBits(peek(start, position), codeBits) << 1));
    store<u8>(out, entry >> 8);
    position -= entry & 0xff;
  }
  return position == floor;
}

/** Each state's symbol is replaced by its least value, and its spare byte by the bits to add to that. */
function readTable(at: u32, end: u32, kind: u32, mode: u32): u32 {
  if (mode == 3) return (accuracies >> (kind * 8)) & 0xff ? at : 0;
  const symbols: u32 = kind == OFFSETS ? 32 : kind == LITERAL_LENGTHS ? 36 : 53;
  if (mode == 0) {
    const usual = room + USUAL_COUNTS + kind * 64;
    useCounts(usual, symbols, kind == OFFSETS ? 5 : 6, room);
  } else if (mode == 1) {
    if (at >= end || byteAt(at) >= symbols) return 0;
    useOnly(byteAt(at++), room);
  } else if (!(at = readCounts(at, end, symbols, kind == OFFSETS ? 8 : 9, room))) return 0;
  const table = room + STATES + kind * STATES_BYTES;
  buildStates(table, room);
  accuracies = (accuracies & ~(0xff << (kind * 8))) | ((accuracy + 1) << (kind * 8));

  // Each symbol's values start where those of the one before end. This goes after the literals.
  const meanings = room + LITERALS + MAX_BLOCK + 64;
  const widths = room + (kind == LITERAL_LENGTHS ? LITERAL_LENGTH_BITS : MATCH_LENGTH_BITS);
  let least: u32 = kind == OFFSETS ? 1 : kind == MATCH_LENGTHS ? 3 : 0;
  for (let symbol: u32 = 0; symbol < symbols; symbol++) {
    const bits = kind == OFFSETS ? symbol : byteAt(widths + symbol);
    store<u64>(meanings + symbol * 8, ((<u64>least) << 32) | (bits << 8));
    least += 1 << bits;
  }
  for (let state = table; state < table + (8 << accuracy); state += 8)
    store<u64>(state, load<u64>(meanings + load<u32>(state, 4) * 8) | load<u32>(state));
  return at;
}

function readSequences(at: u32, end: u32, output: u32, out: u32, outputEnd: u32): u32 {
  let count = byteAt(at++);
  if (count == 255) count = load<u16>((at += 2) - 2) + <u32>0x7f00;
  else if (count >= 128) count = ((count - 128) << 8) + byteAt(at++);
  if (count > 0) {
    const modes = byteAt(at++);
    if (modes & 3) return 0;
    for (let kind: u32 = 0; kind < 3 && at; kind++)
      at = readTable(at, end, kind, (modes >> (6 - kind * 2)) & 3);
    out = at ? runSequences(at, streamBits(at, end), count, output, out, outputEnd) : 0;
  } else if (at != end) return 0;
  const rest = literalsEnd - literals;
  if (!out || rest > outputEnd - out) return 0;
  memory.copy(out, literals, rest);
  return out + rest;
}

/** A sequence is some literals, and then a copy of earlier output. */
function runSequences(
  start: u32,
  position: i32,
  count: u32,
  output: u32,
  out: u32,
  outputEnd: u32,
): u32 {
  if (position < 0) return 0;
  const tables = room + STATES;
  let word = peek(start, position);
  let bits = (accuracies & 0xff) - 1;
  let lengthState = tables + topBits(word, bits) * 8;
  word <<= bits;
  position -= bits;
  bits = ((accuracies >> 8) & 0xff) - 1;
  let offsetState = tables + topBits(word, bits) * 8;
  word <<= bits;
  position -= bits;
  bits = (accuracies >> 16) - 1;
  let matchState = tables + topBits(word, bits) * 8;
  position -= bits;

  const last = literalsEnd;
  let literal = literals;
  let offset = lastOffset;
  let second = secondOffset;
  let third = thirdOffset;
  let finalPosition = position;
  for (; count > 0 && position >= 0; count--) {
    word = peek(start, position);
    const offsetBits = <u32>load<u8>(offsetState, STATES_BYTES + 1);
    const matchBits = <u32>load<u8>(matchState, STATES_BYTES * 2 + 1);
    const lengthBits = <u32>load<u8>(lengthState, 1);
    const code = load<u32>(offsetState, STATES_BYTES + 4) + topBits(word, offsetBits);
    const match =
      load<u32>(matchState, STATES_BYTES * 2 + 4) + topBits(word << offsetBits, matchBits);
    position -= offsetBits + matchBits;
    word = peek(start, position);
    const length = load<u32>(lengthState, 4) + topBits(word, lengthBits);
    word <<= lengthBits;
    finalPosition = position - lengthBits;

    const a = byteAt(lengthState);
    const b = <u32>load<u8>(matchState, STATES_BYTES * 2);
    const c = <u32>load<u8>(offsetState, STATES_BYTES);
    lengthState = tables + load<u16>(lengthState, 2) + topBits(word, a) * 8;
    matchState = tables + load<u16>(matchState, STATES_BYTES * 2 + 2) + topBits(word << a, b) * 8;
    offsetState =
      tables + load<u16>(offsetState, STATES_BYTES + 2) + topBits(word << (a + b), c) * 8;
    position = finalPosition - a - b - c;

    // The first three codes repeat a recent offset, and mean the next one if there are no literals.
    const before = offset;
    if (code > 3) {
      offset = code - 3;
      third = second;
      second = before;
    } else {
      const recent = code - <u32>(length != 0);
      offset = select(
        select(before - 1, third, recent == 3),
        select(second, before, recent),
        recent > 1,
      );
      third = select(second, third, recent > 1);
      second = select(before, second, recent);
    }

    if (length > last - literal || length + match > outputEnd - out) return 0;
    v128.store(out, v128.load(literal));
    if (length > 16) copyOver(out + 16, literal + 16, length - 16);
    literal += length;
    out += length;
    if (offset - 1 >= out - output) return 0;
    v128.store(out, v128.load(out - offset));
    if (match > min(offset, 16)) copyEarlier(out, offset, match);
    out += match;
  }
  literals = literal;
  lastOffset = offset;
  secondOffset = second;
  thirdOffset = third;
  return count == 0 && finalPosition == 0 ? out : 0;
}
