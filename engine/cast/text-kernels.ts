import { isUtf8 } from "node:buffer";
import { zoneOffsetSeconds } from "../../values/time-zone.js";
import {
  type BigColumn,
  type BooleanColumn,
  type Column,
  type ListColumn,
  numberColumn,
  type NumberColumn,
  pooledColumn,
  type PooledColumn,
} from "../columns/column.js";
import { Pool } from "../columns/pool.js";
import { compactList } from "../columns/take.js";
import { oncePerEntry } from "../text/dictionary.js";
import type { KernelName } from "../text/kernels.js";
import { joinLists } from "../text/lists.js";
import { constantArgument, runKernel } from "../text/run.js";
import {
  type DataType,
  FLOAT64,
  INT64,
  type ListType,
  TICKS_PER_SECOND,
  type TimeUnit,
  UTF8,
} from "../types/data-type.js";
import { byValue, type Conversion, scaleDown, scaleUp } from "./conversion.js";
import { floorQuotient } from "./exact.js";
import { narrowFloats } from "./floats.js";
import { nearestDoubles } from "./int64.js";

// The quick way for casts to and from text. `general` is the cast that takes every value: it serves
// the types that have no kernel, and the rows that a kernel declines.

type KernelCall = readonly [kernel: KernelName, ...constants: number[]];

/** Kernels shift a decimal's digits by at most this many places. */
const MAX_SCALE = 18;

function placesOf(unit: TimeUnit): number {
  return Math.log10(TICKS_PER_SECOND[unit]);
}

function hasPlainScale({ scale }: { readonly scale: number }): boolean {
  return scale >= 0 && scale <= MAX_SCALE;
}

function parserFor(to: DataType): KernelCall | undefined {
  switch (to.kind) {
    case "boolean":
      return ["parseBoolean"];
    case "int":
      return ["parseInteger", +!to.signed];
    case "float":
      return ["parseFloat"];
    case "decimal":
      return hasPlainScale(to) ? ["parseDecimal", to.scale] : undefined;
    case "date":
      return to.unit === "day" ? ["parseDate"] : ["parseTimestamp", 3, 0];
    case "time":
      return ["parseTime", placesOf(to.unit)];
    case "timestamp":
      return ["parseTimestamp", placesOf(to.unit), +!/^(UTC|\+00:00)$/.test(to.timezone ?? "UTC")];
    default:
      return undefined;
  }
}

function printerFor(from: DataType): KernelCall | undefined {
  switch (from.kind) {
    case "int":
      return ["printDecimal", 0];
    case "float":
      return from.bits === 16 ? undefined : [from.bits === 64 ? "printDouble" : "printSingle"];
    case "decimal":
      return hasPlainScale(from) ? ["printDecimal", from.scale] : undefined;
    case "date":
      return from.unit === "day" ? ["printDate"] : ["printTimestamp", 3];
    case "time":
      return ["printTime", placesOf(from.unit)];
    case "timestamp":
      return ["printTimestamp", placesOf(from.unit)];
    default:
      return undefined;
  }
}

function applying(
  [kernel, ...constants]: KernelCall,
  returns: DataType,
  general: Conversion,
): (column: Column, ...more: Column[]) => Column {
  const operation = { kernel, returns, fallback: ([rest]: readonly Column[]) => general(rest) };
  return (column, ...more) =>
    runKernel(
      operation,
      [column, ...constants.map(constantArgument), ...more],
      column.length,
      column.valid,
    );
}

export function parsing(to: DataType, general: Conversion): Conversion {
  const call = parserFor(to);
  if (!call) return general;
  const parse = applying(call, to, general);
  const mayNotFit = to.kind === "decimal" || (to.kind === "int" && to.bits < 64);
  const checkRange = mayNotFit ? scaleUp(to, 1) : undefined;
  return oncePerEntry((column) => {
    const parsed = parse(column);
    if (to.kind === "float") narrowFloats((parsed as NumberColumn).values, to);
    return checkRange ? checkRange(parsed) : parsed;
  });
}

export function printing(from: DataType, general: Conversion): Conversion {
  if (from.kind === "boolean") return printBooleans;
  if (from.kind === "binary")
    return (column) => relabelled(column as PooledColumn) ?? general(column);
  if (from.kind === "list") return printingLists(from, general);
  const call = printerFor(from);
  if (!call) return general;
  const print = applying(call, UTF8, general);
  if (from.kind === "timestamp" && from.timezone) {
    const { timezone, unit } = from;
    return (column) =>
      print(column, zoneOffsets(column as NumberColumn | BigColumn, timezone, unit));
  }
  return (column) => (column.layout === "big" && from.kind === "decimal" ? general : print)(column);
}

function printingLists({ item }: ListType, general: Conversion): Conversion {
  if (item.kind !== "int" && item.kind !== "utf8") return general;
  const print =
    item.kind === "int" ? printing(item, byValue(UTF8, String)) : (items: Column) => items;
  const [open, close] = ["[", "]"].map(constantArgument);
  return (column) => {
    const { offsets, items, valid, length } = compactList(column as ListColumn);
    if (items.valid) return general(column);
    const joined = joinLists(
      "a cast",
      print(items) as PooledColumn,
      offsets,
      Buffer.from(", "),
      valid,
    );
    return runKernel({ kernel: "concat", returns: UTF8 }, [open, joined, close], length, valid);
  };
}

function printBooleans(column: Column): Column {
  const { values, valid } = column as BooleanColumn;
  return pooledColumn(UTF8, new Int32Array(values), Pool.ofStrings(["false", "true"]), valid);
}

/** The size that each pool had when it was checked, or its negative if it was not all UTF-8. */
const checked = new WeakMap<Pool, number>();

/** Zero-copy, if every entry is UTF-8: their bytes are as a whole, and none starts inside a character. */
function relabelled({ codes, pool, valid }: PooledColumn): Column | undefined {
  const { bytes, offsets, size } = pool;
  if (Math.abs(checked.get(pool) ?? NaN) !== size) {
    const end = offsets[size];
    const startsInside = (start: number): boolean => start < end && (bytes[start] & 0xc0) === 0x80;
    const isText =
      isUtf8(bytes.subarray(offsets[0], end)) && !offsets.subarray(0, size).some(startsInside);
    checked.set(pool, isText ? size : -size);
  }
  return checked.get(pool) === size ? pooledColumn(UTF8, codes, pool, valid) : undefined;
}

function zoneOffsets(column: NumberColumn | BigColumn, zone: string, unit: TimeUnit): Column {
  const { valid } = column;
  const seconds = scaleDown(INT64, TICKS_PER_SECOND[unit], floorQuotient)(column) as
    NumberColumn | BigColumn;
  const instants = seconds.layout === "big" ? nearestDoubles(seconds) : seconds.values;
  return numberColumn(
    FLOAT64,
    instants.map((instant, row) => (valid?.[row] === 0 ? 0 : zoneOffsetSeconds(zone, instant))),
  );
}
