import type { FileMetaData } from "hyparquet";
import { fromArrowType } from "../../convert/arrow-type.js";
import { type DataType, listType, mapType, structType } from "../../types/data-type.js";
import { decodeMessage } from "../arrow/metadata.js";

// Parquet has no durations and no named time zones. Writers that start from Arrow keep their
// schema in the footer, so that readers can restore them.

export const ARROW_SCHEMA_KEY = "ARROW:schema";

/** The types of the top-level columns before they were written; none if the file does not say. */
export function arrowHints({ key_value_metadata: pairs }: FileMetaData): DataType[] {
  const encoded = pairs?.find(({ key }) => key === ARROW_SCHEMA_KEY)?.value;
  if (!encoded) return [];
  try {
    const bytes = Buffer.from(encoded, "base64");
    // The message follows its length, which newer writers put after a marker.
    const message = decodeMessage(bytes.subarray(bytes.readInt32LE(0) === -1 ? 8 : 4));
    return message.isSchema() ? message.header().fields.map(({ type }) => fromArrowType(type)) : [];
  } catch {
    // The stored types are right without a hint.
    return [];
  }
}

export function withHint(stored: DataType, hint: DataType | undefined): DataType {
  if (stored.kind === "list" && hint?.kind === "list")
    return listType(withHint(stored.item, hint.item));
  if (stored.kind === "map" && hint?.kind === "map") {
    return mapType(withHint(stored.key, hint.key), withHint(stored.value, hint.value));
  }
  if (stored.kind === "struct" && hint?.kind === "struct") {
    return structType(
      stored.fields.map(({ name, type }, k) => ({
        name,
        type: withHint(type, hint.fields[k]?.type),
      })),
    );
  }
  if (stored.kind === "timestamp" && hint?.kind === "timestamp") {
    return {
      ...stored,
      unit: hint.unit === "s" ? "s" : stored.unit,
      timezone: stored.timezone && (hint.timezone ?? "UTC"),
    };
  }
  if (stored.kind === "int" && stored.bits === 64 && hint?.kind === "duration") return hint;
  const isCoarser = stored.kind === "time" && hint?.kind === "time" && hint.unit === "s";
  return isCoarser || (stored.kind === "date" && hint?.kind === "date") ? hint : stored;
}
