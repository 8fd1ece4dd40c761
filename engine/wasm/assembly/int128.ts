// Arithmetic on 128-bit integers, each two little-endian halves. A function gives the low half of
// its result, and leaves the other in `high`.

/** As in ../../columns/wide-arithmetic.ts. */
const enum Operation {
  Add,
  Subtract,
  Multiply,
  Divide,
  Remainder,
  DivideToNearest,
}

const HALF: f64 = 4294967296.0 * 4294967296.0;
/** Makes up for the rounding of two conversions and a division. */
const JUST_UNDER_ONE: f64 = 0.99999999999999;

let high: u64 = 0;
let restLow: u64 = 0;
let restHigh: u64 = 0;

function isLess(aLow: u64, aHigh: u64, bLow: u64, bHigh: u64): bool {
  return select(aLow < bLow, aHigh < bHigh, aHigh == bHigh);
}

/** `sign` is all ones to negate, and else 0. */
function withSign(low: u64, upper: u64, sign: u64): u64 {
  high = (upper ^ sign) + (sign & u64(low == 0));
  return (low ^ sign) - sign;
}

function signOf(upper: u64): u64 {
  return <u64>((<i64>upper) >> 63);
}

/** The upper half of a product. */
function carryOf(a: u64, b: u64): u64 {
  const first = (a >> 32) * <u32>b + ((<u64>(<u32>a) * <u32>b) >> 32);
  const second = <u64>(<u32>a) * (b >> 32) + <u32>first;
  return (a >> 32) * (b >> 32) + (first >> 32) + (second >> 32);
}

/** Of unsigned numbers. An overflow leaves all ones in `high`. */
function multiply(aLow: u64, aHigh: u64, bLow: u64, bHigh: u64): u64 {
  high = inline.always(carryOf(aLow, bLow));
  if (aHigh | bHigh) {
    const upper = aHigh | bHigh;
    const other = select(bLow, aLow, aHigh != 0);
    const sum = high + upper * other;
    high = (aHigh != 0 && bHigh != 0) || carryOf(upper, other) != 0 || sum < high ? ~(<u64>0) : sum;
  }
  return aLow * bLow;
}

/** Of unsigned numbers, with the remainder in `restLow` and `restHigh`. The divisor is not 0. */
function divide(aLow: u64, aHigh: u64, bLow: u64, bHigh: u64): u64 {
  let low: u64 = 0;
  let upper: u64 = 0;
  const divisor = <f64>bHigh * HALF + <f64>bLow;
  // Each turn takes away a multiple that doubles put just too low, which settles some 46 bits.
  while (aHigh != 0 && !isLess(aLow, aHigh, bLow, bHigh)) {
    const guess = max(floor(((<f64>aHigh * HALF + <f64>aLow) / divisor) * JUST_UNDER_ONE), 1);
    const guessHigh = <u64>(guess / HALF);
    const guessLow = <u64>(guess - <f64>guessHigh * HALF);
    const taken = multiply(guessLow, guessHigh, bLow, bHigh);
    aHigh -= high + u64(aLow < taken);
    aLow -= taken;
    low += guessLow;
    upper += guessHigh + u64(low < guessLow);
  }
  const last = bHigh == 0 ? aLow / bLow : 0;
  restLow = aLow - last * bLow;
  restHigh = aHigh;
  high = upper + u64(low + last < last);
  return low + last;
}

/**
 * Replaces each number at `a` by its result with one at `b`, which moves on by `step` bytes a row.
 * Rows with 0 in `valid` become 0. False on a division by zero, or on a result whose size is over
 * the first number at `limits` if it is positive, or over the second if it is negative.
 */
export function operateWide(
  operation: Operation,
  a: u32,
  b: u32,
  step: u32,
  valid: u32,
  count: u32,
  limits: u32,
): bool {
  for (let row: u32 = 0; row < count; row++, a += 16, b += step) {
    if (!load<u8>(valid + row)) {
      v128.store(a, i64x2.splat(0));
      continue;
    }
    const aSign = signOf(load<u64>(a, 8));
    const bSign = signOf(load<u64>(b, 8));
    let sign = aSign ^ bSign;
    let low: u64;
    if (operation <= Operation.Subtract) {
      const flip = 0 - u64(operation == Operation.Subtract);
      const term = withSign(load<u64>(b), load<u64>(b, 8), flip);
      const sum = load<u64>(a) + term;
      const upper = load<u64>(a, 8) + high + u64(sum < term);
      sign = signOf(upper);
      if ((aSign ^ sign) & (bSign ^ flip ^ sign)) return false;
      low = withSign(sum, upper, sign);
    } else {
      const aLow = withSign(load<u64>(a), load<u64>(a, 8), aSign);
      const aHigh = high;
      const bLow = withSign(load<u64>(b), load<u64>(b, 8), bSign);
      const bHigh = high;
      if (operation == Operation.Multiply) low = inline.always(multiply(aLow, aHigh, bLow, bHigh));
      else if ((bLow | bHigh) == 0) return false;
      else low = divide(aLow, aHigh, bLow, bHigh);
      if (operation == Operation.Remainder) {
        low = restLow;
        high = restHigh;
        sign = aSign;
      } else if (operation == Operation.DivideToNearest) {
        const carry = u64(!isLess(restLow << 1, (restHigh << 1) | (restLow >> 63), bLow, bHigh));
        low += carry;
        high += u64(low < carry);
      }
    }
    const limit = limits + ((<u32>sign) & 16);
    if (isLess(load<u64>(limit), load<u64>(limit, 8), low, high)) return false;
    store<u64>(a, withSign(low, high, sign));
    store<u64>(a, high, 8);
  }
  return true;
}
