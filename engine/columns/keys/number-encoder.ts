import { toExact } from "../../types/value.js";
import type { BigColumn, BooleanColumn, Column, NumberColumn } from "../column.js";
import { grow } from "../grow.js";
import { mix } from "../interner.js";
import type { KeyEncoder } from "./encoder.js";

/** Whole numbers from 0 up to this index an array; all other values are hashed. */
const DIRECT_LIMIT = 2 ** 24;

const scratch = new Float64Array(1);
const scratchWords = new Int32Array(scratch.buffer);

/** Keys of the number, big and boolean layouts. A value gets the same id in each. */
export class NumberEncoder implements KeyEncoder {
  size = 0;
  // Every table stores an id plus one, so that zero means absent.
  private direct = new Int32Array(0);
  private readonly doubles = new PairTable();
  private readonly wide = new PairTable();
  private readonly huge = new Map<bigint, number>();
  private nullEntry = 0;

  get byteSize(): number {
    const touched = Math.min(this.direct.byteLength, this.size * 64);
    return touched + this.doubles.byteSize + this.wide.byteSize + this.huge.size * 64;
  }

  encode(column: Column, insert: boolean): Int32Array {
    const ids = new Int32Array(column.length);
    if (column.layout === "number" && column.valid === null) this.encodePlain(column, ids, insert);
    else if (column.layout === "big") this.encodeBig(column, ids, insert);
    else {
      const { values, valid } = column as NumberColumn | BooleanColumn;
      for (let i = 0; i < ids.length; i++) {
        ids[i] =
          valid === null || valid[i] ? this.numberId(values[i], insert) : this.nullId(insert);
      }
    }
    return ids;
  }

  private encodePlain({ values }: NumberColumn, ids: Int32Array, insert: boolean): void {
    let { direct } = this;
    for (let i = 0; i < ids.length; i++) {
      const value = values[i];
      const index = value | 0;
      const entry = index === value && index >= 0 && index < direct.length ? direct[index] : 0;
      if (entry !== 0) ids[i] = entry - 1;
      else {
        ids[i] = this.numberId(value, insert);
        direct = this.direct;
      }
    }
  }

  private encodeBig({ values, valid }: BigColumn, ids: Int32Array, insert: boolean): void {
    if (Array.isArray(values)) {
      for (let i = 0; i < ids.length; i++) {
        ids[i] = valid === null || valid[i] ? this.hugeId(values[i], insert) : this.nullId(insert);
      }
      return;
    }
    // Reading the halves avoids allocating a bigint for each row.
    const words = new Int32Array(values.buffer, values.byteOffset, values.length * 2);
    const signed = values instanceof BigInt64Array;
    for (let i = 0; i < ids.length; i++) {
      const low = words[2 * i];
      const high = words[2 * i + 1];
      const value = (signed ? high : high >>> 0) * 2 ** 32 + (low >>> 0);
      if (valid !== null && !valid[i]) ids[i] = this.nullId(insert);
      else if (Number.isSafeInteger(value)) ids[i] = this.numberId(value, insert);
      else ids[i] = this.pairId(this.wide, low, high, insert);
    }
  }

  private nullId(insert: boolean): number {
    if (insert) this.nullEntry ||= ++this.size;
    return this.nullEntry - 1;
  }

  private numberId(value: number, insert: boolean): number {
    const index = value | 0;
    if (index === value && index >= 0 && index < DIRECT_LIMIT) {
      if (!insert) return index < this.direct.length ? this.direct[index] - 1 : -1;
      if (index >= this.direct.length) this.direct = grow(this.direct, index + 1);
      return (this.direct[index] ||= ++this.size) - 1;
    }
    // NaN has many bit patterns, and all are one key.
    if (value !== value) return this.pairId(this.doubles, -1, -1, insert);
    scratch[0] = value;
    return this.pairId(this.doubles, scratchWords[0], scratchWords[1], insert);
  }

  private hugeId(value: bigint, insert: boolean): number {
    const exact = toExact(value);
    if (typeof exact === "number") return this.numberId(exact, insert);
    if (insert && !this.huge.has(exact)) this.huge.set(exact, this.size++);
    return this.huge.get(exact) ?? -1;
  }

  private pairId(table: PairTable, a: number, b: number, insert: boolean): number {
    const entry = table.entry(a, b, insert ? this.size + 1 : 0);
    if (entry > this.size) this.size = entry;
    return entry - 1;
  }
}

/** Open addressing from two words to a non-zero entry, all three side by side in a slot. */
class PairTable {
  private slots = new Int32Array(16 * 3);
  private mask = 15;
  private count = 0;

  get byteSize(): number {
    return this.slots.byteLength;
  }

  /** The pair's entry. If it has none, `fresh` is returned, and is stored unless it is zero. */
  entry(a: number, b: number, fresh: number): number {
    const { slots, mask } = this;
    for (let slot = mix(a ^ mix(b)) & mask; ; slot = (slot + 1) & mask) {
      const at = slot * 3;
      if (slots[at + 2] === 0) {
        if (fresh === 0) return 0;
        slots[at] = a;
        slots[at + 1] = b;
        slots[at + 2] = fresh;
        if (++this.count * 2 > mask) this.double();
        return fresh;
      }
      if (slots[at] === a && slots[at + 1] === b) return slots[at + 2];
    }
  }

  private double(): void {
    const old = this.slots;
    this.slots = new Int32Array(old.length * 2);
    this.mask = this.mask * 2 + 1;
    this.count = 0;
    for (let at = 0; at < old.length; at += 3) {
      if (old[at + 2] !== 0) this.entry(old[at], old[at + 1], old[at + 2]);
    }
  }
}
