import { daysFromCivil } from "../../../renderers/values/calendar.js";
import { safeRange } from "../../functions/cast/exact.js";
import { daysInMonth, SECONDS_PER_DAY } from "../../functions/cast/local-time.js";
import { TICKS_PER_SECOND } from "../../types/data-type.js";
import type { Block } from "./block.js";
import type { ColumnSpec } from "./column-spec.js";

// Loops that read the commonest spellings straight from the bytes. Each leaves NaN for any other
// field, which then goes to the column's general parser.

export type Filler = (block: Block, values: Float64Array) => void;

const [MINUS, POINT, ZERO, COLON] = [45, 46, 48, 58];
/** Every power of ten that a double holds exactly. */
const POWERS = Float64Array.from({ length: 23 }, (_, k) => Number(`1e${k}`));

export function plainFiller({ type, decimal }: ColumnSpec): Filler {
  const point = decimal.charCodeAt(0);
  if (type.kind === "int" || (type.kind === "decimal" && type.scale >= 0 && type.scale < 16)) {
    const [least, greatest] = safeRange(type);
    if (type.kind === "int") return (block, values) => fillIntegers(block, values, least, greatest);
    return (block, values) => fillDecimals(block, values, point, type.scale, greatest);
  }
  if (type.kind === "float" && type.bits === 64)
    return (block, values) => fillFloats(block, values, point);
  if (type.kind === "date" && type.unit === "day") return fillDates;
  if (type.kind === "timestamp" && (type.timezone ?? "UTC") === "UTC") {
    return (block, values) => fillTimestamps(block, values, TICKS_PER_SECOND[type.unit]);
  }
  return type.kind === "boolean" ? fillBooleans : (_, values) => void values.fill(NaN);
}

function fillIntegers(
  { bytes, starts, stops }: Block,
  values: Float64Array,
  least: number,
  greatest: number,
): void {
  for (let row = 0; row < values.length; row++) {
    const stop = stops[row];
    let at = starts[row];
    const isNegative = bytes[at] === MINUS;
    if (isNegative) at++;
    const length = stop - at;
    let value = length < 1 || length > 15 || (length > 1 && bytes[at] === ZERO) ? NaN : 0;
    for (; at < stop; at++) {
      const digit = bytes[at] - ZERO;
      value = digit >>> 0 > 9 ? NaN : value * 10 + digit;
    }
    if (isNegative) value = 0 - value;
    values[row] = value >= least && value <= greatest ? value : NaN;
  }
}

/** Leaves each field's digits as a whole number, and gives how many of them follow the point. */
function fillDigits(
  { bytes, starts, stops }: Block,
  values: Float64Array,
  point: number,
): Uint8Array {
  const scales = new Uint8Array(values.length);
  for (let row = 0; row < values.length; row++) {
    const stop = stops[row];
    const isNegative = bytes[starts[row]] === MINUS;
    const first = starts[row] + (isNegative ? 1 : 0);
    let pointAt = stop;
    let value = 0;
    for (let at = first; at < stop; at++) {
      const digit = bytes[at] - ZERO;
      if (digit >>> 0 <= 9) value = value * 10 + digit;
      else if (bytes[at] === point && pointAt === stop) pointAt = at;
      else value = NaN;
    }
    const isOdd =
      pointAt <= first || stop - pointAt > 23 || (bytes[first] === ZERO && pointAt > first + 1);
    values[row] = isOdd ? NaN : isNegative ? -value : value;
    if (pointAt < stop && !isOdd) scales[row] = stop - pointAt - 1;
  }
  return scales;
}

function fillFloats(block: Block, values: Float64Array, point: number): void {
  const scales = fillDigits(block, values, point);
  for (let row = 0; row < values.length; row++) {
    const size = Math.abs(values[row]);
    // One exact number divided by another is correctly rounded.
    if (size <= Number.MAX_SAFE_INTEGER) values[row] /= POWERS[scales[row]];
    else
      values[row] = size > 0 && scales[row] > 0 && point === POINT ? Number(block.text(row)) : NaN;
  }
}

function fillDecimals(
  block: Block,
  values: Float64Array,
  point: number,
  scale: number,
  greatest: number,
): void {
  const scales = fillDigits(block, values, point);
  for (let row = 0; row < values.length; row++) {
    const value = scales[row] > scale ? NaN : values[row] * POWERS[scale - scales[row]] + 0;
    values[row] = Math.abs(value) <= greatest ? value : NaN;
  }
}

function fillBooleans({ view, starts, stops }: Block, values: Float64Array): void {
  const [LOWER, TRUE, FALS] = [0x20202020, 0x74727565, 0x66616c73];
  for (let row = 0; row < values.length; row++) {
    const at = starts[row];
    const length = stops[row] - at;
    const word = view.getInt32(at) | LOWER;
    if (length === 4 && word === TRUE) values[row] = 1;
    else
      values[row] =
        length === 5 && word === FALS && (view.getUint8(at + 4) | 0x20) === 0x65 ? 0 : NaN;
  }
}

function fillDates({ bytes, starts, stops }: Block, values: Float64Array): void {
  for (let row = 0; row < values.length; row++) {
    values[row] = stops[row] - starts[row] === 10 ? isoDay(bytes, starts[row]) : NaN;
  }
}

function fillTimestamps(
  { bytes, starts, stops }: Block,
  values: Float64Array,
  ticks: number,
): void {
  for (let row = 0; row < values.length; row++) {
    const at = starts[row];
    const stop = stops[row] > at && bytes[stops[row] - 1] === 90 ? stops[row] - 1 : stops[row];
    values[row] = NaN;
    if (stop - at < 19 || (bytes[at + 10] !== 84 && bytes[at + 10] !== 32)) continue;
    if (bytes[at + 13] !== COLON || bytes[at + 16] !== COLON) continue;
    const hour = digits(bytes, at + 11, 2);
    const minute = digits(bytes, at + 14, 2);
    const second = digits(bytes, at + 17, 2);
    if (Math.min(hour, minute, second) < 0 || hour > 23 || minute > 59 || second > 59) continue;
    let value = (isoDay(bytes, at) * SECONDS_PER_DAY + hour * 3600 + minute * 60 + second) * ticks;
    const places = stop - at - 20;
    if (places >= 0) {
      const isExact = bytes[at + 19] === POINT && places > 0 && POWERS[places] <= ticks;
      const fraction = isExact ? digits(bytes, at + 20, places) : -1;
      if (fraction < 0 || !Number.isSafeInteger(value)) continue;
      value += fraction * (ticks / POWERS[places]);
    }
    if (Number.isSafeInteger(value)) values[row] = value;
  }
}

/** The days from 1970 to the `2024-02-29` at `at`, or NaN. */
function isoDay(bytes: Uint8Array, at: number): number {
  const year = digits(bytes, at, 4);
  const month = digits(bytes, at + 5, 2);
  const day = digits(bytes, at + 8, 2);
  if (bytes[at + 4] !== MINUS || bytes[at + 7] !== MINUS || year < 0) return NaN;
  if (month < 1 || month > 12 || day < 1 || (day > 28 && day > daysInMonth(year, month)))
    return NaN;
  return daysFromCivil(year, month, day);
}

/** The number that up to nine digits spell, or -1. */
function digits(bytes: Uint8Array, start: number, count: number): number {
  let value = 0;
  for (let at = start; at < start + count; at++) {
    const digit = bytes[at] - ZERO;
    if (digit >>> 0 > 9) return -1;
    value = value * 10 + digit;
  }
  return value;
}
