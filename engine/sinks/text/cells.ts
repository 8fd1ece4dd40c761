import { zoneOffsetSeconds } from "../../../values/time-zone.js";
import type { BigColumn, Column, NumberColumn, Validity } from "../../columns/column.js";
import { Pool } from "../../columns/pool.js";
import { sequence } from "../../columns/validity.js";
import { reader } from "../../columns/values.js";
import { isWide } from "../../columns/wide.js";
import { TICKS_PER_SECOND, type TimestampType } from "../../types/data-type.js";
import { csvFormatter, type Format, hasUsualMarks, jsonFormatter, type Style } from "./spelling.js";
import { codeRange, firstFormula, gathered, longestOf, type Strings } from "./strings.js";

/** In the order of wasm/assembly/write-rows.ts. */
export const KINDS = [
  "decimal",
  "unsigned",
  "float",
  "boolean",
  "date",
  "timestamp",
  "csv",
  "json",
  "spelled",
] as const;

/** A column as wasm/assembly/write-rows.ts takes it, which describes the fields. */
export interface Cells {
  readonly kind: (typeof KINDS)[number];
  readonly values: ArrayBufferView;
  readonly valid: Validity;
  readonly isWide?: boolean;
  readonly detail?: number;
  readonly offsets?: Int32Array;
  readonly bytes?: Uint8Array;
  /** The code that `offsets` starts at. */
  readonly firstCode?: number;
  /** The most bytes that a value can take. */
  readonly longest: number;
}

const LONGEST_NUMBER = 64;
const MOST_SCALE = 38;

/** The common types go as they are. Values of the others are spelled here, a string each. */
export function cellsOf(column: Column, style: Style, isAlone: boolean): Cells {
  const { type, valid } = column;
  const format = (): Format =>
    style.format === "csv" ? csvFormatter(type, style, isAlone) : jsonFormatter(type);
  if (column.layout === "pooled" && type.kind === "utf8") {
    if (style.format === "json") return stringCells("json", column);
    if (!style.isForSpreadsheet || firstFormula(column) === undefined)
      return { ...stringCells("csv", column), detail: Number(isAlone || style.isForSpreadsheet) };
  } else if (style.format === "json" || hasUsualMarks(style)) {
    if (column.layout === "boolean")
      return { kind: "boolean", values: column.values, valid, longest: LONGEST_NUMBER };
    // A date that is spelled as null is would need quotes.
    const allowsDates = style.format === "json" || !/\d-\d/.test(style.nullValue);
    const cells =
      (column.layout === "number" || column.layout === "big") &&
      numberCells(column, allowsDates, format);
    if (cells) return cells;
  }
  const [read, spell] = [reader(column), format()];
  const texts = Array.from({ length: column.length }, (_, row) =>
    valid === null || valid[row] ? spell(read(row)) : "",
  );
  return stringCells("spelled", {
    codes: sequence(column.length),
    pool: Pool.ofStrings(texts),
    valid,
  });
}

function numberCells(
  column: NumberColumn | BigColumn,
  allowsDates: boolean,
  format: () => Format,
): Cells | undefined {
  const { type, values, valid } = column;
  if (isWide(values)) return undefined;
  const common = { values, valid, isWide: column.layout === "big", longest: LONGEST_NUMBER };
  if (type.kind === "int") return { ...common, kind: type.signed ? "decimal" : "unsigned" };
  if (type.kind === "decimal" && type.scale >= 0 && type.scale <= MOST_SCALE)
    return { ...common, kind: "decimal", detail: type.scale };
  if (type.kind === "float" && type.bits !== 16) {
    const texts = farFloats(values as Float64Array, valid, type.bits).map(format());
    const { offsets, bytes } = Pool.ofStrings(texts);
    return { ...common, kind: "float", detail: type.bits, offsets, bytes };
  }
  if (!allowsDates) return undefined;
  if (type.kind === "date" && type.unit === "day") return { ...common, kind: "date" };
  if (type.kind !== "timestamp") return undefined;
  const detail = Math.log10(TICKS_PER_SECOND[type.unit]);
  return { ...common, kind: "timestamp", detail, offsets: zoneOffsets(column, type) };
}

/** The floats that `isPlainFloat` in wasm/assembly/write-numbers.ts refuses, in order. */
function farFloats(values: Float64Array, valid: Validity, bits: number): number[] {
  const [least, bound] = bits === 32 ? [1e-4, 1e6] : [1e-5, 1e15];
  const far: number[] = [];
  for (let row = 0; row < values.length; row++) {
    const size = Math.abs(values[row]);
    if (size === 0 || (size >= least && size < bound)) continue;
    if (valid === null || valid[row]) far.push(values[row]);
  }
  return far;
}

function zoneOffsets(
  { values, valid, length }: NumberColumn | BigColumn,
  { unit, timezone }: TimestampType,
): Int32Array | undefined {
  if (!timezone) return undefined;
  const offsets = new Int32Array(length);
  if (timezone === "UTC") return offsets;
  const perSecond = TICKS_PER_SECOND[unit];
  const big = BigInt(perSecond);
  for (let row = 0; row < length; row++) {
    if (valid !== null && !valid[row]) continue;
    const ticks = (values as Float64Array | BigInt64Array)[row];
    const seconds =
      typeof ticks === "number"
        ? Math.floor(ticks / perSecond)
        : Number((ticks < 0n ? ticks - big + 1n : ticks) / big);
    offsets[row] = zoneOffsetSeconds(timezone, seconds);
  }
  return offsets;
}

function stringCells(kind: "csv" | "json" | "spelled", strings: Strings): Cells {
  const { codes, pool, valid } = strings;
  const { least, greatest } = codeRange(strings);
  const offsets = pool.offsets.subarray(least, greatest + 2);
  const bytes = pool.bytes.subarray(offsets[0], offsets.at(-1));
  // Copying a stretch of the pool is far quicker than picking from it, unless little of it is used.
  if (greatest - least > codes.length * 8) return stringCells(kind, gathered(strings));
  const longest = longestOf(offsets);
  const growth = { csv: 2, json: 6, spelled: 1 }[kind];
  return {
    kind,
    values: codes,
    valid,
    offsets,
    bytes,
    firstCode: least,
    longest: longest * growth + 2,
  };
}
