import type { ColumnFilter } from "../../../tables/table-source.js";
import { type DataType, INT32, TICKS_PER_SECOND } from "../../../types/data-type.js";
import { type Exact, toExact, type Value } from "../../../types/value.js";
import { murmur3 } from "./murmur3.js";

// A partition's value is a transform of a column's. A filter on the column gives one on that value.

interface Transform {
  readonly type: DataType;
  readonly keepsOrder: boolean;
  /** Undefined where writers may disagree. */
  apply(value: Value): Value | undefined;
}

const LOOSER: Partial<Record<ColumnFilter["operator"], ColumnFilter["operator"]>> = {
  "<": "<=",
  "<=": "<=",
  ">": ">=",
  ">=": ">=",
};

/** A filter that the partition of any row passes if the row passes `filter`; or undefined. */
export function project(
  filter: ColumnFilter,
  source: DataType,
  name: string,
): { filter: ColumnFilter; type: DataType } | undefined {
  // A manifest's bounds leave NaN out.
  if (source.kind === "float") return undefined;
  if (name === "identity") return { filter, type: source };
  const transform = transformOf(name, source);
  if (!transform || filter.operator === "!=") return undefined;
  const looser = LOOSER[filter.operator];
  const values = filter.values.map((value) =>
    value === null ? undefined : transform.apply(value),
  );
  if ((looser && !transform.keepsOrder) || values.includes(undefined)) return undefined;
  const operator = looser ?? filter.operator;
  return { filter: { ...filter, operator, values: values as Value[] }, type: transform.type };
}

function transformOf(name: string, source: DataType): Transform | undefined {
  const [, kind, argument] = /^(\w+)(?:\[([1-9]\d*)\])?$/.exec(name) ?? [];
  const size = Number(argument);
  if (kind === "bucket" && size) {
    const apply = (value: Value): number => (murmur3(hashed(value, source)) & 0x7fffffff) % size;
    return { type: INT32, keepsOrder: false, apply };
  }
  if (kind === "truncate" && size)
    return { type: source, keepsOrder: true, apply: (value) => truncate(value, size) };
  const isTemporal = source.kind === "date" || source.kind === "timestamp";
  if (!isTemporal || !["year", "month", "day", "hour"].includes(kind)) return undefined;
  return {
    type: INT32,
    keepsOrder: true,
    apply: (value) => since1970(kind, value as Exact, source),
  };
}

function truncate(value: Value, size: number): Value | undefined {
  if (typeof value === "string") return [...value].slice(0, size).join("");
  if (value instanceof Uint8Array) return value.subarray(0, size);
  const [whole, width] = [BigInt(value as Exact), BigInt(size)];
  return toExact(whole - (((whole % width) + width) % width));
}

function since1970(unit: string, value: Exact, source: DataType): number | undefined {
  // Early writers rounded times before 1970 the wrong way.
  if (value < 0) return undefined;
  const hours =
    source.kind === "timestamp"
      ? Number(BigInt(value) / BigInt(TICKS_PER_SECOND[source.unit] * 3600))
      : Number(value) * 24;
  if (unit === "hour" || unit === "day") return Math.floor(hours / (unit === "day" ? 24 : 1));
  const date = new Date(hours * 3_600_000);
  const years = date.getUTCFullYear() - 1970;
  if (Number.isNaN(years)) return undefined;
  return unit === "year" ? years : years * 12 + date.getUTCMonth();
}

/** The bytes that the specification hashes for a value. */
function hashed(value: Value, type: DataType): Uint8Array {
  if (typeof value === "string") return Buffer.from(value);
  if (value instanceof Uint8Array) return value;
  let whole = BigInt(value as Exact);
  if (type.kind === "decimal") {
    const bytes = [Number(whole & 255n)];
    for (; whole < -128n || whole > 127n; bytes.unshift(Number(whole & 255n))) whole >>= 8n;
    return Uint8Array.from(bytes);
  }
  if (type.kind === "timestamp" && type.unit === "ns")
    whole = (whole - (whole < 0n ? 999n : 0n)) / 1000n;
  const bytes = Buffer.alloc(8);
  bytes.writeBigInt64LE(whole);
  return bytes;
}
