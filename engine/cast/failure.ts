import { ExecutionError } from "../errors.js";
import type { DataType } from "../types/data-type.js";
import { typeName } from "../types/type-name.js";
import type { Value } from "../types/value.js";
import { showValue } from "./format-value.js";
import { parseDouble, parseInteger } from "./parse-number.js";
import { parseTimestamp } from "./parse-temporal.js";

const TEXT_FORMS: Partial<Record<DataType["kind"], string>> = {
  boolean: "true or false",
  int: "a whole number",
  float: "a number",
  decimal: "a number such as -12.50",
  date: "a date such as 2024-02-29",
  time: "a time such as 13:05:09",
  timestamp: "a timestamp such as 2024-02-29T13:05:09",
  interval: 'an interval such as "1 day 2 hours"',
};

/** The error for a value that does not convert. */
export function castFailure(value: Value, from: DataType, to: DataType): ExecutionError {
  return new ExecutionError(
    `Cannot cast ${showValue(from, value)} from ${typeName(from)} to ${typeName(to)}: ${reason(value, from, to)}. Use tryCast (TRY_CAST in SQL) to get null for such values.`,
  );
}

function reason(value: Value, from: DataType, to: DataType): string {
  if (typeof value === "string" && !isWellFormed(value, to)) {
    return `it is not ${TEXT_FORMS[to.kind]}`;
  }
  if (from.kind === "binary") return "it is not valid UTF-8";
  if (from.kind === "interval") return "months and days have no fixed length";
  const zoned = to.kind === "timestamp" && to.timezone !== null;
  return `it is out of range${zoned ? ", or a time that the zone's clocks skip or repeat" : ""}`;
}

function isWellFormed(text: string, to: DataType): boolean {
  if (to.kind === "int") return parseInteger(text) !== undefined;
  if (to.kind === "decimal") return parseDouble(text) !== undefined && !/[a-z]/i.test(text);
  return to.kind === "timestamp" && parseTimestamp(text, "s", null) !== undefined;
}
