import { numberRange } from "../columns/bounds.js";
import type { Batch, Column } from "../columns/column.js";
import { foldRows } from "../columns/loops.js";
import { slice } from "../columns/take.js";
import type { ColumnStatistics } from "./table-source.js";

// Statistics of a table in memory. Each is worked out when a planner first asks, and then kept.

/** A column's bounds come from at most this many of its rows, so they are only estimates. */
const SAMPLED_ROWS = 2 ** 16;

const profiles = new WeakMap<readonly Batch[], ColumnStatistics[]>();
const orders = new WeakMap<readonly Batch[], boolean[]>();

function cached<T>(
  cache: WeakMap<readonly Batch[], T[]>,
  batches: readonly Batch[],
  position: number,
  compute: (parts: Column[]) => T,
): T {
  const known = cache.get(batches) ?? [];
  cache.set(batches, known);
  return (known[position] ??= compute(
    batches.filter(({ length }) => length > 0).map(({ columns }) => columns[position]),
  ));
}

export function profileOf(batches: readonly Batch[], position: number): ColumnStatistics {
  return cached(profiles, batches, position, (parts) => {
    const rows = parts.reduce((total, part) => total + part.length, 0);
    const count = Math.ceil(SAMPLED_ROWS / (parts.length * 2));
    const sample = parts.flatMap((part) =>
      part.length > count * 2
        ? [slice(part, 0, count), slice(part, part.length - count, part.length)]
        : [part],
    );
    const sampled = sample.reduce((total, part) => total + part.length, 0);
    const present = sample.reduce(
      (total, { valid, length }) => total + (valid ? sum(length, 0, valid) : length),
      0,
    );
    const nulls = Math.round((rows * (sampled - present)) / (sampled || 1));
    const [first] = parts;
    if (first?.layout === "boolean") return { nulls, distinct: 2 };
    if (
      first?.layout === "pooled" &&
      first.pool.distinct &&
      parts.every((part) => part.layout === "pooled" && part.pool === first.pool)
    )
      return { nulls, distinct: first.pool.size };
    if (!sample.every((part) => part.layout === "number")) return { nulls };
    const ranges = sample.map(numberRange);
    const [min, max] = ranges.reduce(
      (a, b) => [Math.min(a[0], b[0]), Math.max(a[1], b[1])],
      [Infinity, -Infinity],
    );
    return min <= max ? { nulls, min, max } : { nulls };
  });
}

/** Certain. It looks only at whole numbers without nulls, and stops at the first chunk that is out of order. */
export function ascends(batches: readonly Batch[], position: number): boolean {
  return cached(orders, batches, position, (parts) => {
    let last = -Infinity;
    return parts.every((part) => {
      if (part.layout !== "number" || part.valid || part.type.kind === "float") return false;
      return !Number.isNaN((last = lastIfAscending(part.length, last, part.values)));
    });
  });
}

const sum = foldRows((row, total, bytes: Uint8Array) => total + bytes[row]);

const lastIfAscending = foldRows((row, last, values: Float64Array) =>
  values[row] >= last ? values[row] : NaN,
);
