// What is typed into a live table's search and filter boxes, as conditions.
import { DataType, type Field, Precision } from "apache-arrow";
import { familyOf, isNumeric, type TypeFamily } from "../../../renderers/values/type-name.js";
import { PlanError, quote } from "../../errors.js";
import { lit } from "../expr.js";
import { encode, mapKeys, mapValues } from "../functions/index.js";
import { type Argument, type Method, Written } from "./written.js";

const comparisons: Record<string, Method> = {
  "=": "eq",
  "==": "eq",
  "!=": "ne",
  "<": "lt",
  "<=": "le",
  ">": "gt",
  ">=": "ge",
};

/** What the text of a value can hold. A search for anything else need not print the column. */
const alphabets: Partial<Record<TypeFamily, RegExp>> = {
  Int: /^[-\d]+$/,
  Decimal: /^[-.\d]+$/,
  Float: /^(?:[-.\de]+|-?inf|nan)$/i,
  Date: /^[-+:.\dT]+$/i,
  Time: /^[:.\d]+$/,
  Timestamp: /^[-+:.\dTZ]+$/i,
  Binary: /^[\da-f]+$/i,
};

/** Whether some part of the type has no text in the engine, as a list of structs has not. */
export function isSearched(type: DataType): boolean {
  const family = familyOf(type);
  if (family === "Struct") return type.children.every((field) => isSearched(field.type));
  if (family === "Map") return type.children[0].type.children.every(castsToText);
  return family === "Binary" || castsToText({ type });
}

function castsToText({ type }: { type: DataType }): boolean {
  const family = familyOf(type);
  if (family === "List") return type.children.every(castsToText);
  return !["Struct", "Map", "Union", "Binary"].includes(family);
}

/** Rows in which any of the columns holds `needle`, whatever its case. */
export function searchCondition(columns: readonly [Written, DataType][], needle: string): Written {
  const pattern = `%${needle.replace(/[\\%_]/g, "\\$&")}%`;
  const texts = columns.flatMap(([value, type]) => textsOf(value, type, needle));
  return anyOf(texts.map((text) => text.call("ilike", pattern)));
}

/** A balanced tree, since a chain over hundreds of columns would be as deep. */
function anyOf(conditions: readonly Written[]): Written {
  if (conditions.length <= 1) return conditions[0] ?? Written.of("lit", lit, false);
  const cut = conditions.length <= 8 ? conditions.length - 1 : conditions.length >> 1;
  return anyOf(conditions.slice(0, cut)).call("or", anyOf(conditions.slice(cut)));
}

function textsOf(value: Written, type: DataType, needle: string): Written[] {
  const family = familyOf(type);
  if (family === "Null" || alphabets[family]?.test(needle) === false) return [];
  if (family === "Boolean" && !"true false".includes(needle.toLowerCase())) return [];
  if (family === "Struct") {
    return type.children.flatMap((field) =>
      textsOf(value.call("get", field.name), field.type, needle),
    );
  }
  if (!isSearched(type)) return [];
  if (family === "Utf8") return [value];
  if (family === "Binary") return [Written.of("f.encode", encode, value, "hex")];
  const lists =
    family === "Map"
      ? [Written.of("f.mapKeys", mapKeys, value), Written.of("f.mapValues", mapValues, value)]
      : [value];
  return lists.map((each) => each.call("cast", "Utf8"));
}

/** `null`, a comparison, a range `a..b`, or else a number to equal or text to hold. `!` negates. */
export function filterCondition(value: Written, field: Field, typed: string): Written {
  const text = typed.trim();
  if (text === "null") return value.call("isNull");
  if (text === "!null") return value.call("isNotNull");
  const [, operator, rest] = /^(?:([<>=!]=|[<>=])\s*)?(.*)$/s.exec(text) as RegExpExecArray;
  if (operator) return value.call(comparisons[operator], operand(rest, field));
  if (/^!./s.test(text)) return filterCondition(value, field, text.slice(1)).call("not");
  const range = familyOf(field.type) !== "Utf8" && /^(.+?)\s*\.\.\s*(.+)$/.exec(text);
  if (range) return value.call("between", operand(range[1], field), operand(range[2], field));
  if (isNumeric(field.type)) return value.call("eq", operand(text, field));
  if (isSearched(field.type)) return searchCondition([[value, field.type]], text);
  throw new PlanError(`The column ${quote(field.name)} can be filtered only by null or !null.`);
}

function operand(text: string, { name, type }: Field): Argument {
  const family = familyOf(type);
  if (family === "Boolean" && /^(true|false)$/i.test(text)) return text.toLowerCase() === "true";
  if (!isNumeric(type)) return text;
  const plain = /^[-+]?(?=\.?\d)(\d*)(?:\.(\d*))?$/.exec(text);
  if (plain && family !== "Float") {
    const [, whole, fraction = ""] = plain;
    if (text.includes(".") || whole.length > 18) {
      // As a float it could round to a neighbour.
      const precision = whole.length + fraction.length;
      return Written.of("lit", lit, text, `Decimal128(${precision}, ${fraction.length})`);
    }
    return Number.isSafeInteger(Number(text)) ? Number(text) : BigInt(text);
  }
  const number = text === "" ? NaN : Number(text.replace(/^(-?)inf$/i, "$1Infinity"));
  if (Number.isNaN(number) && !/^nan$/i.test(text)) {
    throw new PlanError(
      `The column ${quote(name)} holds numbers. Filter it by 5, >5, !=5, 1..9, null or !null.`,
    );
  }
  const isNarrow = DataType.isFloat(type) && type.precision === Precision.SINGLE;
  return isNarrow ? Written.of("lit", lit, number, "Float32") : number;
}
