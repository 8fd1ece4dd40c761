import type { Column } from "../../../columns/column.js";
import { bucketRows, GroupedRows } from "../../../columns/grouped-rows.js";
import { sortedRows } from "../../../columns/sort.js";
import { takeInts, takeNumbers } from "../../../columns/take.js";
import { fromValues } from "../../../columns/values.js";
import { ExecutionError } from "../../../errors.js";
import { type DataType, FLOAT64 } from "../../../types/data-type.js";
import { exactRange } from "../../../types/value.js";
import type { Accumulator } from "../../definition.js";
import { doubles, numberResults } from "./results.js";
import { TDigest, type Weighted } from "./t-digest.js";

/** Rows wait until there are this many, and enough for each group, to be sorted in together. */
const BUFFERED_ROWS = 2 ** 16;
const BUFFERED_ROWS_A_GROUP = 32;

export interface DigestSettings {
  readonly returns: DataType;
  readonly fraction: number;
  readonly centroids: number;
  /** Whether a second argument gives each value's weight. */
  readonly weighted: boolean;
}

/** A t-digest for each group. */
export class Digests implements Accumulator {
  private readonly digests: TDigest[] = [];
  private readonly waiting: GroupedRows;
  private digestBytes = 0;

  constructor(private readonly settings: DigestSettings) {
    this.waiting = new GroupedRows(settings.weighted ? [FLOAT64, FLOAT64] : [FLOAT64]);
  }

  get byteSize(): number {
    return this.digestBytes + this.digests.length * 8 + this.waiting.byteSize;
  }

  update(args: readonly Column[], groups: Int32Array, groupCount: number): void {
    this.reserve(groupCount);
    this.waiting.add(args, groups);
    if (this.waiting.length >= Math.max(BUFFERED_ROWS, groupCount * BUFFERED_ROWS_A_GROUP)) {
      this.flush();
    }
  }

  merge(other: this, from: Int32Array, to: Int32Array, groupCount: number): void {
    this.reserve(groupCount);
    this.flush();
    other.flush();
    for (let i = 0; i < from.length; i++) {
      const source = other.digests[from[i]] ?? TDigest.EMPTY;
      this.set(to[i], this.digests[to[i]].merged(source, this.settings.centroids));
    }
  }

  finish(groupCount: number): Column {
    this.reserve(groupCount);
    const { returns, fraction } = this.settings;
    const complete = this.drain();
    const estimate = (group: number): number | null => complete(group).quantile(fraction);
    if (returns.kind === "float") return numberResults(returns, groupCount, estimate);
    // The greatest 64-bit integers round up, and out of their type, as doubles.
    const [, greatest] = exactRange(returns);
    const truncated = this.digests.map((_, group) => {
      const value = estimate(group);
      return value === null ? null : value > greatest ? greatest : BigInt(Math.trunc(value));
    });
    return fromValues(returns, truncated);
  }

  private flush(): void {
    if (this.waiting.length === 0) return;
    const complete = this.drain();
    for (let group = 0; group < this.digests.length; group++) this.set(group, complete(group));
  }

  /** Takes the waiting rows, and gives each group's digest with its own among them added. */
  private drain(): (group: number) => TDigest {
    const { columns, groups } = this.waiting.drain();
    const valuesOf = sortedByGroup(columns, groups, this.digests.length);
    return (group) => {
      const values = valuesOf(group);
      const digest = this.digests[group];
      return values.means.length > 0 ? digest.with(values, this.settings.centroids) : digest;
    };
  }

  private set(group: number, digest: TDigest): void {
    this.digestBytes += digest.byteSize - this.digests[group].byteSize;
    this.digests[group] = digest;
  }

  private reserve(groupCount: number): void {
    while (this.digests.length < groupCount) this.digests.push(TDigest.EMPTY);
  }
}

/** Each group's values in ascending order, without those whose weight is not above zero. */
function sortedByGroup(
  [values, weightColumn]: readonly Column[],
  groups: Int32Array,
  groupCount: number,
): (group: number) => Weighted {
  const given = weightColumn ? doubles(weightColumn) : null;
  if (given?.includes(Infinity)) {
    throw new ExecutionError("A percentile's weight cannot be infinite. Filter such rows out.");
  }
  const all = sortedRows([values], [{ descending: false, nullsFirst: false }], values.length);
  const sorted = given ? all.filter((row) => given[row] > 0) : all;
  const buckets = bucketRows(takeInts(groups, sorted), groupCount);
  const rows = takeInts(sorted, buckets.rows);
  const means = takeNumbers(doubles(values), rows);
  const weights = given && takeNumbers(given, rows);
  return (group) => {
    const [start, end] = [buckets.offsets[group], buckets.offsets[group + 1]];
    return { means: means.subarray(start, end), weights: weights && weights.subarray(start, end) };
  };
}
