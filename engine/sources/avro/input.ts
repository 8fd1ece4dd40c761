import { type Exact, toExact } from "../../types/value.js";

/** Reads Avro's primitives in turn. */
export class AvroInput {
  at = 0;

  constructor(readonly bytes: Buffer) {}

  /** An int or a long: zigzag, seven bits a byte. */
  long(): Exact {
    const start = this.at;
    let value = 0;
    for (let scale = 1, byte = 128; byte > 127; scale *= 128) {
      byte = this.bytes[this.skip(1)];
      value += (byte & 127) * scale;
    }
    if (value <= Number.MAX_SAFE_INTEGER) return value % 2 === 0 ? value / 2 : -(value + 1) / 2;
    if (this.at - start > 10) throw new RangeError("a number is too long");
    let wide = 0n;
    for (let at = this.at - 1; at >= start; at--)
      wide = (wide << 7n) | BigInt(this.bytes[at] & 127);
    return toExact((wide >> 1n) ^ -(wide & 1n));
  }

  /** A length, a count or a position. */
  count(): number {
    return Number(this.long());
  }

  /** Moves on, and gives where it was. */
  skip(length: number): number {
    const start = this.at;
    if (length < 0 || start + length > this.bytes.length)
      throw new RangeError("it ends before its data does");
    this.at += length;
    return start;
  }

  /** Zero-copy; by default of the length that comes first. */
  take(length = this.count()): Buffer {
    return this.bytes.subarray(this.skip(length), this.at);
  }

  text(): string {
    return this.bytes.toString("utf8", this.skip(this.count()), this.at);
  }

  /** The items of an array or a map, which come in blocks. */
  items<Item>(read: (input: AvroInput) => Item): Item[] {
    const items: Item[] = [];
    for (let count; (count = this.count()) !== 0;) {
      // A negative count is followed by the block's size.
      if (count < 0) this.long();
      if (Math.abs(count) > this.bytes.length + 2 ** 20) throw new RangeError("a list is too long");
      for (let left = Math.abs(count); left > 0; left--) items.push(read(this));
    }
    return items;
  }
}
