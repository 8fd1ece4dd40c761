import { DataType, DateUnit } from "apache-arrow";
import { bytesOf, type Cell, fieldsOf, itemsOf, memberOf, resolve } from "./cell.js";
import { booleanOf, floatOf, formatScalar } from "./scalar.js";
import { familyOf, type TypeFamily } from "./type-name.js";

/** What a formatter receives for a value of each family of types. */
export interface CellValues extends Record<TypeFamily, unknown> {
  /** The nulls of every column, whatever its type. */
  Null: null;
  /** True or false. */
  Boolean: boolean;
  /** A bigint only where a number would not be exact. */
  Int: number | bigint;
  /** Of any width. */
  Float: number;
  /** Every digit, as `toArray` gives it. */
  Decimal: string;
  /** The whole string, even if the cell cuts it short. */
  Utf8: string;
  /** The bytes. */
  Binary: Uint8Array;
  /** The start of the day, in UTC. */
  Date: Date;
  /** The printed text, such as `12:30:45`. */
  Time: string;
  /** To the millisecond; the printed text has every digit. */
  Timestamp: Date;
  /** The printed text, such as `0 days 1 hours 5 mins 0 secs`. */
  Duration: string;
  /** The printed text, such as `14 mons 3 days`. */
  Interval: string;
  /** The items, converted in the same way. */
  List: unknown[];
  /** The fields by name, converted in the same way. */
  Struct: Record<string, unknown>;
  /** The entries, converted in the same way. */
  Map: Map<unknown, unknown>;
}

/** The cell as a plain JavaScript value, for the user's own formatters. */
export function jsValue(source: Cell): unknown {
  const cell = resolve(source);
  if (!cell) return null;
  const { type, values } = cell.data;
  switch (familyOf(type)) {
    case "Boolean":
      return booleanOf(cell);
    case "Int": {
      const nearest = Number(values[cell.index]);
      return Number.isSafeInteger(nearest) ? nearest : values[cell.index];
    }
    case "Float":
      return floatOf(cell);
    case "Utf8":
      return bytesOf(cell).toString();
    case "Binary":
      return Uint8Array.from(bytesOf(cell));
    case "Date":
    case "Timestamp":
      return new Date(epochMilliseconds(type, BigInt(values[cell.index])));
    case "List":
      return Array.from(itemsOf(cell), jsValue);
    case "Struct":
      return Object.fromEntries(
        fieldsOf(cell).map((field, position) => [type.children[position].name, jsValue(field)]),
      );
    case "Map":
      return new Map(
        Array.from(itemsOf(cell), fieldsOf).map(([key, value]) => [jsValue(key), jsValue(value)]),
      );
    case "Union":
      return jsValue(memberOf(cell).cell);
    default:
      return formatScalar(cell);
  }
}

function epochMilliseconds(type: DataType, ticks: bigint): number {
  if (DataType.isTimestamp(type)) {
    const perSecond = 1000n ** BigInt(type.unit);
    // Rounded down, so that the last instant of a day before 1970 stays in that day.
    return Number((ticks * 1000n - (ticks < 0n ? perSecond - 1n : 0n)) / perSecond);
  }
  return Number(ticks) * (DataType.isDate(type) && type.unit === DateUnit.DAY ? 86_400_000 : 1);
}
