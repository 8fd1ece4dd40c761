import { grow } from "../../columns/grow.js";
import { TupleTable } from "../../columns/keys/tuple-table.js";
import { foldRows } from "../../columns/loops.js";
import { spareArrays } from "../../columns/spare.js";
import { takeInts } from "../../columns/take.js";
import { rowsWhere } from "../../columns/validity.js";

const spareRows = spareArrays<Int32Array>(Int32Array);

/** A bitmap may always have this many words, and beyond that two for each pair that it holds. */
const FREE_WORDS = 2 ** 20;
const MAX_WORDS = 2 ** 25;

/** The pairs of a value and a group seen so far, both as small numbers. */
export class PairSet {
  private size = 0;
  /** While the pairs are dense: a bit for each, 2^shift of them a value. */
  private bitmap: Int32Array = new Int32Array(0);
  private shift = 0;
  private sparse: SparsePairs | undefined;

  get byteSize(): number {
    return this.sparse?.byteSize ?? this.bitmap.byteLength;
  }

  /** Adds the pairs, and gives the rows at which one is new. */
  add(values: Int32Array, valueCount: number, groups: Int32Array, groupCount: number): Int32Array {
    if (!this.sparse) this.makeRoom(valueCount, groupCount);
    const rows =
      this.sparse?.add(values, valueCount, groups, groupCount) ??
      setBits(this.bitmap, this.shift, values, groups);
    this.size += rows.length;
    return rows;
  }

  private makeRoom(valueCount: number, groupCount: number): void {
    const shift = 32 - Math.clz32(groupCount - 1);
    const words = Math.ceil((valueCount * 2 ** shift) / 32);
    const fits = words <= Math.min(FREE_WORDS + this.size * 2, MAX_WORDS);
    if (fits && shift === this.shift) return void (this.bitmap = grow(this.bitmap, words));
    const { values, groups } = listBits(this.bitmap, this.shift, this.size);
    this.bitmap = new Int32Array(fits ? words : 0);
    this.shift = shift;
    if (fits) setBits(this.bitmap, shift, values, groups);
    else (this.sparse = new SparsePairs()).add(values, valueCount, groups, groupCount);
  }
}

function setBits(
  bitmap: Int32Array,
  shift: number,
  values: Int32Array,
  groups: Int32Array,
): Int32Array {
  const rows = spareRows(values.length);
  return rows.slice(0, setEach(values.length, 0, bitmap, shift, values, groups, rows));
}

const setEach = foldRows(
  (
    row,
    count,
    bitmap: Int32Array,
    shift: number,
    values: Int32Array,
    groups: Int32Array,
    rows: Int32Array,
  ) => {
    const bit = (values[row] << shift) | groups[row];
    if (bitmap[bit >>> 5] & (1 << bit)) return count;
    bitmap[bit >>> 5] |= 1 << bit;
    rows[count] = row;
    return count + 1;
  },
);

function listBits(
  bitmap: Int32Array,
  shift: number,
  size: number,
): Record<"values" | "groups", Int32Array> {
  const values = new Int32Array(size);
  const groups = new Int32Array(size);
  for (let word = 0, at = 0; at < size; word++) {
    for (let left = bitmap[word]; left !== 0; left &= left - 1, at++) {
      const bit = word * 32 + 31 - Math.clz32(left & -left);
      values[at] = bit >>> shift;
      groups[at] = bit & ((1 << shift) - 1);
    }
  }
  return { values, groups };
}

/** When values and groups are both many, a value seldom comes in a second group. */
class SparsePairs {
  /** The group in which each value first came, plus one. */
  private firstGroups = new Int32Array(0);
  /** All the other pairs. */
  private readonly overflow = new TupleTable(2);

  get byteSize(): number {
    return this.firstGroups.byteLength + this.overflow.byteSize;
  }

  add(values: Int32Array, valueCount: number, groups: Int32Array, groupCount: number): Int32Array {
    const { overflow } = this;
    const isNew = new Uint8Array(values.length);
    const rows = claim(
      (this.firstGroups = grow(this.firstGroups, valueCount)),
      values,
      groups,
      isNew,
    );
    const parts = [takeInts(groups, rows), takeInts(values, rows)];
    let next = overflow.size;
    const pairs = overflow.encode(
      parts,
      [groupCount, valueCount],
      new Int32Array(rows.length),
      true,
    );
    for (let i = 0; i < pairs.length; i++) {
      if (pairs[i] !== next) continue;
      isNew[rows[i]] = 1;
      next++;
    }
    return rowsWhere(isNew);
  }
}

/** Notes the first group of each new value, and lists the rows of other groups. */
function claim(
  firstGroups: Int32Array,
  values: Int32Array,
  groups: Int32Array,
  isNew: Uint8Array,
): Int32Array {
  const rows = new Int32Array(values.length);
  let count = 0;
  for (let row = 0; row < values.length; row++) {
    const first = firstGroups[values[row]];
    if (first === 0) {
      firstGroups[values[row]] = groups[row] + 1;
      isNew[row] = 1;
    } else if (first !== groups[row] + 1) rows[count++] = row;
  }
  return rows.subarray(0, count);
}
