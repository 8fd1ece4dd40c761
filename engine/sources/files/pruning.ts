import { comparator } from "../../types/compare.js";
import type { DataType } from "../../types/data-type.js";
import type { Value } from "../../types/value.js";
import type { ColumnFilter } from "../../tables/table-source.js";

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
export function mayMatch(filter: ColumnFilter, type: DataType, summary: Summary): boolean {
  if (filter.operator === "isNull") return summary.mayHaveNulls;
  return summary.mayHaveValues && (!summary.bounds || rangeTest(filter, type)(...summary.bounds));
}

const OPPOSITES: Partial<Record<ColumnFilter["operator"], ColumnFilter["operator"]>> = {
  "=": "!=",
  "!=": "=",
  "<": ">=",
  "<=": ">",
  ">": "<=",
  ">=": "<",
  isNotNull: "isNull",
};

/** True only if it is certain that all of the rows pass the filter. */
export function allMatch(filter: ColumnFilter, type: DataType, summary: Summary): boolean {
  const operator = OPPOSITES[filter.operator];
  return !!operator && !summary.mayHaveNulls && !mayMatch({ ...filter, operator }, type, summary);
}

/** Whether some value from `least` to `greatest`, and not null, passes the filter. */
function rangeTest(
  { operator, values }: ColumnFilter,
  type: DataType,
): (least: Value, greatest: Value) => boolean {
  const compare = comparator(type);
  const [value] = values;
  switch (operator) {
    case "isNull":
    case "isNotNull":
      return () => operator === "isNotNull";
    case "<":
      return (least) => compare(least, value) < 0;
    case "<=":
      return (least) => compare(least, value) <= 0;
    case ">":
      return (_, greatest) => compare(greatest, value) > 0;
    case ">=":
      return (_, greatest) => compare(greatest, value) >= 0;
    case "!=":
      return (least, greatest) => compare(least, value) !== 0 || compare(greatest, value) !== 0;
    default:
      return (least, greatest) =>
        values.some((each) => compare(least, each) <= 0 && compare(greatest, each) >= 0);
  }
}
