// Thrift's compact protocol, in which Parquet keeps its metadata. Every page has a header in it and
// a wide file's footer has a million values, so this makes no field names and no bigints.

const [TRUE, FALSE, BYTE, I16, I32, I64, DOUBLE, BINARY, LIST, SET, MAP, STRUCT] = [
  1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12,
];
const MAX_DEPTH = 32;

export class ThriftReader {
  constructor(
    private readonly bytes: Uint8Array,
    public at = 0,
  ) {}

  /** Its fields by number. Binary ones are views of the input, and integers are exact up to 2^53. */
  struct<Struct>(depth = 0): Struct {
    const fields: unknown[] = [];
    for (let id = 0, head; (head = this.byte()) !== 0;) {
      id = head >> 4 ? id + (head >> 4) : this.zigzag();
      const kind = head & 15;
      fields[id] = kind <= FALSE ? kind === TRUE : this.value(kind, depth);
    }
    return fields as Struct;
  }

  private value(kind: number, depth: number): unknown {
    if (depth > MAX_DEPTH) throw new RangeError("its metadata is nested too deeply");
    switch (kind) {
      case I16:
      case I32:
      case I64:
        return this.zigzag();
      case STRUCT:
        return this.struct(depth + 1);
      case BINARY:
        return this.take(this.varint());
      case TRUE:
      case FALSE:
        return this.byte() === TRUE;
      case BYTE:
        return this.byte();
      case DOUBLE:
        return this.take(8);
      case LIST:
      case SET: {
        const head = this.byte();
        const items: unknown[] = [];
        for (let left = head >> 4 === 15 ? this.varint() : head >> 4; left > 0; left--)
          items.push(this.value(head & 15, depth + 1));
        return items;
      }
      case MAP: {
        // Parquet has none yet, but a reader must pass over the fields that it does not know.
        const size = this.varint();
        const kinds = size > 0 ? this.byte() : 0;
        for (let k = 0; k < size * 2; k++) this.value(k % 2 ? kinds & 15 : kinds >> 4, depth + 1);
        return undefined;
      }
      default:
        throw new RangeError("its metadata has a value of no known type");
    }
  }

  private byte(): number {
    if (this.at >= this.bytes.length) throw new RangeError("its metadata ends early");
    return this.bytes[this.at++];
  }

  private take(length: number): Uint8Array {
    if (!(length <= this.bytes.length - this.at)) throw new RangeError("its metadata ends early");
    return this.bytes.subarray(this.at, (this.at += length));
  }

  private varint(): number {
    let value = 0;
    for (let scale = 1; ; scale *= 128) {
      const byte = this.byte();
      value += (byte & 127) * scale;
      if (byte < 128) return value;
    }
  }

  private zigzag(): number {
    const value = this.varint();
    if (value < 2 ** 31) return (value >> 1) ^ -(value & 1);
    return value % 2 === 0 ? value / 2 : -(value + 1) / 2;
  }
}
