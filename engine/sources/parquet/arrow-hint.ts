import * as t from "../../types/data-type.js";
import type { DataType } from "../../types/data-type.js";
import { decodeOutline, type Outline } from "../arrow/metadata.js";
import type { Footer } from "./footer.js";
import { type Leaf, type SchemaNode, withChildren } from "./schema.js";

// Parquet has no durations, no seconds and no named time zones. Writers that start from Arrow keep
// their schema in the footer, so that readers can restore them.

export const ARROW_SCHEMA_KEY = "ARROW:schema";

/** The top-level columns before they were written; none if the file does not say. */
export function arrowHints({ properties }: Footer): readonly Outline[] {
  const encoded = properties.get(ARROW_SCHEMA_KEY);
  if (!encoded) return [];
  try {
    const bytes = Buffer.from(encoded, "base64");
    // The message follows its length, which newer writers put after a marker.
    return decodeOutline(bytes.subarray(bytes.readInt32LE(0) === -1 ? 8 : 4));
  } catch {
    // The stored types are right without a hint.
    return [];
  }
}

/** The hint for a field. A tool that drops or moves columns may have copied the hints as they were. */
export function hintFor(hints: readonly Outline[], name: string, k: number): Outline | undefined {
  return hints[k]?.name === name ? hints[k] : hints.find((hint) => hint.name === name);
}

/** The node with each leaf's type replaced by what `retype` makes of it and its hint. */
export function withHints(
  node: SchemaNode,
  hint: Outline | undefined,
  retype: (leaf: Leaf, hint: DataType | undefined) => DataType,
): SchemaNode {
  if (node.kind === "leaf") return { ...node, type: retype(node, hint?.type) };
  const hints = hint?.children ?? [];
  if (node.kind === "struct") {
    const fields = t.fieldsOf(node.type);
    return withChildren(node, (child, k) =>
      withHints(child, hintFor(hints, fields[k].name, k), retype),
    );
  }
  return withChildren(node, (item) =>
    // The names inside a map's entries are each writer's own.
    node.type.kind === "map"
      ? withChildren(item, (part, k) => withHints(part, hints[0]?.children[k], retype))
      : withHints(item, hints[0], retype),
  );
}

/** The type that a leaf's stored values have, as they are. */
export function storedAs({ type, physical }: Leaf, hint: DataType | undefined): DataType {
  if (type.kind === "timestamp" && hint?.kind === "timestamp") {
    if (physical === "INT96") return hint;
    return t.timestampType(type.unit, type.timezone && (hint.timezone ?? "UTC"));
  }
  if (type.kind === "binary" && hint?.kind === "utf8") return hint;
  // DataFusion writes what Parquet has no type for as bare integers.
  const isBare = type.kind === "int" && type.signed && hint && temporalBits(hint) === type.bits;
  return isBare ? hint : type;
}

/** The type that a leaf had before its values were turned into one of Parquet's units. */
export function writtenFrom({ type }: Leaf, hint: DataType | undefined): DataType {
  if (type.kind === "timestamp" && hint?.kind === "timestamp" && hint.unit === "s")
    return t.timestampType("s", type.timezone);
  const isCoarser = type.kind === "time" && hint?.kind === "time" && hint.unit === "s";
  return isCoarser || (type.kind === "date" && hint?.kind === "date") ? hint : type;
}

function temporalBits(type: DataType): number | undefined {
  if (!("unit" in type)) return undefined;
  const isShort = type.kind === "time" ? ["s", "ms"].includes(type.unit) : type.unit === "day";
  return isShort ? 32 : 64;
}
