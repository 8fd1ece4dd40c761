import * as definitions from "../../functions/math/index.js";
import type { Operand } from "../expr.js";
import { scalar } from "./builder.js";

/** The absolute value, in the same type. That of a type's least integer is an overflow error. */
export const abs = scalar<[value: Operand]>(definitions.abs);

/** -1, 0 or 1 as a float, by the sign of the value. */
export const signum = scalar<[value: Operand]>(definitions.signum);

/** The least whole number that is not below the value. An integer gives a Float64. */
export const ceil = scalar<[value: Operand]>(definitions.ceil);

/** The greatest whole number that is not above the value. An integer gives a Float64. */
export const floor = scalar<[value: Operand]>(definitions.floor);

/** Rounds to `decimalPlaces`, 0 by default; a half goes away from zero. -2 rounds to hundreds. */
export const round = scalar<[value: Operand, decimalPlaces?: Operand]>(definitions.round);

/** Cuts off the digits after `decimalPlaces`, 0 by default. An integer gives a Float64. */
export const trunc = scalar<[value: Operand, decimalPlaces?: Operand]>(definitions.trunc);

/** The square root. A negative number is an error. */
export const sqrt = scalar<[value: Operand]>(definitions.sqrt);

/** The cube root. */
export const cbrt = scalar<[value: Operand]>(definitions.cbrt);

/** e raised to the value. */
export const exp = scalar<[value: Operand]>(definitions.exp);

/** `base` raised to `exponent`, as a Float64. Zero to a negative power is an error. */
export const power = scalar<[base: Operand, exponent: Operand]>(definitions.power);

/** Another name for `power`. */
export const pow = power;

/** The natural logarithm: minus infinity for 0, and NaN below it. */
export const ln = scalar<[value: Operand]>(definitions.ln);

/** The logarithm to base 2. */
export const log2 = scalar<[value: Operand]>(definitions.log2);

/** The logarithm to base 10. */
export const log10 = scalar<[value: Operand]>(definitions.log10);

/** `log(base, value)` is the logarithm to any base, and `log(value)` that to base 10. */
export const log = scalar<[value: Operand] | [base: Operand, value: Operand]>(definitions.log);

/** The sine of an angle in radians. */
export const sin = scalar<[radians: Operand]>(definitions.sin);

/** The cosine of an angle in radians. */
export const cos = scalar<[radians: Operand]>(definitions.cos);

/** The tangent of an angle in radians. */
export const tan = scalar<[radians: Operand]>(definitions.tan);

/** The cotangent of an angle in radians. */
export const cot = scalar<[radians: Operand]>(definitions.cot);

/** The angle in radians with this sine; NaN outside -1 to 1. */
export const asin = scalar<[value: Operand]>(definitions.asin);

/** The angle in radians with this cosine; NaN outside -1 to 1. */
export const acos = scalar<[value: Operand]>(definitions.acos);

/** The angle in radians with this tangent. */
export const atan = scalar<[value: Operand]>(definitions.atan);

/** The angle in radians, from -π to π, between the x axis and the point (x, y). */
export const atan2 = scalar<[y: Operand, x: Operand]>(definitions.atan2);

/** The hyperbolic sine. */
export const sinh = scalar<[value: Operand]>(definitions.sinh);

/** The hyperbolic cosine. */
export const cosh = scalar<[value: Operand]>(definitions.cosh);

/** The hyperbolic tangent. */
export const tanh = scalar<[value: Operand]>(definitions.tanh);

/** The inverse hyperbolic sine. */
export const asinh = scalar<[value: Operand]>(definitions.asinh);

/** The inverse hyperbolic cosine; NaN below 1. */
export const acosh = scalar<[value: Operand]>(definitions.acosh);

/** The inverse hyperbolic tangent; NaN outside -1 to 1. */
export const atanh = scalar<[value: Operand]>(definitions.atanh);

/** An angle in radians, as degrees. */
export const degrees = scalar<[radians: Operand]>(definitions.degrees);

/** An angle in degrees, as radians. */
export const radians = scalar<[degrees: Operand]>(definitions.radians);

/** π, as a Float64. */
export const pi = scalar<[]>(definitions.pi);

/** The product of 1 up to the value, which must be an integer from 0 to 20. */
export const factorial = scalar<[value: Operand]>(definitions.factorial);

/** The greatest common divisor of two integers or decimals. It is never negative. */
export const gcd = scalar<[x: Operand, y: Operand]>(definitions.gcd);

/** The least common multiple of two integers or decimals; 0 if either is. */
export const lcm = scalar<[x: Operand, y: Operand]>(definitions.lcm);

/** Whether the value is NaN; null if it is null. */
export const isnan = scalar<[value: Operand]>(definitions.isnan);

/** Another name for `isnan`. */
export const isNan = isnan;

/** Whether the value is 0 or -0. */
export const iszero = scalar<[value: Operand]>(definitions.iszero);

/** The value, or `fallback` where it is NaN. Null stays null. */
export const nanvl = scalar<[value: Operand, fallback: Operand]>(definitions.nanvl);

/** A new Float64 for each row, from 0 up to 1. Not for cryptography. */
export const random = scalar<[]>(definitions.random);

/** Another name for `random`. */
export const rand = random;
