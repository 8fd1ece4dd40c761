import { type Column, numberColumn } from "../../../columns/column.js";
import { take, takeInts, takeNumbers } from "../../../columns/take.js";
import { rowsWhere, sequence } from "../../../columns/validity.js";
import { ExecutionError } from "../../../errors.js";
import { compareNumbers } from "../../../types/compare.js";
import { type DataType, FLOAT64 } from "../../../types/data-type.js";
import type { Accumulator } from "../../definition.js";
import { GroupedValues } from "./collected.js";
import { doubles, truncatedResults } from "./results.js";
import { sortDoubles } from "./sort-doubles.js";
import { TDigest, type Weighted } from "./t-digest.js";

/**
 * A group's values enter its digest this many at a time, counted from its own first. So its result
 * does not depend on where batches end, or on the other groups.
 */
const BLOCK = 2048;
/** Fewer waiting rows than this are not worth dividing into groups. */
const MIN_WAITING = 2 ** 16;

export interface DigestSettings {
  readonly returns: DataType;
  readonly fraction: number;
  readonly centroids: number;
  /** Whether a second argument gives each value's weight. */
  readonly weighted: boolean;
}

/** The waiting values of all groups, and their weights if they have any. */
interface Waiting {
  readonly offsets: Int32Array;
  readonly columns: readonly Float64Array[];
}

/** A t-digest for each group. */
export class Digests implements Accumulator {
  private readonly digests: TDigest[] = [];
  private readonly waiting: readonly GroupedValues[];
  private flushAt = MIN_WAITING;
  private digestBytes = 0;

  constructor(private readonly settings: DigestSettings) {
    const length = settings.weighted ? 2 : 1;
    this.waiting = Array.from({ length }, () => new GroupedValues(FLOAT64));
  }

  get byteSize(): number {
    const held = this.digestBytes + this.digests.length * 8;
    return this.waiting.reduce((total, part) => total + part.byteSize, held);
  }

  update(args: readonly Column[], groups: Int32Array, groupCount: number): void {
    this.reserve(groupCount);
    const rows = this.settings.weighted ? positiveWeightRows(doubles(args[1])) : null;
    const kept = rows ? takeInts(groups, rows) : groups;
    this.waiting.forEach((part, k) =>
      part.add(rows ? take(args[k], rows) : args[k], kept, groupCount),
    );
    if (this.waiting[0].length >= this.flushAt) this.flushBlocks();
  }

  merge(other: this, from: Int32Array, to: Int32Array, groupCount: number): void {
    this.reserve(groupCount);
    this.flushAll();
    other.flushAll();
    for (let i = 0; i < from.length; i++) {
      const source = other.digests[from[i]] ?? TDigest.EMPTY;
      this.set(to[i], this.digests[to[i]].merged(source, this.settings.centroids));
    }
  }

  save(): unknown {
    this.flushAll();
    return this.digests.map((digest) => (digest === TDigest.EMPTY ? null : { ...digest }));
  }

  load(saved: unknown): void {
    const digests = saved as (object | null)[];
    this.reserve(digests.length);
    for (const [group, fields] of digests.entries()) {
      if (fields) this.set(group, Object.assign(new TDigest(), fields));
    }
  }

  finish(groupCount: number): Column {
    this.reserve(groupCount);
    const { returns, fraction } = this.settings;
    const waiting = this.drain();
    return truncatedResults(returns, groupCount, (group) =>
      this.extended(group, waiting, waiting.offsets[group + 1]).quantile(fraction),
    );
  }

  /** What is left of each group goes on waiting. */
  private flushBlocks(): void {
    const waiting = this.drain();
    const { offsets, columns } = waiting;
    const groupCount = this.digests.length;
    const restOf = (group: number): number => (offsets[group + 1] - offsets[group]) % BLOCK;
    let left = 0;
    for (let group = 0; group < groupCount; group++) left += restOf(group);
    const rows = new Int32Array(left);
    const groups = new Int32Array(left);
    for (let group = 0, at = 0; group < groupCount; group++) {
      const end = offsets[group + 1] - restOf(group);
      this.set(group, this.extended(group, waiting, end));
      for (let row = end; row < offsets[group + 1]; row++, at++) {
        rows[at] = row;
        groups[at] = group;
      }
    }
    this.waiting.forEach((part, k) =>
      part.add(numberColumn(FLOAT64, takeNumbers(columns[k], rows)), groups, groupCount),
    );
    // Doubling keeps the work of putting rows back in proportion to that of adding them.
    this.flushAt = Math.max(left, groupCount) * 2 + MIN_WAITING;
  }

  private flushAll(): void {
    if (this.waiting[0].length === 0) return;
    const waiting = this.drain();
    for (let group = 0; group < this.digests.length; group++) {
      this.set(group, this.extended(group, waiting, waiting.offsets[group + 1]));
    }
  }

  private drain(): Waiting {
    const runs = this.waiting.map((part) => part.drain(this.digests.length));
    return { offsets: runs[0].offsets, columns: runs.map(({ values }) => doubles(values)) };
  }

  /** A group's digest with its waiting values added, up to the place `end`. */
  private extended(group: number, { offsets, columns }: Waiting, end: number): TDigest {
    let digest = this.digests[group];
    for (let start = offsets[group]; start < end; start += BLOCK) {
      const block = sortedBlock(columns, start, Math.min(start + BLOCK, end));
      digest = digest.with(block, this.settings.centroids);
    }
    return digest;
  }

  private set(group: number, digest: TDigest): void {
    this.digestBytes += digest.byteSize - this.digests[group].byteSize;
    this.digests[group] = digest;
  }

  private reserve(groupCount: number): void {
    while (this.digests.length < groupCount) this.digests.push(TDigest.EMPTY);
  }
}

/** The rows whose weight is above zero; null if that is all of them. */
function positiveWeightRows(weights: Float64Array): Int32Array | null {
  if (weights.includes(Infinity)) {
    throw new ExecutionError("A percentile's weight cannot be infinite. Filter such rows out.");
  }
  const counted = new Uint8Array(weights.length);
  for (let row = 0; row < weights.length; row++) if (weights[row] > 0) counted[row] = 1;
  return counted.includes(0) ? rowsWhere(counted) : null;
}

function sortedBlock([values, weights]: Waiting["columns"], start: number, end: number): Weighted {
  if (!weights) {
    sortDoubles(values, start, end);
    return { means: values.subarray(start, end), weights: null };
  }
  const rows = sequence(end - start, start).sort((a, b) => compareNumbers(values[a], values[b]));
  return { means: takeNumbers(values, rows), weights: takeNumbers(weights, rows) };
}
