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
