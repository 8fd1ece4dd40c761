import * as t from "../types/data-type.js";
import type { DataType, IntType } from "../types/data-type.js";
import { typeName } from "../types/type-name.js";
import { exactRange } from "../types/value.js";
import type { CallSite } from "./call-site.js";
import { nested, type Template } from "./term.js";

// Steps on numbers that casts, arithmetic and rounding share.

export function scaleOf(type: DataType): number {
  return type.kind === "decimal" ? type.scale : 0;
}

export function powerOfTen(exponent: number): string {
  return `1${"0".repeat(exponent)}`;
}

export function inRange(value: Template, type: IntType): Template {
  const [least, greatest] = exactRange(type);
  return `${nested(value)} BETWEEN ${least} AND ${greatest}`;
}

/** A whole number as the call's integer type, or an error, also where a wider type stands in. */
export function narrowed(site: CallSite, value: Template): Template {
  const type = site.returns as IntType;
  if (site.dialect.hasInteger(type)) return site.cast(value);
  return site.guard(
    inRange(value, type),
    site.cast(value),
    `Out of range for ${typeName(type)}`,
    value,
  );
}

/** An integer or a decimal, times ten to a power that is at least its scale, as a wide integer. */
export function digitsOf(
  site: CallSite,
  value: Template,
  type: DataType,
  digits = scaleOf(type),
): Template {
  const { dialect } = site;
  const exact = type.kind === "int" ? `CAST(${value} AS ${dialect.wideInteger})` : value;
  return nested(dialect.unscaled(exact, scaleOf(type), digits));
}

/** A Float64 to the nearest whole one, a half away from zero. Engines' own `round` differ. */
export function roundedHalfAway(site: CallSite, value: Template): Template {
  const x = nested(value);
  // Just under a half, so that the sum of it and a number just under a half stays under one.
  const half = site.double(0.49999999999999994);
  return site.dialect.truncated(`${x} + sign(${x}) * ${half}`);
}

/** A whole Float64 as a wide integer. A direct cast would keep only its first digits. */
export function wholeDigits(site: CallSite, value: Template): Template {
  const { dialect } = site;
  const wide = (part: Template): Template =>
    `CAST(${site.cast(part, t.INT64)} AS ${dialect.wideInteger})`;
  const [x, unit] = [nested(value), site.double(2 ** 62)];
  const high = nested(dialect.truncated(`${x} / ${unit}`));
  return `${wide(high)} * ${2n ** 62n} + ${wide(`${x} - ${high} * ${unit}`)}`;
}

/** Of Float64s, with IEEE 754's infinities and NaN where engines refuse a zero divisor. */
export function floatQuotient(site: CallSite, a: Template, b: Template): Template {
  const [x, y] = [a, b].map(nested);
  if (site.dialect.name === "duckdb") return `${x} / ${y}`;
  // Each of these tells the two zeros apart, where the other does not.
  const sign = site.dialect.name === "spark" ? `power(${y}, -1)` : `atan2(${y}, -1)`;
  const infinite = `${x} * ${sign} * ${site.double(Infinity)}`;
  return `CASE WHEN ${y} = 0 THEN ${infinite} ELSE ${x} / ${y} END`;
}
