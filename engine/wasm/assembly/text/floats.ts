// Arithmetic that parsing and printing floats share.

/** The greatest power of ten that a double holds exactly. */
export const MAX_EXACT_POWER = 22;

const POWERS = <u32>(
  memory.data<f64>([
    1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17,
    1e18, 1e19, 1e20, 1e21, 1e22,
  ])
);

export function powerOfTen(exponent: i32): f64 {
  return load<f64>(POWERS + (exponent << 3));
}

/** The upper 26 bits. */
function highHalf(value: f64): f64 {
  const spread = value * 134217729;
  return spread - (spread - value);
}

/** Exactly what rounding takes from `a * b`: Dekker's product. */
export function productError(a: f64, b: f64): f64 {
  const aHigh = highHalf(a);
  const bHigh = highHalf(b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - a * b + aHigh * bLow + aLow * bHigh + aLow * bLow;
}
