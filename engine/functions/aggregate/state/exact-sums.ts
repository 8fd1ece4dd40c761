import type { BigColumn, Column, StructColumn } from "../../../columns/column.js";
import { structColumn } from "../../../columns/column.js";
import { grow } from "../../../columns/grow.js";
import { fromValues } from "../../../columns/values.js";
import { ExecutionError } from "../../../errors.js";
import { type DataType, fieldsOf, INTERVAL } from "../../../types/data-type.js";
import { typeName } from "../../../types/type-name.js";
import { type Exact, toExact } from "../../../types/value.js";
import { rangeTest } from "../../cast/exact.js";
import type { Accumulator } from "../../definition.js";
import { PackedState } from "./packed.js";
import { doubles, numberResults } from "./results.js";

const WORD = 2 ** 32;
const SAFE = Number.MAX_SAFE_INTEGER;

/**
 * Sums of whole numbers, exact at any size: only the final result has to fit its type.
 * A sum is a safe integer, plus a safe integer of 2^32s, plus a bigint. Most never leave the first.
 */
export class ExactSums extends PackedState implements Accumulator {
  private words: Float64Array = new Float64Array(0);
  private wide: bigint[] = [];

  constructor(
    private readonly name: string,
    private readonly type: DataType,
    private readonly result: (sum: Exact, count: number) => Exact,
  ) {
    super(2);
  }

  override get byteSize(): number {
    return this.state.byteLength + this.words.byteLength + this.wide.length * 40;
  }

  update([column]: readonly Column[], groups: Int32Array, groupCount: number): void {
    const state = this.reserve(groupCount);
    if (column.layout === "big") return this.updateBig(column, groups);
    const values = doubles(column);
    let row = groupCount === 1 ? addSafelyToOne(state, values) : 0;
    for (; (row = addSafely(state, values, groups, row)) < values.length; row++) {
      this.carry(groups[row], values[row]);
      state[groups[row] * 2 + 1]++;
    }
  }

  override save(): unknown {
    return [this.state, this.words, this.wide];
  }

  override load(saved: unknown): void {
    [this.state, this.words, this.wide] = saved as [Float64Array, Float64Array, bigint[]];
  }

  merge(other: this, from: Int32Array, to: Int32Array, groupCount: number): void {
    const state = this.reserve(groupCount);
    const source = other.state;
    for (let i = 0; i < from.length; i++) {
      const group = from[i];
      if (group * 2 >= source.length) continue;
      if (group < other.wide.length) this.addWide(to[i], other.wide[group]);
      if (group < other.words.length) this.addWords(to[i], other.words[group]);
      this.add(to[i], source[group * 2]);
      state[to[i] * 2 + 1] += source[group * 2 + 1];
    }
  }

  finish(groupCount: number): Column {
    const state = this.reserve(groupCount);
    const fits = rangeTest(this.type);
    const checked = (group: number): Exact | null => {
      const count = state[group * 2 + 1];
      const value = count === 0 ? null : this.result(this.total(group), count);
      if (value !== null && !fits(value)) throw this.overflow();
      return value;
    };
    let wide = false;
    const narrow = numberResults(this.type, groupCount, (group) => {
      const value = wide ? null : checked(group);
      if (typeof value !== "bigint") return value === null ? null : value + 0;
      wide = true;
      return null;
    });
    if (!wide) return narrow;
    return fromValues(
      this.type,
      Array.from({ length: groupCount }, (_, group) => checked(group)),
    );
  }

  private updateBig({ values }: BigColumn, groups: Int32Array): void {
    for (let row = 0; row < groups.length; row++) this.state[groups[row] * 2 + 1]++;
    if (Array.isArray(values)) {
      for (let row = 0; row < groups.length; row++) this.addWide(groups[row], values[row]);
      return;
    }
    const halves = new Int32Array(values.buffer, values.byteOffset, values.length * 2);
    const signed = values instanceof BigInt64Array;
    for (let row = 0; row < groups.length; row++) {
      const high = halves[row * 2 + 1];
      this.add(groups[row], halves[row * 2] >>> 0);
      this.addWords(groups[row], signed ? high : high >>> 0);
    }
  }

  private add(group: number, value: number): void {
    const sum = this.state[group * 2] + value;
    if (Math.abs(sum) <= SAFE) this.state[group * 2] = sum;
    else this.carry(group, value);
  }

  private carry(group: number, value: number): void {
    const held = this.state[group * 2];
    const heldWords = Math.trunc(held / WORD);
    const valueWords = Math.trunc(value / WORD);
    this.state[group * 2] = held - heldWords * WORD + (value - valueWords * WORD);
    this.addWords(group, heldWords + valueWords);
  }

  private addWords(group: number, count: number): void {
    if (group >= this.words.length) this.words = grow(this.words, group + 1);
    const sum = this.words[group] + count;
    if (Math.abs(sum) > SAFE) this.addWide(group, BigInt(this.words[group]) << 32n);
    this.words[group] = Math.abs(sum) > SAFE ? count : sum;
  }

  private addWide(group: number, value: bigint): void {
    while (this.wide.length <= group) this.wide.push(0n);
    this.wide[group] += value;
  }

  private total(group: number): Exact {
    const { state, words, wide } = this;
    if (group >= words.length && group >= wide.length) return state[group * 2];
    const carried = (BigInt(words[group] ?? 0) << 32n) + (wide[group] ?? 0n);
    return toExact(BigInt(state[group * 2]) + carried);
  }

  private overflow(): ExecutionError {
    const wider = this.type.kind === "int" ? "Decimal128(38, 0)" : "a wider type";
    return new ExecutionError(
      `The result of ${this.name} overflows ${typeName(this.type)}. Cast its argument to ${wider}, or to Float64 if a rounded result will do.`,
    );
  }
}

/** Adds the rows from `row` on, and stops at one that would take a sum past the safe integers. */
function addSafely(
  state: Float64Array,
  values: Float64Array,
  groups: Int32Array,
  row: number,
): number {
  for (; row < values.length; row++) {
    const at = groups[row] * 2;
    const sum = state[at] + values[row];
    if (Math.abs(sum) > SAFE) break;
    state[at] = sum;
    state[at + 1]++;
  }
  return row;
}

function addSafelyToOne(state: Float64Array, values: Float64Array): number {
  let sum = state[0];
  let row = 0;
  while (row < values.length && Math.abs(sum + values[row]) <= SAFE) sum += values[row++];
  state[0] = sum;
  state[1] += row;
  return row;
}

/** Months, days and nanoseconds are summed apart. */
export class IntervalSums implements Accumulator {
  private readonly parts = fieldsOf(INTERVAL).map(
    ({ name, type }) => new ExactSums(`sum's ${name}`, type, (sum) => sum),
  );

  get byteSize(): number {
    return this.parts.reduce((total, part) => total + part.byteSize, 0);
  }

  update([column]: readonly Column[], groups: Int32Array, groupCount: number): void {
    const { fields } = column as StructColumn;
    this.parts.forEach((part, k) => part.update([fields[k]], groups, groupCount));
  }

  merge(other: this, from: Int32Array, to: Int32Array, groupCount: number): void {
    this.parts.forEach((part, k) => part.merge(other.parts[k], from, to, groupCount));
  }

  save(): unknown {
    return this.parts.map((part) => part.save());
  }

  load(saved: unknown): void {
    this.parts.forEach((part, k) => part.load((saved as unknown[])[k]));
  }

  finish(groupCount: number): Column {
    const fields = this.parts.map((part) => part.finish(groupCount));
    return structColumn(INTERVAL, groupCount, fields, fields[0].valid);
  }
}
