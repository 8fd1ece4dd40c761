import { isUtf8 } from "node:buffer";
import type { ColumnFilter } from "../../../tables/table-source.js";
import type { DataType } from "../../../types/data-type.js";
import { toExact, type Value } from "../../../types/value.js";
import { signedBigEndian } from "../../files/big-endian.js";
import { asBuffer } from "../../files/input-file.js";
import { constantSummary, mayMatch, type Summary } from "../../files/pruning.js";
import type { TableColumn } from "../snapshot.js";
import { type Entry, fieldValue, type Manifest } from "./manifests.js";
import type { PartitionField } from "./metadata.js";
import { fromHex } from "./schema.js";
import { project } from "./transforms.js";

type Bound = Uint8Array | null | undefined;

/** A query's filters, as tests of the manifests and the files that one partition spec laid out. */
export class Pruner {
  /** Each filter's `column` is a position in the spec. */
  private readonly onPartitions: { filter: ColumnFilter; type: DataType }[];

  constructor(
    private readonly columns: readonly TableColumn[],
    private readonly filters: readonly ColumnFilter[],
    spec: readonly PartitionField[],
  ) {
    this.onPartitions = filters.flatMap((filter) => {
      const { id, type } = columns[filter.column];
      return spec.flatMap((field, column) =>
        field["source-id"] === id
          ? (project({ ...filter, column }, type, field.transform) ?? [])
          : [],
      );
    });
  }

  keepsManifest({ partitions }: Manifest): boolean {
    return this.onPartitions.every(({ filter, type }) => {
      const summary = partitions?.[filter.column];
      if (!summary) return true;
      const bounds = boundsOf(type, summary.lower_bound, summary.upper_bound);
      return mayMatch(filter, type, {
        bounds,
        mayHaveNulls: summary.contains_null,
        mayHaveValues: true,
      });
    });
  }

  keepsPartition(entry: Entry): boolean {
    return this.onPartitions.every(({ filter, type }) =>
      mayMatch(filter, type, constantSummary(partitionValue(entry, filter.column, type))),
    );
  }

  keepsData(entry: Entry): boolean {
    return this.filters.every((filter) => {
      const column = this.columns[filter.column];
      return column.children.length > 0 || mayMatch(filter, column.type, summarise(entry, column));
    });
  }
}

export function partitionValue(entry: Entry, position: number, type: DataType): Value {
  const value = entry.partitionValues[position] ?? null;
  // Avro gives a UUID as text.
  return type.kind === "binary" && typeof value === "string" ? fromHex(value) : value;
}

function summarise(entry: Entry, { id, type }: TableColumn): Summary {
  const nulls = fieldValue(entry.null_value_counts, id);
  const bounds = boundsOf(
    type,
    fieldValue(entry.lower_bounds, id),
    fieldValue(entry.upper_bounds, id),
  );
  // NaN is greater than every number, but bounds leave it out.
  const mayHaveNaN = type.kind === "float" && fieldValue(entry.nan_value_counts, id) !== 0;
  return {
    bounds: bounds && mayHaveNaN ? [bounds[0], NaN] : bounds,
    mayHaveNulls: nulls !== 0,
    mayHaveValues: nulls !== entry.record_count,
  };
}

function boundsOf(type: DataType, lower: Bound, upper: Bound): Summary["bounds"] {
  const [least, greatest] = [lower, upper].map((bytes) => bytes && decode(type, asBuffer(bytes)));
  return least == null || greatest == null ? undefined : [least, greatest];
}

/** A bound has the width of the type that its column had when the file was written. */
function decode(type: DataType, bytes: Buffer): Value {
  if (type.kind === "utf8") return isUtf8(bytes) ? bytes.toString() : null;
  if (type.kind === "binary") return bytes;
  if (bytes.length === 0) return null;
  if (type.kind === "boolean") return bytes[0] !== 0;
  if (type.kind === "decimal") return signedBigEndian(bytes, 0, bytes.length);
  if (bytes.length !== 4 && bytes.length !== 8) return null;
  if (type.kind === "float") {
    const value = bytes.length === 4 ? bytes.readFloatLE() : bytes.readDoubleLE();
    return Number.isNaN(value) ? null : value;
  }
  if (bytes.length === 8) return toExact(bytes.readBigInt64LE());
  // Four bytes of a timestamp are a date's, from before the column was widened.
  return type.kind === "timestamp" ? null : bytes.readInt32LE();
}
