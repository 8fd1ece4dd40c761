import { formatDecimal } from "../../values/decimal.js";
import { formatFloat } from "../../values/float.js";
import { formatDate } from "../../values/temporal.js";
import { type DataType, fieldsOf, itemType } from "../types/data-type.js";
import { typeName } from "../types/type-name.js";
import type { Exact, Value } from "../types/value.js";
import type { LiteralNode } from "./node.js";

const UNIT_NAMES = { s: "Second", ms: "Millisecond", us: "Microsecond", ns: "Nanosecond" };

/** A literal as DataFusion writes it in a default column name: `Int64(1)`, `Utf8("a")`. */
export function literalName({ type, value }: LiteralNode): string {
  const text = value === null ? "NULL" : valueText(type, value);
  const quoted = value === null ? text : `"${text}"`;
  switch (type.kind) {
    case "null":
      return text;
    case "utf8":
    case "binary":
    case "date":
      return `${typeName(type)}(${quoted})`;
    case "decimal":
      return `Decimal${type.precision > 38 ? 256 : 128}(${text},${type.precision},${type.scale})`;
    case "time":
      return `${typeName(type).slice(0, 6)}${UNIT_NAMES[type.unit]}(${quoted})`;
    case "timestamp": {
      const zone = type.timezone === null ? "None" : `Some("${type.timezone}")`;
      return `Timestamp${UNIT_NAMES[type.unit]}(${text}, ${zone})`;
    }
    case "duration":
      return `Duration${UNIT_NAMES[type.unit]}(${quoted})`;
    case "interval":
      return `IntervalMonthDayNano(${quoted})`;
    default:
      return `${typeName(type).replace(/\(.*/s, "")}(${text})`;
  }
}

function valueText(type: DataType, value: Value): string {
  if (value === null) return "";
  const parts = value as readonly Value[];
  switch (type.kind) {
    case "float":
      return withoutExponent(formatFloat(value as number, type.bits));
    case "decimal":
      return formatDecimal(value as Exact, type.scale);
    case "date":
      return formatDate(Math.floor(Number(value) / (type.unit === "day" ? 1 : 86_400_000)));
    case "list":
    case "map":
      return `[${parts.map((item) => valueText(itemType(type), item)).join(", ")}]`;
    case "struct":
      return `{${type.fields.map((field, k) => `${field.name}:${valueText(field.type, parts[k])}`).join(",")}}`;
    case "interval":
      return `IntervalMonthDayNano { ${fieldsOf(type)
        .map((field, k) => `${field.name}: ${parts[k]}`)
        .join(", ")} }`;
    default:
      return String(value);
  }
}

/** `1e21` with all its zeros, and `2.0` as `2`. */
function withoutExponent(text: string): string {
  const match = /^(-?)(\d+)\.?(\d*)e(-?\d+)$/.exec(text);
  if (!match) return text.replace(/\.0$/, "");
  const [, sign, whole, fraction, exponent] = match;
  const digits = BigInt(whole + fraction);
  return sign + formatDecimal(digits, fraction.length - Number(exponent));
}
