import { grow } from "../grow.js";
import { doubleSlots, mix } from "../interner.js";

/** While all the parts fit in this many bits, a tuple indexes an array instead of being hashed. */
const DIRECT_BITS = 22;

/** Numbers distinct tuples of small ids 0, 1, 2… in order of first appearance. */
export class TupleTable {
  size = 0;
  /** Each tuple's parts, side by side. */
  private tuples = new Int32Array(0);
  private bits: number[];
  private direct: Int32Array | null = new Int32Array(1);
  private slots: Int32Array = new Int32Array(64);

  constructor(private readonly width: number) {
    this.bits = new Array<number>(width).fill(0);
  }

  get byteSize(): number {
    return this.tuples.byteLength + this.slots.byteLength + (this.direct?.byteLength ?? 0);
  }

  /**
   * Each row's number. Part `k` holds ids below `sizes[k]`, or, unless `insert`, -1.
   * A tuple not seen before is added if `insert`, and is otherwise -1.
   */
  encode(parts: Int32Array[], sizes: number[], length: number, insert: boolean): Int32Array {
    if (this.direct && sizes.some((size, k) => size > 2 ** this.bits[k])) this.rebuild(sizes);
    if (insert) this.tuples = grow(this.tuples, (this.size + length) * this.width);
    const ids = new Int32Array(length);
    if (this.direct) this.encodeDirect(this.direct, parts, ids, insert);
    else this.encodeHashed(parts, ids, insert);
    return ids;
  }

  private encodeDirect(
    direct: Int32Array,
    parts: Int32Array[],
    ids: Int32Array,
    insert: boolean,
  ): void {
    let shift = 0;
    for (let k = 0; k < parts.length; shift += this.bits[k++]) {
      const part = parts[k];
      for (let i = 0; i < ids.length; i++) ids[i] |= part[i] << shift;
    }
    for (let i = 0; i < ids.length; i++) {
      // A part of -1 has set the sign bit.
      const index = ids[i];
      if (index >= 0 && direct[index] === 0 && insert) direct[index] = this.add(parts, i);
      ids[i] = index < 0 ? -1 : direct[index] - 1;
    }
  }

  private encodeHashed(parts: Int32Array[], ids: Int32Array, insert: boolean): void {
    for (const part of parts) for (let i = 0; i < ids.length; i++) ids[i] = mix(ids[i] + part[i]);
    while (insert && (this.size + ids.length) * 3 > this.slots.length) {
      this.slots = doubleSlots(this.slots);
    }
    const { slots } = this;
    const mask = slots.length - 2;
    for (let i = 0; i < ids.length; i++) {
      const hash = ids[i];
      let slot = (hash << 1) & mask;
      while (slots[slot + 1] !== 0) {
        if (slots[slot] === hash && this.matches(slots[slot + 1] - 1, parts, i)) break;
        slot = (slot + 2) & mask;
      }
      if (slots[slot + 1] === 0 && insert) {
        slots[slot] = hash;
        slots[slot + 1] = this.add(parts, i);
      }
      ids[i] = slots[slot + 1] - 1;
    }
  }

  private matches(id: number, parts: Int32Array[], row: number): boolean {
    const { tuples, width } = this;
    for (let k = 0; k < width; k++) if (tuples[id * width + k] !== parts[k][row]) return false;
    return true;
  }

  /** Returns the new id plus one. */
  private add(parts: Int32Array[], row: number): number {
    const { tuples, width } = this;
    for (let k = 0; k < width; k++) tuples[this.size * width + k] = parts[k][row];
    return ++this.size;
  }

  /** Makes room for larger parts, and enters the known tuples again, which keeps their ids. */
  private rebuild(sizes: number[]): void {
    const { tuples, width, size } = this;
    this.bits = sizes.map((count) => 32 - Math.clz32(Math.max(count, 1) - 1));
    const total = this.bits.reduce((a, b) => a + b);
    this.direct = total <= DIRECT_BITS ? new Int32Array(2 ** total) : null;
    const parts = sizes.map((_, k) => new Int32Array(size).map((_, id) => tuples[id * width + k]));
    this.size = 0;
    this.encode(parts, sizes, size, true);
  }
}
