import { booleanColumn, type Column, numberColumn, pooledColumn } from "../../columns/column.js";
import { compareBytes } from "../../columns/pool.js";
import { fromValues } from "../../columns/values.js";
import { UTF8 } from "../../types/data-type.js";
import type { Value } from "../../types/value.js";
import { TextPool } from "../text/text-pool.js";
import type { Block } from "./block.js";
import { type ColumnSpec, fieldParser } from "./column-spec.js";
import { isMissingMarker } from "./numbers.js";
import { plainFiller } from "./plain-values.js";

/** Reads the block's selected column. A field that is no value goes to `reject`, and is null. */
export type ColumnDecoder = (reject: (row: number) => void) => Column;

/** `nullValues` are the user's markers; without any, the usual ones apply where values are not text. */
export function columnDecoder(
  block: Block,
  spec: ColumnSpec,
  nullValues: readonly string[] | null,
): ColumnDecoder {
  const markers = (nullValues ?? []).filter(Boolean).map((marker) => Buffer.from(marker));
  return spec.type.kind === "utf8"
    ? textDecoder(block, markers)
    : valueDecoder(block, spec, markers, nullValues === null);
}

export function isMarker(
  { bytes, starts, stops }: Block,
  row: number,
  markers: readonly Buffer[],
): boolean {
  for (const marker of markers) {
    if (marker.length !== stops[row] - starts[row]) continue;
    if (compareBytes(bytes, starts[row], stops[row], marker, 0, marker.length) === 0) return true;
  }
  return false;
}

/** Quotes make text of what would be null. */
function textDecoder(block: Block, markers: readonly Buffer[]): ColumnDecoder {
  const strings = new TextPool(block.bytes, block.view);
  const hasMarkers = markers.length > 0;
  return () => {
    const { starts, stops, quoted, length } = block;
    const codes = new Int32Array(length);
    let valid: Uint8Array | null = null;
    for (let row = 0; row < length; row++) {
      const isNull = starts[row] === stops[row] || (hasMarkers && isMarker(block, row, markers));
      if (isNull && quoted[row] === 0) (valid ??= new Uint8Array(length).fill(1))[row] = 0;
      else codes[row] = strings.add(starts[row], stops[row]);
    }
    return pooledColumn(UTF8, codes, strings.flush(length), valid);
  };
}

function valueDecoder(
  block: Block,
  spec: ColumnSpec,
  markers: readonly Buffer[],
  usualMarkers: boolean,
): ColumnDecoder {
  const { type } = spec;
  const [fill, parse] = [plainFiller(spec), fieldParser(spec)];
  const read = (row: number): Value | undefined => {
    if (block.starts[row] === block.stops[row] && (type.kind !== "binary" || !block.quoted[row]))
      return null;
    if (isMarker(block, row, markers)) return null;
    const text = block.text(row).trim();
    return (
      parse(text) ?? (text === "" || (usualMarkers && isMissingMarker(text)) ? null : undefined)
    );
  };
  const hasMarkers = markers.length > 0;
  const isNumber = !["null", "binary", "interval"].includes(type.kind);
  return (reject) => {
    const { length } = block;
    const values = new Float64Array(length);
    fill(block, values);
    let valid: Uint8Array | null = null;
    // The values that a double cannot hold.
    let others: Value[] | undefined = isNumber ? undefined : new Array(length);
    for (let row = 0; row < length; row++) {
      if (!Number.isNaN(values[row]) && !(hasMarkers && isMarker(block, row, markers))) continue;
      const value = read(row);
      if (value === undefined) reject(row);
      values[row] = 0;
      if (value === undefined || value === null)
        (valid ??= new Uint8Array(length).fill(1))[row] = 0;
      else if (typeof value === "number" || typeof value === "boolean") values[row] = Number(value);
      else (others ??= new Array(length))[row] = value;
    }
    if (others) {
      const merged = Array.from(others, (other, row) =>
        valid?.[row] === 0 ? null : (other ?? values[row]),
      );
      return fromValues(type, merged);
    }
    return type.kind === "boolean"
      ? booleanColumn(type, new Uint8Array(values), valid)
      : numberColumn(type, values, valid);
  };
}
