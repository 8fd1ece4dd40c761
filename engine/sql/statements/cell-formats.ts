import { boundCall } from "../../expr/bind.js";
import type { ExprNode } from "../../expr/node.js";
import { newColumn, refTo } from "../../expr/scope.js";
import { builtinScalar } from "../../functions/builtins.js";
import type { Plan } from "../../plan/plan.js";
import { projectAs } from "../../plan/project.js";
import { type DataType, UTF8 } from "../../types/data-type.js";
import { text } from "../expr/literals.js";

/** The options of a CSV file that change its cells' text, by their names in DataFusion. */
export interface CellFormats {
  readonly date_format?: string;
  readonly datetime_format?: string;
  readonly time_format?: string;
  readonly timestamp_format?: string;
  readonly timestamp_tz_format?: string;
  readonly ignore_leading_whitespace?: boolean;
  readonly ignore_trailing_whitespace?: boolean;
}

const WHITESPACE = text(" \t\n\v\f\r");

/** The rows as they are to be written. Partition columns name folders, and stay as they are. */
export function withCellFormats(
  plan: Plan,
  formats: CellFormats,
  partitions: readonly string[],
): Plan {
  const changed = plan.columns.map((column) => {
    if (partitions.includes(column.name)) return undefined;
    const pattern = patternFor(column.type, formats);
    if (pattern !== undefined) return call("to_char", refTo(column), text(pattern));
    const { ignore_leading_whitespace: left, ignore_trailing_whitespace: right } = formats;
    if (column.type.kind !== "utf8" || !(left || right)) return undefined;
    return call(left && right ? "btrim" : left ? "ltrim" : "rtrim", refTo(column), WHITESPACE);
  });
  if (changed.every((expr) => !expr)) return plan;
  return projectAs(
    plan,
    plan.columns.map((column, k) => changed[k] ?? refTo(column)),
    plan.columns.map((column, k) => (changed[k] ? newColumn(column.name, UTF8) : column)),
  );
}

function call(name: string, ...args: ExprNode[]): ExprNode {
  return boundCall(builtinScalar(name), args);
}

function patternFor(type: DataType, formats: CellFormats): string | undefined {
  switch (type.kind) {
    case "date":
      return type.unit === "day" ? formats.date_format : formats.datetime_format;
    case "time":
      return formats.time_format;
    case "timestamp":
      return type.timezone === null ? formats.timestamp_format : formats.timestamp_tz_format;
    default:
      return undefined;
  }
}
