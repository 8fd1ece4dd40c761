import { countOutside } from "../../../columns/bounds.js";
import type { BigColumn, Column, StructColumn } from "../../../columns/column.js";
import { numberColumn, structColumn } from "../../../columns/column.js";
import { grow } from "../../../columns/grow.js";
import { eachRow, foldRows } from "../../../columns/loops.js";
import { spareArrays } from "../../../columns/spare.js";
import { fromValues, toValues } from "../../../columns/values.js";
import { rowsWhere } from "../../../columns/validity.js";
import { isWide, wideAt, type WideValues } from "../../../columns/wide.js";
import { ExecutionError } from "../../../errors.js";
import {
  type DataType,
  decimalType,
  fieldsOf,
  FLOAT64,
  INT64,
  INTERVAL,
} from "../../../types/data-type.js";
import { typeName } from "../../../types/type-name.js";
import { type Exact, toExact } from "../../../types/value.js";
import { rangeTest, safeRange } from "../../../cast/exact.js";
import type { Accumulator } from "../../definition.js";
import { Counts } from "./counts.js";
import { stateColumn, takeOr } from "./packed.js";
import { doubles } from "./results.js";
import { isUntouched, reserveTotals, totalsColumn } from "./totals.js";

const spareRows = spareArrays<Int32Array>(Int32Array);

const WORD = 2 ** 32;
const SAFE = Number.MAX_SAFE_INTEGER;
/** With fewer rows a group than this, a bigint for each group of a batch does not pay. */
const ROWS_A_BIGINT = 16;
const WIDE = decimalType(76, 0);

/**
 * Sums of whole numbers, exact at any size: only the final result has to fit its type.
 * A sum is a safe integer, plus a safe integer of 2^32s, plus a bigint. Most never leave the first.
 */
export class ExactSums implements Accumulator {
  readonly keepsNoInput = true;
  readonly isExact = true;
  private totals: Float64Array = new Float64Array(0);
  private words: Float64Array = new Float64Array(0);
  private wide: bigint[] = [];
  private readonly counts: Counts | undefined;

  /** With `mean`, the result is what that makes of a sum and its count. */
  constructor(
    private readonly name: string,
    private readonly type: DataType,
    private readonly mean?: (sum: Exact, count: number) => Exact,
  ) {
    this.counts = mean && new Counts(INT64);
  }

  get byteSize(): number {
    const { totals, words, wide, counts } = this;
    return totals.byteLength + words.byteLength + wide.length * 40 + (counts?.byteSize ?? 0);
  }

  update(args: readonly Column[], groups: Int32Array, groupCount: number): void {
    const totals = this.reserve(groupCount);
    const [column] = args;
    this.counts?.update(args, groups, groupCount);
    if (column.layout === "big") return this.updateBig(column, groups, groupCount);
    const values = doubles(column);
    const sum = groupCount === 1 ? safeTotal(values.length, totals[0], values) : NaN;
    if (Number.isNaN(sum)) this.addAll(values, groups);
    else totals[0] = sum;
  }

  save(): unknown {
    return [this.totals, this.words, this.wide, this.counts?.save()];
  }

  load(saved: unknown): void {
    const [totals, words, wide, counts] = saved as [Float64Array, Float64Array, bigint[], unknown];
    [this.totals, this.words, this.wide] = [totals, words, wide];
    this.counts?.load(counts);
  }

  /** The totals; then any counts; then the carries, if there are any. */
  saveColumn(groupCount: number): Column {
    const fields: Column[] = [
      numberColumn(FLOAT64, this.reserve(groupCount).subarray(0, groupCount)),
    ];
    if (this.counts) fields.push(this.counts.saveColumn(groupCount));
    if (this.words.length > 0)
      fields.push(numberColumn(FLOAT64, grow(this.words, groupCount).subarray(0, groupCount)));
    if (this.wide.length > 0)
      fields.push(
        fromValues(
          WIDE,
          Array.from({ length: groupCount }, (_, group) => this.wide[group] ?? 0n),
        ),
      );
    return fields.length > 1 ? stateColumn(fields) : fields[0];
  }

  loadColumn(column: Column): void {
    const [totals, ...rest] = column.layout === "struct" ? column.fields : [column];
    this.totals = doubles(totals);
    this.counts?.loadColumn(rest.shift() as Column);
    for (const carries of rest) {
      if (carries.type.kind === "decimal") this.wide = (toValues(carries) as Exact[]).map(BigInt);
      else this.words = doubles(carries);
    }
  }

  merge(other: this, from: Int32Array, to: Int32Array, groupCount: number): void {
    this.reserve(groupCount);
    if (other.counts) this.counts?.merge(other.counts, from, to, groupCount);
    const isPlain = other !== this && other.words.length + other.wide.length === 0;
    if (isPlain) return this.addAll(takeOr(other.totals, from, -0), to);
    for (let i = 0; i < from.length; i++) {
      const group = from[i];
      if (group >= other.totals.length) continue;
      if (group < other.wide.length) this.addWide(to[i], other.wide[group]);
      if (group < other.words.length) this.addWords(to[i], other.words[group]);
      this.add(to[i], other.totals[group]);
    }
  }

