import { bigColumn, booleanColumn, type Column } from "../../../columns/column.js";
import type { BooleanColumn } from "../../../columns/column.js";
import { grow } from "../../../columns/grow.js";
import { simplifyValidity } from "../../../columns/validity.js";
import { fromValues, toValues } from "../../../columns/values.js";
import { isWide } from "../../../columns/wide.js";
import { BOOLEAN, type DataType } from "../../../types/data-type.js";
import type { Accumulator } from "../../definition.js";
import { doubles } from "./results.js";

export type BitOperation = "and" | "or" | "xor";

/** Each group's 64 bits as two words. `and` is the `or` of inverted values, so zero starts all. */
export class Bits implements Accumulator {
  readonly isExact = true;
  readonly resultIsState = true;
  private words: Int32Array = new Int32Array(0);
  private seen: Uint8Array = new Uint8Array(0);
  private readonly invert: number;
  /** All ones where a bit that is set on both sides stays set. */
  private readonly keep: number;

  constructor(
    private readonly type: DataType,
    operation: BitOperation,
  ) {
    this.invert = operation === "and" ? -1 : 0;
    this.keep = operation === "xor" ? 0 : -1;
  }

  get byteSize(): number {
    return this.words.byteLength + this.seen.byteLength;
  }

  update([column]: readonly Column[], groups: Int32Array, groupCount: number): void {
    this.reserve(groupCount);
    const { invert } = this;
    const halves = halvesOf(column);
    for (let row = 0; row < groups.length; row++) {
      this.add(groups[row], halves[row * 2] ^ invert, halves[row * 2 + 1] ^ invert);
    }
  }

  merge(other: this, from: Int32Array, to: Int32Array, groupCount: number): void {
    this.reserve(groupCount);
    const { words, seen } = other;
    for (let i = 0; i < from.length; i++) {
      const at = from[i];
      if (at < seen.length && seen[at]) this.add(to[i], words[at * 2], words[at * 2 + 1]);
    }
  }

  save(): unknown {
    return [this.words, this.seen];
  }

  load(saved: unknown): void {
    [this.words, this.seen] = saved as [Int32Array, Uint8Array];
  }

  finish(groupCount: number): Column {
    this.reserve(groupCount);
    const { type, invert } = this;
    const { buffer } = this.words.subarray(0, groupCount * 2).map((word) => word ^ invert);
    const signed = type.kind === "int" && type.signed;
    const values = signed ? new BigInt64Array(buffer) : new BigUint64Array(buffer);
    return fromValues(type, toValues(bigColumn(type, values, this.seen.subarray(0, groupCount))));
  }

  private add(group: number, low: number, high: number): void {
    const { words, keep } = this;
    words[group * 2] ^= low ^ (words[group * 2] & low & keep);
    words[group * 2 + 1] ^= high ^ (words[group * 2 + 1] & high & keep);
    this.seen[group] = 1;
  }

  private reserve(groupCount: number): void {
    this.words = grow(this.words, groupCount * 2);
    this.seen = grow(this.seen, groupCount);
  }
}

/** Each integer's low and high word, in two's complement. */
function halvesOf(column: Column): Int32Array {
  if (column.layout === "big" && !isWide(column.values)) {
    return new Int32Array(column.values.buffer, column.values.byteOffset, column.length * 2);
  }
  const values = doubles(column);
  const halves = new Int32Array(values.length * 2);
  for (let row = 0; row < values.length; row++) {
    halves[row * 2] = values[row];
    halves[row * 2 + 1] = Math.floor(values[row] / 2 ** 32);
  }
  return halves;
}

/** Which of false (bit 0) and true (bit 1) each group has seen. */
export class Truths implements Accumulator {
  readonly isExact = true;
  readonly resultIsState = true;
  private seen: Uint8Array = new Uint8Array(0);

  constructor(private readonly operation: "and" | "or") {}

  get byteSize(): number {
    return this.seen.byteLength;
  }

  update([column]: readonly Column[], groups: Int32Array, groupCount: number): void {
    const seen = (this.seen = grow(this.seen, groupCount));
    const { values } = column as BooleanColumn;
    for (let row = 0; row < groups.length; row++) seen[groups[row]] |= 1 << values[row];
  }

  merge(other: this, from: Int32Array, to: Int32Array, groupCount: number): void {
    const seen = (this.seen = grow(this.seen, groupCount));
    for (let i = 0; i < from.length; i++) seen[to[i]] |= other.seen[from[i]] ?? 0;
  }

  save(): unknown {
    return [this.seen];
  }

  load(saved: unknown): void {
    [this.seen] = saved as [Uint8Array];
  }

  finish(groupCount: number): Column {
    const seen = grow(this.seen, groupCount).subarray(0, groupCount);
    const values = seen.map((bits) => (this.operation === "and" ? ~bits & 1 : bits >> 1));
    return booleanColumn(BOOLEAN, values, simplifyValidity(seen.map((bits) => Math.min(bits, 1))));
  }
}
