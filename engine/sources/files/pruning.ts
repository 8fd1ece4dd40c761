import { comparator } from "../../types/compare.js";
import type { DataType } from "../../types/data-type.js";
import type { Value } from "../../types/value.js";
import type { ColumnFilter } from "../table-source.js";

/** What is known of a column's values in some rows. */
export interface Summary {
  /** No value is outside these; undefined when unknown. */
  readonly bounds?: readonly [least: Value, greatest: Value];
  readonly mayHaveNulls: boolean;
  readonly mayHaveValues: boolean;
}

export function constantSummary(value: Value): Summary {
  return { bounds: [value, value], mayHaveNulls: value === null, mayHaveValues: value !== null };
}

/** False only if it is certain that none of the rows passes the filter. */
export function mayMatch(
  { operator, values }: ColumnFilter,
  type: DataType,
  summary: Summary,
): boolean {
  if (operator === "isNull") return summary.mayHaveNulls;
  if (!summary.mayHaveValues) return false;
  if (operator === "isNotNull" || !summary.bounds) return true;
  const compare = comparator(type);
  const [least, greatest] = summary.bounds;
  return values.some((value) => {
    const [low, high] = [compare(least, value), compare(greatest, value)];
    switch (operator) {
      case "<":
        return low < 0;
      case "<=":
        return low <= 0;
      case ">":
        return high > 0;
      case ">=":
        return high >= 0;
      case "!=":
        return low !== 0 || high !== 0;
      default:
        return low <= 0 && high >= 0;
    }
  });
}
