import { viewOf } from "../files/input-file.js";

/** A place in a page's bytes. */
export class Cursor {
  readonly view: DataView;
  at = 0;

  constructor(readonly bytes: Uint8Array) {
    this.view = viewOf(bytes);
  }

  /** Zero-copy; by default all that is left. */
  take(length = this.bytes.length - this.at): Uint8Array {
    if (length < 0 || this.at + length > this.bytes.length)
      throw new RangeError("a page ends early");
    return this.bytes.subarray(this.at, (this.at += length));
  }

  /** Bytes that follow their own length. */
  takePrefixed(): Uint8Array {
    this.at += 4;
    return this.take(this.view.getUint32(this.at - 4, true));
  }

  varint(): number {
    let value = 0;
    for (let scale = 1; ; scale *= 128) {
      const byte = this.view.getUint8(this.at++);
      value += (byte & 127) * scale;
      if (byte < 128) return value;
    }
  }

  /** A signed 64-bit number, as its low and high words. */
  zigzag(): [low: number, high: number] {
    let value = 0n;
    for (let shift = 0n, byte = 128; byte > 127 && shift < 70n; shift += 7n) {
      byte = this.view.getUint8(this.at++);
      value |= BigInt(byte & 127) << shift;
    }
    value = (value >> 1n) ^ -(value & 1n);
    return [Number(BigInt.asIntN(32, value)), Number(BigInt.asIntN(32, value >> 32n))];
  }
}

/** Fills `output` from the mix of repeated and bit-packed runs that holds levels and indexes. */
export function readHybrid(cursor: Cursor, width: number, output: Int32Array): void {
  if (width > 32) throw new RangeError("a bit width is out of range");
  for (let filled = 0; filled < output.length;) {
    const header = cursor.varint();
    const isPacked = (header & 1) === 1;
    const end = Math.min(output.length, filled + (header >>> 1) * (isPacked ? 8 : 1));
    if (isPacked) {
      unpack(cursor, width, output, filled, end);
      cursor.at += (header >>> 1) * width;
    } else {
      let value = 0;
      for (let shift = 0; shift < width; shift += 8)
        value |= cursor.view.getUint8(cursor.at++) << shift;
      if (end - filled > 32) output.fill(value, filled, end);
      else for (let i = filled; i < end; i++) output[i] = value;
    }
    filled = end;
  }
}

/** Unpacks values of `width` bits, lowest bit first, into `output` from `start` up to `end`. */
export function unpack(
  { bytes, view, at }: Cursor,
  width: number,
  output: Int32Array,
  start: number,
  end: number,
): void {
  if (at + Math.ceil(((end - start) * width) / 8) > bytes.length)
    throw new RangeError("a page ends early");
  let i = start;
  if (width <= 25) {
    // One load holds a whole value, and eight values end on a byte.
    const mask = (1 << width) - 1;
    const lastStart = bytes.length - width - 4;
    for (; i + 8 <= end && at <= lastStart; i += 8, at += width) {
      output[i] = view.getInt32(at, true) & mask;
      output[i + 1] = (view.getInt32(at + (width >> 3), true) >> (width & 7)) & mask;
      output[i + 2] = (view.getInt32(at + (width >> 2), true) >> ((width * 2) & 7)) & mask;
      output[i + 3] = (view.getInt32(at + ((width * 3) >> 3), true) >> ((width * 3) & 7)) & mask;
      output[i + 4] = (view.getInt32(at + (width >> 1), true) >> ((width * 4) & 7)) & mask;
      output[i + 5] = (view.getInt32(at + ((width * 5) >> 3), true) >> ((width * 5) & 7)) & mask;
      output[i + 6] = (view.getInt32(at + ((width * 6) >> 3), true) >> ((width * 6) & 7)) & mask;
      output[i + 7] = (view.getInt32(at + ((width * 7) >> 3), true) >> ((width * 7) & 7)) & mask;
    }
  }
  for (let bit = 0; i < end; i++, bit += width)
    output[i] = readBits(bytes, at + (bit >>> 3), bit & 7, width);
}

/** Up to 32 bits, from `shift` bits into the byte at `at`. */
function readBits(bytes: Uint8Array, at: number, shift: number, width: number): number {
  if (width === 0) return 0;
  let value = bytes[at] >> shift;
  for (let have = 8 - shift; have < width; have += 8) value |= bytes[++at] << have;
  return value & (-1 >>> (32 - width));
}

/** Delta-encoded whole numbers, as `stride` little-endian words each: 1 for 32 bits, 2 for 64. */
export function readDeltas(cursor: Cursor, count: number, stride: 1 | 2): Int32Array {
  const words = new Int32Array(count * stride);
  const [blockSize, miniblocks, total] = [cursor.varint(), cursor.varint(), cursor.varint()];
  const size = blockSize / miniblocks;
  if (total !== count || !(size >= 8) || size % 8 !== 0)
    throw new RangeError("a delta header is wrong");
  let [low, high] = cursor.zigzag();
  words.set([low, high].slice(0, count > 0 ? stride : 0));
  for (let i = 1; i < count;) {
    const [leastLow, leastHigh] = cursor.zigzag();
    for (const width of cursor.take(miniblocks)) {
      if (i >= count) break;
      const end = Math.min(count, i + size);
      const bytes = cursor.take(Math.ceil(((end - i) * width) / 8));
      cursor.at += (size * width) / 8 - bytes.length;
      for (let bit = 0; i < end; i++, bit += width) {
        // The sums wrap at 64 bits, as they did for the writer.
        const sum =
          (low >>> 0) +
          (leastLow >>> 0) +
          (readBits(bytes, bit >>> 3, bit & 7, Math.min(width, 32)) >>> 0);
        words[i * stride] = low = sum | 0;
        if (stride === 1) continue;
        const upper = width > 32 ? readBits(bytes, (bit >>> 3) + 4, bit & 7, width - 32) : 0;
        words[i * 2 + 1] = high = (high + leastHigh + upper + Math.floor(sum / 2 ** 32)) | 0;
      }
    }
  }
  return words;
}
