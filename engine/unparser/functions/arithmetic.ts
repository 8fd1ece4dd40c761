import * as t from "../../types/data-type.js";
import type { DecimalType, IntType } from "../../types/data-type.js";
import type { Exact } from "../../types/value.js";
import type { CallSite } from "../call-site.js";
import { digitsOf, floatQuotient, narrowed, scaleOf } from "../numbers.js";
import { nested, type Template } from "../term.js";
import { moved } from "../time.js";

export type Sign = "+" | "-" | "*" | "/" | "%";

export function arithmetic(site: CallSite, sign: Sign): Template | null {
  const { returns, types } = site;
  if (!types.every(t.isNumeric)) return temporal(site, sign);
  if (returns.kind === "int") return ofIntegers(site, sign, returns);
  return returns.kind === "decimal" ? ofDecimals(site, sign, returns) : ofFloats(site, sign);
}

function ofIntegers(site: CallSite, sign: Sign, type: IntType): Template {
  const { dialect } = site;
  const apply = (a: Template, b: Template, wide: boolean): Template =>
    sign === "/" ? dialect.quotient(a, b, wide) : `${a} ${sign} ${b}`;
  if (!dialect.hasInteger(type)) {
    const wide = !type.signed && type.bits >= 32;
    const widened = (value: Template): Template =>
      wide ? `CAST(${value} AS ${dialect.wideInteger})` : site.cast(value, t.INT64);
    return narrowed(site, apply(widened("$0"), widened("$1"), wide));
  }
  // A bare literal has 32 bits, so it would widen a narrower operand.
  const result = apply("$0", type.bits === 64 ? site.loose(1) : "$1", false);
  return sign === "/" && type.bits < 64 ? site.cast(result) : result;
}

/** No engine's division cuts a quotient off as ours does, so that is done on whole numbers. */
function ofDecimals(site: CallSite, sign: Sign, type: DecimalType): Template {
  const { dialect, types } = site;
  const digits = (k: number, count?: number): Template => digitsOf(site, `$${k}`, types[k], count);
  if (sign === "/") {
    const dividend = digits(0, type.scale + scaleOf(types[1]));
    return dialect.scaled(dialect.quotient(dividend, digits(1), true), type);
  }
  if (sign === "%" || !dialect.keepsDecimals(type)) {
    const count = sign === "*" ? undefined : type.scale;
    return dialect.scaled(`${digits(0, count)} ${sign} ${digits(1, count)}`, type);
  }
  // DuckDB keeps a result within 18 digits if its operands are.
  const widens = dialect.name === "duckdb" && type.precision > 18;
  const left = widens ? site.cast("$0", t.decimalType(38, scaleOf(types[0]))) : "$0";
  return site.cast(`${left} ${sign} $1`);
}

function ofFloats(site: CallSite, sign: Sign): Template | null {
  if (sign !== "/" && sign !== "%") return `$0 ${sign} $1`;
  const divisor = site.constant(1);
  const mayBeZero = divisor === undefined || divisor === 0;
  let result = `$0 ${sign} $1`;
  if (sign === "/" && mayBeZero) result = floatQuotient(site, "$0", "$1");
  if (sign === "%" && site.dialect.name === "postgres") return null;
  if (sign === "%" && mayBeZero) {
    result = `CASE WHEN $1 = 0 THEN $0 * ${site.double(NaN)} ELSE ${result} END`;
  }
  return (site.returns as t.FloatType).bits === 64 ? result : site.cast(result);
}

function temporal(site: CallSite, sign: Sign): Template | null {
  const { dialect, types, returns } = site;
  const kinds = types.map((type) => type.kind);
  const step = kinds.indexOf("interval");
  if (step >= 0) {
    const interval = site.constant(step) as readonly Exact[] | null | undefined;
    if (interval === null) return site.literal(returns, null);
    if (!interval || (returns.kind !== "date" && returns.kind !== "timestamp")) return null;
    const parts = interval.map((part) => BigInt(part) * (sign === "-" ? -1n : 1n));
    return moved(site, `$${1 - step}`, returns, parts);
  }
  if (kinds.includes("time")) return null;
  if (returns.kind === "date") {
    const days = kinds.indexOf("int");
    return `$${1 - days} ${sign} ${site.int32(days)}`;
  }
  if (returns.kind === "int") return site.cast(dialect.daysBetween("$0", "$1"));
  // An engine's own difference has days in it, which are not always 24 hours long.
  const [a, b] = types.map((type, k) => nested(dialect.toMicros(`$${k}`, type)));
  return kinds[0] === "timestamp" && returns.kind === "duration"
    ? dialect.micros(`${a} - ${b}`)
    : `$0 ${sign} $1`;
}
