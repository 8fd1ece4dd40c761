import { grow } from "../grow.js";
import { eachRow } from "../loops.js";
import { spareArrays } from "../spare.js";
import { enlargeSlots, mix, PREFETCH_ROWS, prefetchSlots } from "../slots.js";
import { DirectTable } from "./direct-table.js";

const spareHashes = spareArrays<Int32Array>(Int32Array);

/** While all the parts fit in this many bits, a tuple indexes an array instead of being hashed. */
const DIRECT_BITS = 22;

/** Numbers distinct tuples of small ids 0, 1, 2… in order of first appearance. */
export class TupleTable {
  size = 0;
  private bits: number[];
  private direct: DirectTable | null = new DirectTable();
  /** Once they are hashed, each tuple's parts side by side, and a table of hashes and ids. */
  private tuples = new Int32Array(0);
  private slots: Int32Array = new Int32Array(64);

  constructor(private readonly width: number) {
    this.bits = new Array<number>(width).fill(0);
    this.direct?.reserve(1);
  }

  get byteSize(): number {
    if (this.direct) return Math.min(this.direct.entries.byteLength, this.size * 64);
    return this.size * this.width * 4 + this.slots.byteLength;
  }

  /**
   * Writes each row's number to `ids`. Part `k` holds ids below `sizes[k]`, or, unless `insert`, -1.
   * A tuple not seen before is added if `insert`, and is otherwise -1.
   */
  encode(parts: Int32Array[], sizes: number[], ids: Int32Array, insert: boolean): Int32Array {
    if (this.direct && sizes.some((size, k) => size > 2 ** this.bits[k])) {
      this.rebuild(this.direct, sizes);
    }
    if (this.direct) this.encodeDirect(this.direct, parts, ids, insert);
    else this.encodeHashed(parts, ids, insert);
    return ids;
  }

  /** Makes room at once for this many tuples, which saves growing step by step. */
  expect(count: number): void {
    if (this.direct) return;
    this.tuples = grow(this.tuples, count * this.width);
    this.reserveSlots(count);
  }

  private reserveSlots(count: number): void {
    if (count * 3 > this.slots.length)
      this.slots = enlargeSlots(this.slots, 2 ** Math.ceil(Math.log2(count * 3)));
  }

  private encodeDirect(
    direct: DirectTable,
    parts: Int32Array[],
    ids: Int32Array,
    insert: boolean,
  ): void {
    let packed = parts[0] ?? ids.fill(0);
    for (let k = 1, shift = this.bits[0]; k < parts.length; shift += this.bits[k++], packed = ids) {
      pack(ids.length, packed, parts[k], shift, ids);
    }
    if (insert) this.size = direct.assign(packed, ids, this.size);
    else direct.lookUp(negativesAsNull(packed, ids), ids);
  }

  private encodeHashed(parts: Int32Array[], ids: Int32Array, insert: boolean): void {
    const { width, size } = this;
    const needed = (size + ids.length) * width;
    // Room that is never written costs nothing, and each step up is a copy.
    if (needed > this.tuples.length) this.tuples = grow(this.tuples, needed * 4);
    const hashes = spareHashes(ids.length).fill(0);
    parts.forEach((part, k) =>
      stage(part.length, part, hashes, this.tuples, size * width + k, width),
    );
    if (insert) this.reserveSlots(size + ids.length);
    finishHashes(hashes.length, hashes);
    const { slots, tuples } = this;
    for (let from = 0; from < ids.length; from += PREFETCH_ROWS) {
      const [block, found] = [hashes, ids].map((all) => all.subarray(from, from + PREFETCH_ROWS));
      prefetchSlots(block, slots);
      this.size = probe(
        block,
        slots,
        tuples,
        (size + from) * width,
        width,
        found,
        this.size,
        insert,
      );
    }
  }

  /** Makes room for larger parts, and enters the known tuples again, which keeps their ids. */
  private rebuild(direct: DirectTable, sizes: number[]): void {
    const { size } = this;
    const packed = direct.keys(size);
    let shift = 0;
    const parts = this.bits.map((bits) => unpack(packed, (shift += bits) - bits, bits));
    this.bits = sizes.map((count) => 32 - Math.clz32(Math.max(count, 1) - 1));
    const total = this.bits.reduce((a, b) => a + b);
    this.direct = total <= DIRECT_BITS ? new DirectTable() : null;
    this.direct?.reserve(2 ** total);
    this.size = 0;
    this.encode(parts, sizes, new Int32Array(size), true);
  }
}

const pack = eachRow(
  (row, low: Int32Array, high: Int32Array, shift: number, packed: Int32Array) => {
    packed[row] = low[row] | (high[row] << shift);
  },
);

function unpack(packed: Int32Array, shift: number, bits: number): Int32Array {
  return packed.map((key) => (key >>> shift) & ((1 << bits) - 1));
}

/** A part of -1 has set the sign bit. No tuple is ever entered under the key -1. */
function negativesAsNull(keys: Int32Array, room: Int32Array): Int32Array {
  for (let i = 0; i < keys.length; i++) room[i] = keys[i] | (keys[i] >> 31);
  return room;
}

/** Writes one part of each row after the known tuples, and stirs it into the row's hash. */
const stage = eachRow(
  (row, part: Int32Array, hashes: Int32Array, tuples: Int32Array, start: number, width: number) => {
    tuples[start + row * width] = part[row];
    hashes[row] = (Math.imul(hashes[row], 0x9e3779b1) + part[row]) | 0;
  },
);

const finishHashes = eachRow((row, hashes: Int32Array) => (hashes[row] = mix(hashes[row])));

/** Finds the staged rows, moves the new ones down to join the known tuples, and returns the size. */
function probe(
  hashes: Int32Array,
  slots: Int32Array,
  tuples: Int32Array,
  staged: number,
  width: number,
  ids: Int32Array,
  size: number,
  insert: boolean,
): number {
  const mask = slots.length - 2;
  for (let i = 0; i < hashes.length; i++, staged += width) {
    const hash = hashes[i];
    let slot = (hash << 1) & mask;
    for (; slots[slot + 1] !== 0; slot = (slot + 2) & mask) {
      if (slots[slot] !== hash) continue;
      const known = (slots[slot + 1] - 1) * width;
      let k = 0;
      while (k < width && tuples[known + k] === tuples[staged + k]) k++;
      if (k === width) break;
    }
    if (insert && slots[slot + 1] === 0) {
      const to = size * width;
      if (to !== staged) for (let k = 0; k < width; k++) tuples[to + k] = tuples[staged + k];
      slots[slot] = hash;
      slots[slot + 1] = ++size;
    }
    ids[i] = slots[slot + 1] - 1;
  }
  return size;
}
