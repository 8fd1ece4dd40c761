import { isUtf8 } from "node:buffer";
import { pooledColumn, type PooledColumn } from "../columns/column.js";
import { BINARY, type DataType, UTF8 } from "../types/data-type.js";
import type { Exact } from "../types/value.js";
import { byValue, type Conversion, toWhole } from "./conversion.js";
import { floatRounder } from "./floats.js";
import { valueFormatter } from "./format-value.js";
import { parseBoolean } from "./parse-boolean.js";
import { parseInterval } from "./parse-interval.js";
import { parseDecimal, parseDouble, parseInteger } from "./parse-number.js";
import { parseDate, parseTime, parseTimestamp } from "./parse-temporal.js";
import { parsing, printing } from "./text-kernels.js";

export function toText(from: DataType): Conversion | undefined {
  if (from.kind === "struct" || from.kind === "map") return undefined;
  if (from.kind !== "binary") return printing(from, byValue(UTF8, valueFormatter(from)));
  const decode = (bytes: Uint8Array): string | undefined =>
    isUtf8(bytes) ? Buffer.from(bytes).toString() : undefined;
  return printing(from, byValue(UTF8, decode));
}

export function fromText(to: DataType): Conversion | undefined {
  const general = fromAnyText(to);
  return general && parsing(to, general);
}

/** Reads every form that the type has, a string at a time. */
export function fromAnyText(to: DataType): Conversion | undefined {
  switch (to.kind) {
    case "binary":
      return (column) => {
        const { codes, pool, valid } = column as PooledColumn;
        return pooledColumn(BINARY, codes, pool, valid);
      };
    case "boolean":
      return byValue(to, parseBoolean);
    case "int":
      return toWhole(to, parseInteger);
    case "float": {
      const round = floatRounder(to);
      return byValue(to, (text: string) => {
        const value = parseDouble(text);
        return value === undefined ? undefined : round(value);
      });
    }
    case "decimal":
      return toWhole(to, (text: string) => parseDecimal(text, to.scale));
    case "date":
      return toWhole(to, to.unit === "day" ? parseDate : parseDate64);
    case "time":
      return toWhole(to, (text: string) => parseTime(text, to.unit) ?? parseInteger(text));
    case "timestamp":
      return toWhole(to, (text: string) => parseTimestamp(text, to.unit, to.timezone));
    case "interval":
      return byValue(to, (text: string) => parseInterval(text));
    default:
      return undefined;
  }
}

/** Unlike Date32, it keeps a time of day. */
function parseDate64(text: string): Exact | undefined {
  const days = parseDate(text);
  if (days === undefined) return undefined;
  return parseTimestamp(text, "ms", null) ?? days * 86_400_000;
}
