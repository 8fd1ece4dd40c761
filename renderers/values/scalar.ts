import { DataType, DateUnit, type Interval, IntervalUnit, Precision, util } from "apache-arrow";
import { type Cell, wideInteger } from "./cell.js";
import { formatDecimal } from "../../values/decimal.js";
import { formatFloat } from "../../values/float.js";
import * as temporal from "../../values/temporal.js";
import { floatBits, typeName, unitNames } from "./type-name.js";

/** Prints a value of fixed width that is not null. */
export function formatScalar(cell: Cell): string {
  const { type, values, stride } = cell.data;
  const value = values[cell.index];
  if (DataType.isInt(type)) return `${value}`;
  if (DataType.isFloat(type)) return formatFloat(floatOf(cell), floatBits[type.precision]);
  if (DataType.isBool(type)) return `${booleanOf(cell)}`;
  if (DataType.isDecimal(type)) {
    return formatDecimal(wideInteger(values, cell.index * stride, stride), type.scale);
  }
  if (DataType.isDate(type)) {
    if (type.unit === DateUnit.DAY) return temporal.formatDate(value);
    return temporal.formatTimestamp(value, "ms", null);
  }
  if (DataType.isTime(type)) return temporal.formatTime(value, unitNames[type.unit]);
  if (DataType.isTimestamp(type)) {
    return temporal.formatTimestamp(value, unitNames[type.unit], type.timezone ?? null);
  }
  if (DataType.isDuration(type)) return temporal.formatDuration(value, unitNames[type.unit]);
  if (DataType.isInterval(type)) return formatIntervalCell(type, values, cell.index * stride);
  throw new TypeError(`Values of type ${typeName(type)} cannot be shown. Cast the column first.`);
}

export function floatOf({ data, index }: Cell): number {
  const isHalf = DataType.isFloat(data.type) && data.type.precision === Precision.HALF;
  return isHalf ? util.uint16ToFloat64(data.values[index]) : data.values[index];
}

export function booleanOf({ data, index }: Cell): boolean {
  // Slicing cannot cut a buffer between bits, so the offset still applies here.
  const bit = data.offset + index;
  return (data.values[bit >> 3] & (1 << (bit & 7))) !== 0;
}

function formatIntervalCell(type: Interval, words: Int32Array, start: number): string {
  switch (type.unit) {
    case IntervalUnit.YEAR_MONTH:
      return temporal.formatYearMonthInterval(words[start]);
    case IntervalUnit.DAY_TIME:
      return temporal.formatDayTimeInterval(words[start], words[start + 1]);
    default:
      return temporal.formatInterval(
        words[start],
        words[start + 1],
        wideInteger(words, start + 2, 2),
      );
  }
}
