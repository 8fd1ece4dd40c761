/** A positive number as `0.digits × 10^point`. */
interface Digits {
  readonly digits: string;
  readonly point: number;
}

/** The values of `point` that print without an exponent. Half floats never take one. */
const plainRange = { 16: [-Infinity, Infinity], 32: [-5, 13], 64: [-4, 16] } as const;

/** The shortest digits that read back as `value` at that width, laid out as DataFusion does. */
export function formatFloat(value: number, bits: 16 | 32 | 64): string {
  const size = Math.abs(value);
  if (bits === 64 && size >= 1e-5 && size < 1e16) {
    return Number.isInteger(value) ? `${value}.0` : `${value}`;
  }
  if (Number.isNaN(value)) return "NaN";
  const sign = value < 0 || Object.is(value, -0) ? "-" : "";
  const single = bits === 64 ? size : Math.fround(size);
  if (single === Infinity) return `${sign}inf`;
  const whole = bits === 16 ? "" : ".0";
  if (single === 0) return `${sign}0${whole}`;

  const { digits, point } = digitsOf(bits === 64 ? size : shortestSingle(single, bits === 32));
  const [lowest, highest] = plainRange[bits];
  if (point < lowest || point > highest) {
    return `${sign}${digits[0]}${digits.length > 1 ? "." : ""}${digits.slice(1)}e${point - 1}`;
  }
  if (point <= 0) return `${sign}0.${"0".repeat(-point)}${digits}`;
  if (point >= digits.length) return sign + digits.padEnd(point, "0") + whole;
  return `${sign}${digits.slice(0, point)}.${digits.slice(point)}`;
}

function digitsOf(size: number, count?: number): Digits {
  const [mantissa, exponent] = size.toExponential(count && count - 1).split("e");
  return { digits: mantissa.replace(".", ""), point: Number(exponent) + 1 };
}

/** The number with the fewest decimal digits that rounds to the 32-bit float `size`. */
function shortestSingle(size: number, tiesToEven: boolean): number {
  for (let count = 1; ; count++) {
    const { digits, point } = digitsOf(size, count);
    const nearest = Number(digits);
    const scaled = (integer: number): number => Number(`${integer}e${point - count}`);
    const isOddTie = tiesToEven && nearest % 2 === 1 && scaled(nearest - 0.5) === size;
    // Above a power of two the gap doubles, so the farther neighbour may be the only one that fits.
    const candidates = isOddTie ? [nearest - 1, nearest] : [nearest, nearest + 1];
    const found = candidates.map(scaled).find((candidate) => Math.fround(candidate) === size);
    if (found !== undefined) return found;
  }
}
