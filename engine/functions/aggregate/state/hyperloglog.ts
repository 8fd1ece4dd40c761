import type { Column } from "../../../columns/column.js";
import { grow } from "../../../columns/grow.js";
import { UINT64 } from "../../../types/data-type.js";
import type { Accumulator } from "../../definition.js";
import { hashRows } from "../../../columns/hash.js";
import { numberResults } from "./results.js";

const INDEX_BITS = 14;
const REGISTERS = 2 ** INDEX_BITS;
/** A rank is one more than the leading zeros of a 32-bit word. */
const MAX_RANK = 33;
/** A sparse table is at most half full, so beyond this it would outgrow the registers. */
const SPARSE_LIMIT = REGISTERS / 8;

/**
 * A HyperLogLog for each group. A value's *mark* is 25 bits of its hash above a 6-bit rank.
 * A small group keeps its marks in a hash table, a few bytes each, and counting them is all but
 * exact. A large one keeps the greatest rank for each of 2^14 registers, chosen by the top bits.
 */
export class HyperLogLogs implements Accumulator {
  readonly isExact = true;
  /** All sparse tables. Each has a power of two of slots, where 0 is empty. */
  private arena: Int32Array = new Int32Array(0);
  private used = 0;
  /** Where the tables that groups have outgrown start, by their number of slots. */
  private readonly spare = new Map<number, number[]>();
  /** For each group: where its table starts, its slots, and its marks. A dense one has -1 slots. */
  private tables: Int32Array = new Int32Array(0);
  /** The registers of dense groups, found by what would be the start of the table. */
  private dense: Uint8Array[] = [];

  get byteSize(): number {
    return this.arena.byteLength + this.tables.byteLength + this.dense.length * REGISTERS;
  }

  update([column]: readonly Column[], groups: Int32Array, groupCount: number): void {
    this.tables = grow(this.tables, groupCount * 3);
    const marks = marksOf(hashRows(column));
    for (let row = 0; row < marks.length; row++) {
      row = addInPlace(this.tables, this.arena, this.dense, marks, groups, row);
      if (row < marks.length) this.add(groups[row] * 3, marks[row]);
    }
  }

  merge(other: this, from: Int32Array, to: Int32Array, groupCount: number): void {
    this.tables = grow(this.tables, groupCount * 3);
    for (let i = 0; i < from.length; i++) {
      const [start = 0, slots = 0] = other.tables.subarray(from[i] * 3, from[i] * 3 + 2);
      if (slots >= 0) this.addAll(to[i] * 3, other, start, slots);
      else {
        if (this.tables[to[i] * 3 + 1] >= 0) this.rebuild(to[i] * 3, -1);
        const [target, source] = [this.dense[this.tables[to[i] * 3]], other.dense[start]];
        for (let k = 0; k < REGISTERS; k++) if (source[k] > target[k]) target[k] = source[k];
      }
    }
  }

  save(): unknown {
    return [this.arena, this.used, this.tables, this.dense];
  }

  load(saved: unknown): void {
    [this.arena, this.used, this.tables, this.dense] = saved as [
      Int32Array,
      number,
      Int32Array,
      Uint8Array[],
    ];
  }

  finish(groupCount: number): Column {
    const tables = grow(this.tables, groupCount * 3);
    return numberResults(UINT64, groupCount, (group) =>
      tables[group * 3 + 1] < 0 ? estimate(this.dense[tables[group * 3]]) : tables[group * 3 + 2],
    );
  }

  /** `at` is the group's place in `tables`. */
  private add(at: number, mark: number): void {
    const { tables } = this;
    if (tables[at + 1] === 0) this.rebuild(at, 4);
    const start = tables[at];
    const slots = tables[at + 1];
    if (slots < 0) return raise(this.dense[start], mark);
    const slot = slotFor(this.arena, start, slots, mark);
    if (this.arena[slot] === mark) return;
    this.arena[slot] = mark;
    const marks = ++tables[at + 2];
    if (marks * 2 > slots) this.rebuild(at, marks > SPARSE_LIMIT ? -1 : slots * 2);
  }

  private addAll(at: number, source: this, start: number, slots: number): void {
    for (let slot = start; slot < start + slots; slot++) {
      if (source.arena[slot] !== 0) this.add(at, source.arena[slot]);
    }
  }

  /** Moves a group's marks to a table with this many slots, or with -1, to registers. */
  private rebuild(at: number, slots: number): void {
    const { tables, spare } = this;
    const [oldStart, oldSlots] = [tables[at], tables[at + 1]];
    tables[at] = slots < 0 ? this.dense.push(new Uint8Array(REGISTERS)) - 1 : this.allocate(slots);
    tables[at + 1] = slots;
    tables[at + 2] = 0;
    if (oldSlots === 0) return;
    this.addAll(at, this, oldStart, oldSlots);
    if (!spare.get(oldSlots)?.push(oldStart)) spare.set(oldSlots, [oldStart]);
  }

  private allocate(slots: number): number {
    const reused = this.spare.get(slots)?.pop();
    if (reused !== undefined) {
      this.arena.fill(0, reused, reused + slots);
      return reused;
    }
    this.arena = grow(this.arena, (this.used += slots));
    return this.used - slots;
  }
}

function marksOf(hashes: Int32Array): Int32Array {
  const marks = new Int32Array(hashes.length / 2);
  for (let row = 0; row < marks.length; row++) {
    marks[row] = ((hashes[row * 2] >>> 7) << 6) | (Math.clz32(hashes[row * 2 + 1]) + 1);
  }
  return marks;
}

/** Adds the rows from `row` on, and stops at one whose mark is new to a sparse table. */
function addInPlace(
  tables: Int32Array,
  arena: Int32Array,
  dense: readonly Uint8Array[],
  marks: Int32Array,
  groups: Int32Array,
  row: number,
): number {
  for (; row < marks.length; row++) {
    const start = tables[groups[row] * 3];
    const slots = tables[groups[row] * 3 + 1];
    if (slots < 0) raise(dense[start], marks[row]);
    else if (slots === 0 || arena[slotFor(arena, start, slots, marks[row])] === 0) break;
  }
  return row;
}

function raise(registers: Uint8Array, mark: number): void {
  const index = mark >>> (31 - INDEX_BITS);
  if ((mark & 63) > registers[index]) registers[index] = mark & 63;
}

/** Where a sparse table holds the mark, or else the empty slot where it belongs. */
function slotFor(arena: Int32Array, start: number, slots: number, mark: number): number {
  let slot = (mark >>> 6) & (slots - 1);
  while (arena[start + slot] !== 0 && arena[start + slot] !== mark) slot = (slot + 1) & (slots - 1);
  return start + slot;
}

/**
 * Ertl's estimator ("New cardinality estimation algorithms for HyperLogLog sketches", 2017), which
 * needs no table of biases. Its term for full registers matters only past 10^13 values.
 */
function estimate(registers: Uint8Array): number {
  const histogram = new Int32Array(MAX_RANK + 1);
  for (let k = 0; k < REGISTERS; k++) histogram[registers[k]]++;
  let sum = REGISTERS * emptyTerm(histogram[0] / REGISTERS);
  for (let rank = 1; rank <= MAX_RANK; rank++) sum += histogram[rank] * 2 ** -rank;
  return Math.round(REGISTERS ** 2 / (2 * Math.LN2 * sum));
}

/** x + x^2 + 2x^4 + 4x^8 and so on, where x is the share of registers that are empty. */
function emptyTerm(share: number): number {
  let sum = share;
  for (let k = 1; k < 32; k++) sum += share ** (2 ** k) * 2 ** (k - 1);
  return sum;
}
