import { PlanError, quote } from "../../errors.js";
import { boundCall } from "../../expr/bind.js";
import { type ExprNode, literal, type LiteralNode } from "../../expr/node.js";
import { parseInterval } from "../../cast/parse-interval.js";
import { add, subtract } from "../../functions/operators/index.js";
import * as t from "../../types/data-type.js";
import { toExact } from "../../types/value.js";
import type { Context } from "../context.js";
import { parameterValue } from "../parameters.js";
import type { DateField, Expr, Interval, Literal } from "../syntax/ast.js";
import { open, refuseOthers, unsupported, unsupportedVariant, variant } from "../syntax/tree.js";

export function bindLiteral(node: Literal, context: Context): ExprNode {
  const { tag, value } = open(node.value);
  switch (tag) {
    case "Number":
      return numberLiteral(value[0], context);
    case "SingleQuotedString":
    case "DoubleQuotedString":
    case "EscapedStringLiteral":
    case "UnicodeStringLiteral":
    case "NationalStringLiteral":
      return text(value);
    case "DollarQuotedString":
      return text(value.value);
    case "HexStringLiteral":
      if (/[^\da-f]/i.test(value)) throw new PlanError(`${quote(value)} is not hexadecimal.`);
      return literal(
        t.BINARY,
        new Uint8Array(Buffer.from(value.length % 2 ? `0${value}` : value, "hex")),
      );
    case "Boolean":
      return literal(t.BOOLEAN, value);
    case "Null":
      return literal(t.NULL, null);
    case "Placeholder":
      return parameterValue(context.parameters, value);
    default:
      throw unsupportedVariant(node.value, "A");
  }
}

export function text(value: string): LiteralNode {
  return literal(t.UTF8, value);
}

export function integer(value: number): LiteralNode {
  return literal(t.INT64, value);
}

/** The digits of an expression that is nothing but a number. */
export function digitsOf(node: Expr): string | undefined {
  const value = variant(node, "Value");
  return value && variant(value.value, "Number")?.[0];
}

/** Int64 if it fits, then UInt64, and otherwise Float64 or, on request, a decimal. */
export function numberLiteral(spelling: string, { settings }: Context): LiteralNode {
  const digits = spelling.replaceAll("_", "");
  if (/^-?\d+$/.test(digits)) {
    const whole = BigInt(digits);
    if (BigInt.asIntN(64, whole) === whole) return literal(t.INT64, toExact(whole));
    if (BigInt.asUintN(64, whole) === whole) return literal(t.UINT64, whole);
  }
  if (Number.isNaN(Number(digits))) throw new PlanError(`${quote(spelling)} is not a number.`);
  return settings.floatsAsDecimals ? decimalLiteral(digits) : literal(t.FLOAT64, Number(digits));
}

function decimalLiteral(digits: string): LiteralNode {
  const [mantissa, exponent = "0"] = digits.toLowerCase().split("e");
  const [whole, fraction = ""] = mantissa.split(".");
  const unscaled = BigInt(whole + fraction);
  const scale = fraction.length - Number(exponent);
  const precision = Math.max(String(unscaled).replace("-", "").length, scale);
  return literal(t.decimalType(precision, scale), toExact(unscaled));
}

export function fieldName(field: DateField): string {
  const { tag, value } = open(field);
  if (tag === "Custom") return value.value;
  if (value !== null) throw unsupported("A week that starts on a given day");
  return String(tag).toUpperCase();
}

export function bindInterval(node: Interval, negative = false): ExprNode {
  refuseOthers(node, ["value", "leading_field"], "an INTERVAL");
  // In MySQL's dialect the unit follows a whole sum, and holds for each term.
  const sum = variant(node.value, "BinaryOp");
  if (sum?.op === "Plus" || sum?.op === "Minus") {
    const terms = [
      bindInterval({ ...node, value: sum.left }, negative),
      bindInterval({ ...node, value: sum.right }),
    ];
    return boundCall(sum.op === "Plus" ? add : subtract, terms);
  }
  const amount = amountOf(node.value);
  const spelling = node.leading_field ? `${amount} ${fieldName(node.leading_field)}` : amount;
  const parts = parseInterval(spelling, "second");
  if (parts) return literal(t.INTERVAL, negative ? parts.map(negated) : parts);
  throw new PlanError(
    `${quote(spelling)} is not an interval. Write amounts with units, such as '1 year 2 days' or '90 minutes'.`,
  );
}

function negated(part: number | bigint): number | bigint {
  return toExact(-BigInt(part));
}

function amountOf(node: Expr): string {
  const signed = variant(node, "UnaryOp");
  if (signed?.op === "Minus") return `-${amountOf(signed.expr)}`;
  const value = variant(node, "Value");
  const amount = digitsOf(node) ?? (value && variant(value.value, "SingleQuotedString"));
  if (amount !== undefined) return amount;
  throw unsupported("An INTERVAL of an expression", "Multiply one instead: n * INTERVAL '1 day'.");
}
