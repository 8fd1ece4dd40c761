import type { Column } from "../../columns/column.js";
import type { Value } from "../../types/value.js";
import { stringsOf, valuesOf } from "../text/fields.js";
import type { Block } from "./block.js";
import { type ColumnSpec, fieldParser } from "./column-spec.js";
import { isMissingMarker } from "./numbers.js";

/** The general parser is slow, and much of what it gets repeats: markers, and names of months. */
const MOST_REMEMBERED = 4096;

/**
 * Reads the block's selected column. A field that is no value goes to `reject`, and is null.
 * `nullValues` are the user's markers; without any, the usual ones apply where values are not text.
 */
export function decodeColumn(
  block: Block,
  spec: ColumnSpec,
  nullValues: readonly string[] | null,
  reject: (row: number) => void,
): Column {
  const { type } = spec;
  const { starts, stops, quoted } = block;
  // Quotes make text of what would be null.
  block.blankOut(markersOf(nullValues), type.kind !== "utf8");
  if (type.kind === "utf8") return stringsOf(block);

  const parse = fieldParser(spec);
  const known = new Map<string, Value>();
  return valuesOf(block, spec, (row) => {
    if (starts[row] === stops[row] && !(quoted[row] && type.kind === "binary")) return null;
    const text = block.text(row).trim();
    let value = known.get(text);
    if (value !== undefined) return value;
    value =
      parse(text) ?? (text === "" || (!nullValues && isMissingMarker(text)) ? null : undefined);
    if (value === undefined) reject(row);
    else if (known.size < MOST_REMEMBERED) known.set(text, value);
    return value ?? null;
  });
}

export function markersOf(nullValues: readonly string[] | null): Buffer[] {
  return (nullValues ?? []).filter(Boolean).map((marker) => Buffer.from(marker));
}
