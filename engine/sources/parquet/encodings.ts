import { Encodings } from "hyparquet/src/constants.js";
import { UnsupportedError } from "../../errors.js";
import { TICKS_PER_SECOND, type TimestampType } from "../../types/data-type.js";
import type { Region, Span } from "../../wasm/arena.js";
import { checkBlockSize } from "../limits.js";
import type { Leaf } from "./schema.js";
import type { Workbench } from "./workbench.js";

/** Thrown by a column of nanoseconds that should have been read in a coarser unit. */
export class Int96RangeError extends UnsupportedError {
  constructor() {
    super(
      'An INT96 timestamp is outside the years 1677 to 2262, which nanoseconds span. Give its column the type "Timestamp(us)" in the option types.',
    );
  }
}

/**
 * A page's values, at most `most`, in the plain encoding and with INT96 as 64 bits.
 * They are in `region`, unless they were so already.
 */
export function toPlain(
  bench: Workbench,
  leaf: Leaf,
  encodingId: number,
  input: Span,
  most: number,
  region: Region,
): Span {
  const { arena } = bench;
  const { physical, width } = leaf;
  const reserve = (size: number): Span => {
    checkBlockSize(size);
    const at = region.reserve(size);
    return { at, end: at + size };
  };
  const countAt = (at: number): number => {
    const count = arena.kernels.countDeltas(at);
    if (count > most) throw new RangeError("a delta header is wrong");
    checkBlockSize(count * 4);
    return count;
  };
  const readDeltas = (at: number, output: number, size: number): number => {
    const end = arena.kernels.readDeltas(at, input.end, output, size);
    if (end === 0) throw new RangeError("a page of deltas is wrong");
    return end;
  };
  const encoding = Encodings[encodingId];
  const whole = Math.floor((input.end - input.at) / width);
  if (encoding === "PLAIN" || encoding === "PLAIN_DICTIONARY") {
    if (physical !== "INT96") return input;
    const output = reserve(whole * 8);
    const tick = 1e9 / TICKS_PER_SECOND[(leaf.type as TimestampType).unit];
    if (arena.kernels.narrowInt96(input.at, Math.min(whole, most), tick, output.at)) return output;
    throw new Int96RangeError();
  }
  if (encoding === "BYTE_STREAM_SPLIT" && width > 0 && physical !== "INT96") {
    const output = reserve(whole * width);
    arena.kernels.interleave(input.at, whole, width, output.at);
    return output;
  }
  if (encoding === "DELTA_BINARY_PACKED" && (physical === "INT32" || physical === "INT64")) {
    const output = reserve(countAt(input.at) * width);
    readDeltas(input.at, output.at, width);
    return output;
  }
  const hasPrefixes = encoding === "DELTA_BYTE_ARRAY";
  if (
    !(hasPrefixes || encoding === "DELTA_LENGTH_BYTE_ARRAY") ||
    !physical.endsWith("BYTE_ARRAY")
  ) {
    throw new UnsupportedError(
      `The Parquet encoding ${encoding ?? encodingId} is not supported for ${physical}.`,
    );
  }
  const count = countAt(input.at);
  const shared = hasPrefixes ? bench.spare.reserve(count * 4) : 0;
  const lengths = bench.output.reserve(count * 4);
  let at = hasPrefixes ? readDeltas(input.at, shared, 4) : input.at;
  if (countAt(at) !== count) throw new RangeError("a delta header is wrong");
  at = readDeltas(at, lengths, 4);
  const own = arena.kernels.sumWords(lengths, count);
  if (own > input.end - at) throw new RangeError("a page ends early");
  const fixed = physical === "BYTE_ARRAY" ? 0 : width;
  const prefixes = hasPrefixes ? arena.kernels.sumWords(shared, count) : 0;
  const output = reserve(own + prefixes + (fixed ? 0 : count * 4));
  if (arena.kernels.joinPrefixes(at, lengths, shared, count, output.at, fixed)) return output;
  throw new RangeError("a page of deltas is wrong");
}
