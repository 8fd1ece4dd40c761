import { PlanError, quote } from "../../errors.js";
import * as t from "../../types/data-type.js";
import type { DataType, TimeUnit } from "../../types/data-type.js";
import type { Context } from "../context.js";
import { nameOf, partsOf, written } from "../names.js";
import type { Precision, SqlType } from "../syntax/ast.js";
import { open, refuseOthers, tagOf, unsupported, unsupportedVariant } from "../syntax/tree.js";

const SPELLINGS: readonly [DataType, string][] = [
  [t.BOOLEAN, "Boolean Bool"],
  [t.INT8, "TinyInt"],
  [t.INT16, "SmallInt Int2"],
  [t.INT32, "Int Integer Int4"],
  [t.INT64, "BigInt Int8"],
  [t.UINT8, "TinyIntUnsigned"],
  [t.UINT16, "SmallIntUnsigned Int2Unsigned"],
  [t.UINT32, "IntUnsigned IntegerUnsigned Int4Unsigned"],
  [t.UINT64, "BigIntUnsigned Int8Unsigned"],
  [t.FLOAT32, "Float Real Float4"],
  [t.FLOAT64, "DoublePrecision Float8"],
  [t.UTF8, "Char Varchar Text String"],
  [t.BINARY, "Bytea"],
  [t.DATE32, "Date"],
];

const PLAIN = new Map(
  SPELLINGS.flatMap(([type, tags]) => tags.split(" ").map((tag) => [tag, type] as const)),
);

const UNITS: Readonly<Record<number, TimeUnit | undefined>> = { 0: "s", 3: "ms", 6: "us", 9: "ns" };

export function dataTypeOf(node: SqlType, context: Context): DataType {
  const plain = PLAIN.get(tagOf(node));
  if (tagOf(node) === "Varchar" && open(node).value && !context.settings.takesTextLengths) {
    throw new PlanError(
      "VARCHAR takes no length while datafusion.sql_parser.support_varchar_with_length is false.",
    );
  }
  if (plain) return plain;
  const { tag, value } = open(node);
  switch (tag) {
    case "Double":
      if (tagOf(value) === "None") return t.FLOAT64;
      throw unsupported("DOUBLE with a precision");
    case "Decimal":
    case "Numeric":
    case "Dec":
      return decimalOf(value);
    case "Timestamp": {
      const unit = UNITS[value[0] ?? 9];
      if (!unit) throw new PlanError("The precision of a TIMESTAMP is 0, 3, 6 or 9 digits.");
      return t.timestampType(unit, isZoned(value[1]) ? context.session.settings.timeZone : null);
    }
    case "Time":
      if (value[0] === null && !isZoned(value[1])) return t.timeType("ns");
      throw unsupported("TIME with a precision or a time zone");
    case "Interval":
      refuseOthers(value, [], "the type INTERVAL");
      return t.INTERVAL;
    case "Array": {
      const form = open(value);
      if (form.tag === "SquareBracket") return t.listType(dataTypeOf(form.value[0], context));
      if (form.tag === "AngleBracket") return t.listType(dataTypeOf(form.value, context));
      throw new PlanError("An array type needs the type of its items, as in INT[].");
    }
    case "Struct":
      return t.structType(
        value[0].map(({ field_name, field_type }, k) => ({
          name: field_name ? nameOf(field_name, context) : `c${k}`,
          type: dataTypeOf(field_type, context),
        })),
      );
    case "Map":
      return t.mapType(dataTypeOf(value[0], context), dataTypeOf(value[1], context));
    case "Custom":
      throw new PlanError(
        `${quote(written(partsOf(value[0])))} is not a SQL type. Types are written like BIGINT, DOUBLE, VARCHAR, DECIMAL(10, 2), TIMESTAMP or INT[]; for Arrow's names, use arrow_cast.`,
      );
    default:
      throw unsupportedVariant(node, "The type");
  }
}

function isZoned(zone: string): boolean {
  return zone === "Tz" || zone === "WithTimeZone";
}

function decimalOf(node: Precision): DataType {
  const { tag, value } = open(node);
  if (tag === "None") return t.decimalType(38, 10);
  return tag === "Precision" ? t.decimalType(value, 0) : t.decimalType(...value);
}
