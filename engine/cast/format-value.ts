import { formatDecimal } from "../../values/decimal.js";
import { formatFloat } from "../../values/float.js";
import * as temporal from "../../values/temporal.js";
import { quote } from "../errors.js";
import type { DataType } from "../types/data-type.js";
import type { Exact, Value } from "../types/value.js";

type Format = (value: Value) => string;

/** Writes values of a type as a cast to Utf8 does. Null is blank, and binary is hexadecimal. */
export function valueFormatter(type: DataType): Format {
  const format = presentFormatter(type) as Format;
  return (value) => (value === null ? "" : format(value));
}

/** A value for an error message: text is quoted, and anything long is cut. */
export function showValue(type: DataType, value: Value): string {
  const text = value === null ? "NULL" : valueFormatter(type)(value);
  const short = text.length > 80 ? `${text.slice(0, 80)}…` : text;
  return type.kind === "utf8" ? quote(short) : quote(short).slice(1, -1);
}

function presentFormatter(type: DataType): (value: never) => string {
  switch (type.kind) {
    case "null":
    case "boolean":
    case "int":
    case "utf8":
      return String;
    case "binary":
      return (bytes: Uint8Array) => Buffer.from(bytes).toString("hex");
    case "float":
      return (value: number) => formatFloat(value, type.bits);
    case "decimal":
      return (value: Exact) => formatDecimal(value, type.scale);
    case "date":
      if (type.unit === "day") return temporal.formatDate;
      return (value: Exact) => temporal.formatTimestamp(value, "ms", null);
    case "time":
      return (value: Exact) => temporal.formatTime(value, type.unit);
    case "timestamp":
      return (value: Exact) => temporal.formatTimestamp(value, type.unit, type.timezone);
    case "duration":
      return (value: Exact) => temporal.formatDuration(value, type.unit);
    case "interval":
      return (parts: [number, number, Exact]) => temporal.formatInterval(...parts);
    case "list": {
      const item = valueFormatter(type.item);
      return (items: Value[]) => `[${items.map(item).join(", ")}]`;
    }
    case "struct": {
      const fields = type.fields.map(({ name, type }) => ({ name, format: valueFormatter(type) }));
      return (values: Value[]) =>
        `{${fields.map(({ name, format }, k) => `${name}: ${format(values[k])}`).join(", ")}}`;
    }
    case "map": {
      const [key, value] = [valueFormatter(type.key), valueFormatter(type.value)];
      return (entries: Value[][]) =>
        `{${entries.map((entry) => `${key(entry[0])}: ${value(entry[1])}`).join(", ")}}`;
    }
  }
}
