import { ExecutionError } from "../errors.js";
import { sharedCopy } from "./allocation.js";
import { grow } from "./grow.js";

const MAX_BYTES = 2 ** 31 - 1;

/**
 * The strings or byte strings that a column's codes point at. Entries are only ever added.
 *
 * Readers and hashing work on UTF-8 bytes, and string functions on JavaScript strings. A pool
 * starts in one form and makes the other on demand, so neither side converts what it never reads.
 */
export class Pool {
  size = 0;
  /** Set by its maker if no two entries are equal, so that codes can be compared for the strings. */
  distinct = false;
  private data: Uint8Array = new Uint8Array(0);
  private ends: Int32Array = new Int32Array(1);
  private encoded = true;
  private texts: (string | undefined)[] = [];
  private decoder: Buffer | undefined;

  /** Takes ownership of the array. */
  static ofStrings(strings: string[]): Pool {
    const pool = new Pool();
    pool.size = strings.length;
    pool.texts = strings;
    pool.encoded = false;
    return pool;
  }

  /** Zero-copy: entry `i` is the bytes from `offsets[i]` to `offsets[i + 1]`. */
  static ofBytes(bytes: Uint8Array, offsets: Int32Array): Pool {
    const pool = new Pool();
    pool.size = offsets.length - 1;
    pool.data = new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
    pool.ends = offsets;
    return pool;
  }

  /** Valid until the next `add`. */
  get bytes(): Uint8Array {
    if (!this.encoded) this.encode();
    return this.data;
  }

  /** Valid until the next `add`. */
  get offsets(): Int32Array {
    if (!this.encoded) this.encode();
    return this.ends;
  }

  get byteSize(): number {
    const { offsets, size } = this;
    return offsets[size] - offsets[0] + size * 4;
  }

  text(code: number): string {
    return this.texts[code] ?? this.decode(code);
  }

  /** Zero-copy. */
  bytesAt(code: number): Uint8Array {
    const { offsets } = this;
    return this.data.subarray(offsets[code], offsets[code + 1]);
  }

  /** Appends an entry and returns its code. Only for a pool made with `new Pool()`. */
  add(source: Uint8Array, start: number, end: number): number {
    let at = this.ends[this.size];
    const next = checkedSize(at + end - start);
    if (next > this.data.length) {
      this.data = grow(this.data, next);
      this.decoder = undefined;
    }
    if (this.size + 2 > this.ends.length) this.ends = grow(this.ends, this.size + 2);
    const { data } = this;
    // A view costs more than a short loop.
    if (end - start > 48) data.set(source.subarray(start, end), at);
    else for (let i = start; i < end; i++) data[at++] = source[i];
    this.ends[this.size + 1] = next;
    return this.size++;
  }

  /** Moves the entries to memory that threads can share. */
  share(): void {
    const { bytes, offsets, size } = this;
    this.data = sharedCopy(bytes.subarray(0, offsets[size]));
    this.ends = sharedCopy(offsets.subarray(0, size + 1));
    this.decoder = undefined;
  }

  private decode(code: number): string {
    const { data, ends, texts } = this;
    const decoder = (this.decoder ??= Buffer.from(data.buffer, data.byteOffset, data.length));
    // A write far past the end would turn the array into a slow dictionary.
    while (texts.length <= code) texts.push(undefined);
    return (texts[code] = decoder.toString("utf8", ends[code], ends[code + 1]));
  }

  private encode(): void {
    const texts = this.texts as string[];
    const ends = new Int32Array(texts.length + 1);
    let units = 0;
    for (let i = 0; i < texts.length; i++) ends[i + 1] = units += texts[i].length;
    let data = units < 2 ** 28 ? Buffer.from(texts.join("")) : undefined;
    // Equal sizes mean ASCII, where the offsets above are already right.
    if (data?.length !== units) {
      let size = 0;
      for (let i = 0; i < texts.length; i++) ends[i + 1] = size += Buffer.byteLength(texts[i]);
      data = Buffer.allocUnsafe(checkedSize(size));
      for (let i = 0; i < texts.length; i++) data.write(texts[i], ends[i]);
    }
    this.data = new Uint8Array(data.buffer, data.byteOffset, data.length);
    this.ends = ends;
    this.encoded = true;
  }
}

export function checkedSize(bytes: number): number {
  if (bytes <= MAX_BYTES) return bytes;
  throw new ExecutionError(
    "One operator cannot hold more than 2 GiB of a text or binary column. Filter the rows first, or select fewer of them.",
  );
}

/** Orders two runs of bytes, which for UTF-8 is code point order. */
export function compareBytes(
  a: Uint8Array,
  aStart: number,
  aEnd: number,
  b: Uint8Array,
  bStart: number,
  bEnd: number,
): number {
  for (; aStart < aEnd && bStart < bEnd; aStart++, bStart++) {
    const difference = a[aStart] - b[bStart];
    if (difference !== 0) return difference;
  }
  return aEnd - aStart - (bEnd - bStart);
}
