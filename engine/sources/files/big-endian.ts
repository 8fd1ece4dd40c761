import { type Exact, toExact } from "../../types/value.js";

/** A two's complement number of any length, as Parquet and Avro store decimals. */
export function signedBigEndian(bytes: Uint8Array, start: number, end: number): Exact {
  const sign = start < end && bytes[start] > 127 ? -1 : 0;
  let value = sign;
  for (let at = start; at < end; at++) value = value * 256 + bytes[at];
  // With room to spare, since the step before the last may be larger than a negative result.
  if (Math.abs(value) < 2 ** 52) return value;
  let wide = BigInt(sign);
  for (let at = start; at < end; at++) wide = (wide << 8n) | BigInt(bytes[at]);
  return toExact(wide);
}
