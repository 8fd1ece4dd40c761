import { listNames, quote, UnsupportedError } from "../../../errors.js";
import * as t from "../../../types/data-type.js";
import { checkNesting } from "../../limits.js";
import type { TableColumn } from "../snapshot.js";
import { nestedColumn, primitives } from "../types.js";
import type { Metadata, Protocol } from "./actions.js";

type DeltaType =
  | string
  | { readonly type: "struct"; readonly fields: readonly DeltaField[] }
  | { readonly type: "array"; readonly elementType: DeltaType }
  | { readonly type: "map"; readonly keyType: DeltaType; readonly valueType: DeltaType };

interface DeltaField {
  readonly name: string;
  readonly type: DeltaType;
  readonly metadata?: {
    readonly "delta.columnMapping.id"?: number;
    readonly "delta.columnMapping.physicalName"?: string;
    readonly "delta.typeChanges"?: unknown;
  };
}

export interface DeltaColumn extends TableColumn {
  /** Its key in partition values and statistics. */
  readonly physicalName: string;
  readonly isPartition: boolean;
  /** Whether older files' statistics are of another type. */
  readonly isWidened: boolean;
}

/** A column of the variant type is refused on its own, since tables have its feature without one. */
const READER_FEATURES = new Set([
  "columnMapping",
  "deletionVectors",
  "timestampNtz",
  "typeWidening",
  "typeWidening-preview",
  "v2Checkpoint",
  "vacuumProtocolCheck",
  "variantType",
  "variantType-preview",
]);

const primitive = primitives({
  byte: t.INT8,
  short: t.INT16,
  integer: t.INT32,
  timestamp: t.timestampType("us", "UTC"),
  timestamp_ntz: t.timestampType("us"),
  void: t.NULL,
});

export function checkProtocol({ minReaderVersion, readerFeatures }: Protocol): void {
  if (!(minReaderVersion <= 3))
    throw new UnsupportedError(
      `It needs a reader of version ${minReaderVersion}; this one is of 3.`,
    );
  const lacking = (readerFeatures ?? []).filter((feature) => !READER_FEATURES.has(feature));
  if (lacking.length > 0)
    throw new UnsupportedError(`It uses features that are not supported: ${listNames(lacking)}.`);
}

export function columnsOf(metadata: Metadata, protocol: Protocol): DeltaColumn[] {
  const { format, schemaString, partitionColumns, configuration } = metadata;
  if (format.provider !== "parquet")
    throw new UnsupportedError(
      `Its files are ${quote(format.provider)}, and only Parquet is read.`,
    );
  const mayMap =
    protocol.minReaderVersion === 2 || protocol.readerFeatures?.includes("columnMapping");
  const mode = (mayMap && configuration?.["delta.columnMapping.mode"]?.toLowerCase()) || "none";
  if (!["none", "name", "id"].includes(mode))
    throw new UnsupportedError(`The column mapping ${quote(mode)} is not supported.`);

  const physicalNameOf = ({ name, metadata }: DeltaField): string =>
    (mode !== "none" && metadata?.["delta.columnMapping.physicalName"]) || name;
  const fieldColumn = (field: DeltaField, depth: number): TableColumn => ({
    ...typeColumn(field.name, field.type, depth),
    ...(mode === "id"
      ? { id: field.metadata?.["delta.columnMapping.id"] }
      : { storedNames: [physicalNameOf(field)] }),
  });
  const typeColumn = (name: string, type: DeltaType, depth: number): TableColumn => {
    checkNesting(depth);
    if (typeof type === "string") return primitive(name, type);
    const part = (inner: DeltaType): TableColumn => typeColumn(name, inner, depth + 1);
    if (type.type === "array") return nestedColumn(name, "list", [part(type.elementType)]);
    if (type.type === "map")
      return nestedColumn(name, "map", [part(type.keyType), part(type.valueType)]);
    if (type.type !== "struct") return primitive(name, (type as { type: string }).type);
    const fields = type.fields.map((field) => fieldColumn(field, depth + 1));
    return nestedColumn(name, "struct", fields);
  };

  const { fields }: { fields: DeltaField[] } = JSON.parse(schemaString);
  const partitions = new Set(partitionColumns.map((name) => name.toLowerCase()));
  return fields.map((field) => {
    const isPartition = partitions.has(field.name.toLowerCase());
    return {
      ...fieldColumn(field, 0),
      // A partition's value is the log's, even if the file has one too.
      ...(isPartition && { id: undefined, storedNames: [] }),
      physicalName: physicalNameOf(field),
      isPartition,
      isWidened: field.metadata?.["delta.typeChanges"] !== undefined,
    };
  });
}
