import { formatDecimal } from "../../../values/decimal.js";
import { formatFloat } from "../../../values/float.js";
import { valueFormatter } from "../../cast/format-value.js";
import { canCast } from "../../cast/index.js";
import { rowwise } from "../../columns/rowwise.js";
import { type DataType, listType, UTF8 } from "../../types/data-type.js";
import type { Value } from "../../types/value.js";
import { defineScalar } from "../define.js";
import { castTo, type Parameter, takes, TEXT } from "../signature.js";
import { leafOf } from "./parameters.js";

const PRINTABLE = castTo(UTF8, "a string", (type) => type.kind !== "list" && canCast(type, UTF8));
const PRINTABLE_LIST: Parameter = {
  expects: "a list of values that can be cast to strings",
  accept: (type) => (type.kind === "list" && canCast(leafOf(type), UTF8) ? type : undefined),
};

export const arrayToString = defineScalar({
  name: "array_to_string",
  aliases: ["list_to_string", "array_join", "list_join"],
  signature: takes({ required: [PRINTABLE_LIST, PRINTABLE], optional: [PRINTABLE] }, UTF8),
  kernel(call) {
    const collect = textCollector(call.args[0].type);
    const join = (
      list: Value,
      delimiter: string | null,
      nullString: string | null = null,
    ): Value => {
      if (list === null || delimiter === null) return null;
      const parts: string[] = [];
      collect(list, nullString, parts);
      return parts.join(delimiter);
    };
    return rowwise(call, join, { nulls: "pass" });
  },
});

type Collector = (value: Value, nullString: string | null, parts: string[]) => void;

function textCollector(type: DataType): Collector {
  const inner = type.kind === "list" ? textCollector(type.item) : undefined;
  const format = itemFormatter(type);
  return (value, nullString, parts) => {
    if (value === null) {
      if (nullString !== null) parts.push(nullString);
    } else if (inner) for (const item of value as readonly Value[]) inner(item, nullString, parts);
    else parts.push(format(value));
  };
}

function itemFormatter(type: DataType): (value: Value) => string {
  if (type.kind === "float") return (value) => positional(formatFloat(value as number, type.bits));
  if (type.kind !== "duration") return valueFormatter(type);
  const scale = { s: 0, ms: 3, us: 6, ns: 9 }[type.unit];
  return (value) => isoDuration(formatDecimal(value as number | bigint, scale));
}

function isoDuration(seconds: string): string {
  const shortest = seconds.includes(".") ? seconds.replace(/\.?0*$/, "") : seconds;
  return shortest === "0" ? "P0D" : shortest.replace(/^(-?)(.*)$/, "$1PT$2S");
}

/** Unlike a cast, this function writes a float with no exponent and no trailing `.0`. */
function positional(float: string): string {
  const match = /^(-?)(\d)\.?(\d*)e(-?\d+)$/.exec(float);
  if (!match) return float.replace(/\.0$/, "");
  const [sign, digits, exponent] = [match[1], match[2] + match[3], Number(match[4])];
  if (exponent < 0) return `${sign}0.${"0".repeat(-exponent - 1)}${digits}`;
  return sign + digits.padEnd(exponent + 1, "0");
}

export const stringToArray = defineScalar({
  name: "string_to_array",
  aliases: ["string_to_list"],
  signature: takes({ required: [TEXT, TEXT], optional: [TEXT] }, listType(UTF8)),
  kernel: (call) => rowwise(call, split, { nulls: "pass" }),
});

function split(text: string | null, delimiter: string | null, nullString?: string | null): Value {
  if (text === null) return null;
  if (text === "") return [];
  const parts = delimiter === null ? [...text] : delimiter === "" ? [text] : text.split(delimiter);
  return parts.map((part) => (part === nullString ? null : part));
}