  finish(groupCount: number): Column {
    const { type, mean, words, wide } = this;
    const totals = this.reserve(groupCount).subarray(0, groupCount);
    const isPlain = !mean && words.length + wide.length === 0;
    if (isPlain && countOutside(groupCount, 0, totals, ...safeRange(type)) === 0) {
      return totalsColumn(type, totals);
    }
    const counts = this.counts && doubles(this.counts.finish(groupCount));
    const fits = rangeTest(type);
    const results = Array.from(totals, (total, group) => {
      if (isUntouched(total)) return null;
      const value = mean && counts ? mean(this.total(group), counts[group]) : this.total(group);
      if (!fits(value)) throw this.overflow();
      return typeof value === "number" ? value + 0 : value;
    });
    return fromValues(type, results);
  }

  private reserve(groupCount: number): Float64Array {
    return (this.totals = reserveTotals(this.totals, groupCount));
  }

  private addAll(values: Float64Array, groups: Int32Array): void {
    const left = spareRows(values.length);
    const count = addSafely(values.length, 0, this.totals, values, groups, left);
    for (let i = 0; i < count; i++) this.add(groups[left[i]], values[left[i]]);
  }

  private updateBig({ values }: BigColumn, groups: Int32Array, groupCount: number): void {
    if (isWide(values)) {
      const areFew = groupCount * ROWS_A_BIGINT <= groups.length && groups.length <= 2 ** 20;
      return areFew ? this.addByWords(values, groups, groupCount) : this.addByRows(values, groups);
    }
    const halves = new Int32Array(values.buffer, values.byteOffset, values.length * 2);
    const signed = values instanceof BigInt64Array;
    for (let row = 0; row < groups.length; row++) {
      const high = halves[row * 2 + 1];
      this.add(groups[row], halves[row * 2] >>> 0);
      this.addWords(groups[row], signed ? high : high >>> 0);
    }
  }

  /** Each word of the values is summed apart, which doubles do exactly. */
  private addByWords({ words, stride }: WideValues, groups: Int32Array, groupCount: number): void {
    const sums = new Float64Array(groupCount * stride);
    const isMet = new Uint8Array(groupCount);
    for (let first = 0; first < stride; first += 4)
      addFourWords(groups.length, words, groups, stride, first, sums, isMet);
    for (const group of rowsWhere(isMet)) {
      const parts = sums.subarray(group * stride, (group + 1) * stride);
      this.totals[group] += 0;
      this.addWide(
        group,
        parts.reduceRight((sum, part) => (sum << 32n) + BigInt(part), 0n),
      );
    }
  }

  private addByRows(values: WideValues, groups: Int32Array): void {
    const { words, stride } = values;
    for (let row = 0, at = 0; row < groups.length; row++, at += stride) {
      const isShort =
        stride === 4 &&
        words[at + 2] >> 20 === words[at + 3] &&
        words[at + 3] >> 31 === words[at + 3];
      this.add(groups[row], isShort ? words[at] >>> 0 : 0);
      if (isShort) this.addWords(groups[row], words[at + 2] * WORD + (words[at + 1] >>> 0));
      else this.addWide(groups[row], wideAt(values, row));
    }
  }

  private add(group: number, value: number): void {
    const sum = this.totals[group] + value;
    if (Math.abs(sum) <= SAFE) this.totals[group] = sum;
    else this.carry(group, value);
  }

  private carry(group: number, value: number): void {
    const held = this.totals[group];
    const heldWords = Math.trunc(held / WORD);
    const valueWords = Math.trunc(value / WORD);
    this.totals[group] = held - heldWords * WORD + (value - valueWords * WORD) + 0;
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
    const { totals, words, wide } = this;
    if (group >= words.length && group >= wide.length) return totals[group];
    const carried = (BigInt(words[group] ?? 0) << 32n) + (wide[group] ?? 0n);
    return toExact(BigInt(totals[group]) + carried);
  }

  private overflow(): ExecutionError {
    const wider = this.type.kind === "int" ? "Decimal128(38, 0)" : "a wider type";
    return new ExecutionError(
      `The result of ${this.name} overflows ${typeName(this.type)}. Cast its argument to ${wider}, or to Float64 if a rounded result will do.`,
    );
  }
}

/** Lists instead of adding the rows that would take a sum past the safe integers. */
const addSafely = foldRows(
  (
    row,
    count,
    totals: Float64Array,
    values: Float64Array,
    groups: Int32Array,
    left: Int32Array,
  ) => {
    const group = groups[row];
    const sum = totals[group] + values[row];
    if (Math.abs(sum) <= Number.MAX_SAFE_INTEGER) totals[group] = sum;
    else left[count++] = row;
    return count;
  },
);

/** Only a value's last word has a sign. */
const addFourWords = eachRow(
  (
    row,
    words: Int32Array,
    groups: Int32Array,
    stride: number,
    first: number,
    sums: Float64Array,
    isMet: Uint8Array,
  ) => {
    const at = row * stride + first;
    const to = groups[row] * stride + first;
    isMet[groups[row]] = 1;
    sums[to] += words[at] >>> 0;
    sums[to + 1] += words[at + 1] >>> 0;
    sums[to + 2] += words[at + 2] >>> 0;
    sums[to + 3] += first + 4 < stride ? words[at + 3] >>> 0 : words[at + 3];
  },
);

/** NaN if the sum leaves the safe integers on the way. */
const safeTotal = foldRows((row, sum, values: Float64Array) =>
  Math.abs((sum += values[row])) <= SAFE ? sum : NaN,
);

/** Months, days and nanoseconds are summed apart. */
export class IntervalSums implements Accumulator {
  readonly isExact = true;
  private readonly parts = fieldsOf(INTERVAL).map(
    ({ name, type }) => new ExactSums(`sum's ${name}`, type),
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
