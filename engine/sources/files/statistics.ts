import type { ColumnStatistics, TableStatistics } from "../../tables/table-source.js";
import { comparator } from "../../types/compare.js";
import type { DataType, Field } from "../../types/data-type.js";
import { sameType } from "../../types/type-name.js";
import type { Value } from "../../types/value.js";
import type { FileScanner } from "./format.js";

/** A file's statistics as a part of a table, whose columns are `stored` and then its partitions. */
export function fileStatistics(
  scanner: FileScanner,
  stored: readonly Field[],
  partitions: readonly Value[],
): TableStatistics {
  const { rows = 0, exact, columns } = scanner.statistics?.() ?? { exact: false, columns: [] };
  const constant = (value: Value): ColumnStatistics =>
    value === null
      ? { nulls: rows }
      : { nulls: 0, min: value, max: value, exactBounds: true, distinct: 1 };
  const positions = new Map(scanner.fields.map(({ name }, k) => [name, k]));
  const own = stored.map(({ name, type }) => {
    const position = positions.get(name);
    if (position === undefined) return constant(null);
    // A cast may change values, or fail.
    return sameType(scanner.fields[position].type, type) ? columns[position] : undefined;
  });
  return { rows, exact, columns: [...own, ...partitions.map(constant)] };
}

/** The statistics of all the parts' rows together. */
export function combineStatistics(
  fields: readonly Field[],
  parts: readonly TableStatistics[],
): TableStatistics {
  const columns = fields.map(({ type }, k) => {
    let [all, nullRows]: [ColumnStatistics | undefined, number] = [undefined, 0];
    for (const { rows = 0, columns } of parts) {
      const column = columns[k];
      // A part with no values has no bounds, and leaves those of the others as they are.
      if (rows === 0 || column?.nulls === rows) nullRows += rows;
      else if (!column) return undefined;
      else all = all ? combineColumns(type, all, column) : column;
    }
    all ??= { nulls: 0, distinct: 0 };
    return { ...all, nulls: ifBoth(all.nulls, nullRows, sum) };
  });
  const rows = parts.reduce((total, part) => total + (part.rows ?? 0), 0);
  return { rows, exact: parts.every((part) => part.exact), columns };
}

function combineColumns(
  type: DataType,
  a: ColumnStatistics,
  b: ColumnStatistics,
): ColumnStatistics {
  const compare = comparator(type);
  const isBefore = (x: ColumnStatistics, y: ColumnStatistics): boolean =>
    (ifBoth(x.max, y.min, compare) ?? 1) <= 0 && ifBoth(x.min, y.max, compare) !== 0;
  return {
    nulls: ifBoth(a.nulls, b.nulls, sum),
    min: ifBoth(a.min, b.min, (x, y) => (compare(x, y) <= 0 ? x : y)),
    max: ifBoth(a.max, b.max, (x, y) => (compare(x, y) >= 0 ? x : y)),
    exactBounds: a.exactBounds && b.exactBounds,
    // Parts whose ranges overlap are taken to have the same values.
    distinct: ifBoth(a.distinct, b.distinct, isBefore(a, b) || isBefore(b, a) ? sum : Math.max),
  };
}

function ifBoth<T, Result>(
  a: T | undefined,
  b: T | undefined,
  combine: (a: T, b: T) => Result,
): Result | undefined {
  return a === undefined || b === undefined ? undefined : combine(a, b);
}

function sum(a: number, b: number): number {
  return a + b;
}
