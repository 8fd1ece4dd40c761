import { toExact } from "../../types/value.js";
import type { BigColumn, BooleanColumn, Column, NumberColumn, Validity } from "../column.js";
import { Interner, mix } from "../interner.js";
import { DirectTable, maskKeys } from "./direct-table.js";
import type { KeyEncoder } from "./encoder.js";

/** Whole numbers from 0 up to this index an array; all other values are hashed. */
const DIRECT_LIMIT = 2 ** 24;

/** No safe integer has this high word, so it can mark a decimal that stands in `huge`. */
const HUGE = 2 ** 30;

/** A slot is a value's two words, and then its id plus one. */
const SLOT = 3;

/** Keys of the number, big and boolean layouts. A value gets the same id in each. */
export class NumberEncoder implements KeyEncoder {
  size = 0;
  private readonly direct = new DirectTable();
  private slots: Int32Array = new Int32Array(0);
  private hashed = 0;
  private readonly huge = new Interner();

  get byteSize(): number {
    const touched = Math.min(this.direct.entries.byteLength, this.size * 64);
    return touched + this.slots.byteLength + this.huge.byteSize;
  }

  encode(column: Column, insert: boolean): Int32Array {
    const ids = new Int32Array(column.length);
    const limit = smallKeys(column as NumberColumn | BigColumn | BooleanColumn, ids);
    if (limit > DIRECT_LIMIT) this.encodeMixed(column as NumberColumn | BigColumn, ids, insert);
    else if (!insert) this.direct.lookUp(ids, ids);
    else {
      this.direct.reserve(limit);
      this.size = this.direct.assign(ids, ids, this.size);
    }
    return ids;
  }

  private encodeMixed(column: NumberColumn | BigColumn, ids: Int32Array, insert: boolean): void {
    const words = this.wordsOf(column);
    if (insert) {
      this.direct.reserve(directLimit(words, column.valid));
      while ((this.hashed + ids.length) * SLOT * 1.5 > this.slots.length) {
        this.slots = doubled(this.slots);
      }
    }
    const counts = Int32Array.of(this.size, this.hashed);
    probe(words, column.valid, this.direct.entries, this.slots, ids, counts, insert);
    [this.size, this.hashed] = counts;
  }

  /** Two words a value, low then high. Only the small whole numbers have a high word of zero. */
  private wordsOf({ type, values, length }: NumberColumn | BigColumn): Int32Array {
    if (values instanceof Float64Array) {
      return type.kind === "float" ? floatWords(values) : wholeWords(values);
    }
    if (!Array.isArray(values)) return new Int32Array(values.buffer, values.byteOffset, length * 2);
    const standIn = (value: bigint): number => {
      const exact = toExact(value);
      if (typeof exact === "number") return exact;
      const digits = Buffer.from(exact.toString(32), "latin1");
      return HUGE * 2 ** 32 + this.huge.code(digits, 0, digits.length, true) * 2 ** 10;
    };
    return wholeWords(Float64Array.from(values, standIn));
  }
}

/** Writes the values as keys, if all are whole and not negative, and returns a bound on them. */
function smallKeys(column: NumberColumn | BigColumn | BooleanColumn, keys: Int32Array): number {
  if (column.layout === "big") return Infinity;
  const { valid } = column;
  if (column.layout === "number") {
    return valid ? wholeKeysOrNull(column.values, valid, keys) : wholeKeys(column.values, keys);
  }
  keys.set(column.values);
  if (valid) maskKeys(keys, valid, keys);
  return 2;
}

function wholeKeys(values: Float64Array, keys: Int32Array): number {
  let bits = 0;
  for (let i = 0; i < values.length; i++) {
    const key = values[i] | 0;
    if (key !== values[i]) return Infinity;
    bits |= keys[i] = key;
  }
  return (bits >>> 0) + 1;
}

function wholeKeysOrNull(values: Float64Array, valid: Uint8Array, keys: Int32Array): number {
  let bits = 0;
  for (let i = 0; i < values.length; i++) {
    const key = values[i] | 0;
    if (key !== values[i] && valid[i]) return Infinity;
    bits |= key & -valid[i];
    keys[i] = key | (valid[i] - 1);
  }
  return (bits >>> 0) + 1;
}

function wholeWords(values: Float64Array): Int32Array {
  const words = new Int32Array(values.length * 2);
  for (let i = 0; i < values.length; i++) {
    const high = Math.floor(values[i] / 2 ** 32);
    words[2 * i] = values[i] - high * 2 ** 32;
    words[2 * i + 1] = high;
  }
  return words;
}

/** A float's bits, changed so that those of a NaN are free to stand for the small whole numbers. */
function floatWords(values: Float64Array): Int32Array {
  const bits = new Int32Array(values.buffer, values.byteOffset, values.length * 2);
  const words = new Int32Array(bits.length);
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (value !== value) words[2 * i] = -1;
    else if (value >>> 0 === value && value < DIRECT_LIMIT) words[2 * i] = value;
    else {
      words[2 * i] = bits[2 * i];
      words[2 * i + 1] = bits[2 * i + 1] ^ 0x7ff80000;
    }
  }
  return words;
}

function directLimit(words: Int32Array, valid: Validity): number {
  let bits = 0;
  for (let i = 0; 2 * i < words.length; i++) {
    const small = words[2 * i + 1] === 0 && words[2 * i] >>> 0 < DIRECT_LIMIT;
    if (small && (valid === null || valid[i])) bits |= words[2 * i];
  }
  return bits + 1;
}

/** `counts` holds, and is left holding, the number of all values and of the hashed ones. */
function probe(
  words: Int32Array,
  valid: Validity,
  direct: Int32Array,
  slots: Int32Array,
  ids: Int32Array,
  counts: Int32Array,
  insert: boolean,
): void {
  const mask = ((slots.length / SLOT) | 0) - 1;
  for (let i = 0; i < ids.length; i++) {
    const low = words[2 * i];
    const high = words[2 * i + 1];
    const isNull = valid !== null && valid[i] === 0;
    if (isNull || (high === 0 && low >>> 0 < DIRECT_LIMIT)) {
      const at = isNull ? 0 : low + 1;
      if (insert && direct[at] === 0) direct[at] = ++counts[0];
      ids[i] = at < direct.length ? direct[at] - 1 : -1;
    } else if (mask < 0) ids[i] = -1;
    else {
      const at = slotOf(slots, mask, low, high);
      if (insert && slots[at + 2] === 0) {
        slots[at] = low;
        slots[at + 1] = high;
        slots[at + 2] = ++counts[0];
        counts[1]++;
      }
      ids[i] = slots[at + 2] - 1;
    }
  }
}

/** Where the pair is, or else where it belongs. */
function slotOf(slots: Int32Array, mask: number, low: number, high: number): number {
  for (let slot = mix(low ^ Math.imul(high, 0x9e3779b1)) & mask; ; slot = (slot + 1) & mask) {
    const at = slot * SLOT;
    if (slots[at + 2] === 0 || (slots[at] === low && slots[at + 1] === high)) return at;
  }
}

function doubled(slots: Int32Array): Int32Array {
  const larger = new Int32Array(slots.length * 2 || 16 * SLOT);
  const mask = larger.length / SLOT - 1;
  for (let from = 0; from < slots.length; from += SLOT) {
    if (slots[from + 2] === 0) continue;
    const to = slotOf(larger, mask, slots[from], slots[from + 1]);
    for (let k = 0; k < SLOT; k++) larger[to + k] = slots[from + k];
  }
  return larger;
}
