/** Prints `unscaled × 10^-scale` with exactly `scale` digits after the point. */
export function formatDecimal(unscaled: number | bigint, scale: number): string {
  const text = `${Number.isSafeInteger(unscaled) ? unscaled : BigInt(unscaled)}`;
  if (scale <= 0) return text + "0".repeat(-scale);
  const sign = unscaled < 0 ? "-" : "";
  const digits = text.slice(sign.length).padStart(scale + 1, "0");
  return `${sign}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}
