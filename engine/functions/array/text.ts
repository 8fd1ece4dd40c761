import { formatDecimal } from "../../../values/decimal.js";
import { formatFloat } from "../../../values/float.js";
import { valueFormatter } from "../../cast/format-value.js";
import { canCast, caster } from "../../cast/index.js";
import type { ListColumn, PooledColumn } from "../../columns/column.js";
import { rowwise } from "../../columns/rowwise.js";
import { compactList } from "../../columns/take.js";
import { BINARY, type DataType, listType, type ListType, UTF8 } from "../../types/data-type.js";
import type { Value } from "../../types/value.js";
import { defineScalar } from "../define.js";
import { castTo, type Parameter, takes, TEXT } from "../signature.js";
import { overStrings, strictly } from "../string/kernel.js";
import { joinLists, unpackLists } from "../../text/lists.js";
import { keepItems } from "./items.js";
import { leafOf } from "./parameters.js";

const PRINTABLE = castTo(UTF8, "a string", (type) => type.kind !== "list" && canCast(type, UTF8));
const PRINTABLE_LIST: Parameter = {
  expects: "a list of values that can be cast to strings",
  accept: (type) => (type.kind === "list" && canCast(leafOf(type), UTF8) ? type : undefined),
};

const PRINTED_AS_CAST = ["utf8", "int", "boolean", "decimal", "date", "time", "timestamp"];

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
    const general = rowwise(call, join, { nulls: "pass" });
    const [{ type }, { constant }] = call.args;
    const { item } = type as ListType;
    if (typeof constant !== "string" || !PRINTED_AS_CAST.includes(item.kind)) return general;
    const [toText, delimiter] = [caster(item, UTF8), new TextEncoder().encode(constant)];
    return (args, length) => {
      const list = compactList(args[0] as ListColumn);
      if (list.items.valid && args.length > 2) return general(args, length);
      const { items, offsets, valid } = list.items.valid ? keepItems(list, list.items.valid) : list;
      return joinLists(this.name, toText(items) as PooledColumn, offsets, delimiter, valid);
    };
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
  kernel(call) {
    const isPlain = call.args.length === 2 && typeof call.args[1].constant === "string";
    if (!isPlain) return rowwise(call, split, { nulls: "pass" });
    const pack = strictly({ kernel: "split", returns: BINARY });
    return overStrings(call, (args, length) =>
      unpackLists(pack(args, length) as PooledColumn, args[0].valid),
    );
  },
});

function split(text: string | null, delimiter: string | null, nullString?: string | null): Value {
  if (text === null) return null;
  if (text === "") return [];
  const parts = delimiter === null ? [...text] : delimiter === "" ? [text] : text.split(delimiter);
  return parts.map((part) => (part === nullString ? null : part));
}
