import { xxhash64 } from "hyparquet/src/xxhash.js";
import type { ByteRange } from "../../storage/store.js";
import type { ColumnFilter } from "../../tables/table-source.js";
import type { Exact, Value } from "../../types/value.js";
import { type InputFile, readBytes, readUpTo } from "../files/input-file.js";
import type { Chunk } from "./footer.js";
import type { Leaf } from "./schema.js";
import { ThriftReader } from "./thrift.js";

// Parquet's split-block Bloom filters: a value's hash picks a block of eight words, and a bit in each.

const SALTS = [
  0x47b6137b, 0x44974d91, 0x8824ad5b, 0xa2b7289d, 0x705495c7, 0x2df1424b, 0x9efc4947, 0x5c6bfb31,
];
const BLOCK_BYTES = 32;
const HEADER_BYTES = 64;
/** Among more values than this, one is likely to get by anyway. */
const MOST_VALUES = 32;
/** A smaller filter is read whole; of a larger one, only the blocks that are needed. */
const WHOLE_BYTES = 2 ** 16;

/** The algorithm, the hash and the compression are unions, each of one known choice. */
type Header = [_: unknown, size: number, ...choices: (unknown[] | undefined)[]];

/** What `bloomRulesOut` reads first, if the chunk has a Bloom filter that can judge this filter. */
export function bloomRange({ bloomFilter }: Chunk, filter: ColumnFilter): ByteRange | undefined {
  const isLookUp = filter.operator === "=" || filter.operator === "in";
  if (!bloomFilter || !isLookUp || filter.values.length > MOST_VALUES) return undefined;
  const { start, length } = bloomFilter;
  return { start, length: length > 0 && length <= WHOLE_BYTES ? length : HEADER_BYTES };
}

/** True only if it is certain that the chunk has none of the filter's values. */
export function bloomRulesOut(file: InputFile, chunk: Chunk, filter: ColumnFilter): boolean {
  const range = bloomRange(chunk, filter);
  const keys = range ? filter.values.map((value) => plainBytes(chunk.leaf, value)) : [];
  if (!range || !keys.every((key) => key !== undefined)) return false;
  const head = readUpTo(file, range.start, range.length);
  const reader = new ThriftReader(head);
  const [, size, ...choices] = reader.struct<Header>();
  if (!(size > 0 && size % BLOCK_BYTES === 0) || ![0, 1, 2].every((k) => choices[k]?.[1]))
    return false;
  return !keys.some((key) => {
    const hash = xxhash64(key);
    const at =
      reader.at + Number(((hash >> 32n) * BigInt(size / BLOCK_BYTES)) >> 32n) * BLOCK_BYTES;
    const block =
      at + BLOCK_BYTES <= head.length
        ? head.subarray(at)
        : readBytes(file, range.start + at, BLOCK_BYTES);
    const low = Number(BigInt.asIntN(32, hash));
    return SALTS.every(
      (salt, k) => block.readInt32LE(k * 4) & (1 << (Math.imul(low, salt) >>> 27)),
    );
  });
}

/** What a writer hashes for a value; undefined if that could be several things. */
function plainBytes({ type, physical, width }: Leaf, value: Value): Uint8Array | undefined {
  if (type.kind === "utf8" || type.kind === "binary") return Buffer.from(value as string);
  const bytes = Buffer.alloc(8);
  if (physical === "INT32" || physical === "INT64")
    bytes.writeBigInt64LE(BigInt.asIntN(64, BigInt(value as Exact)));
  else if (value === 0 || Number.isNaN(value)) return undefined;
  else if (physical === "FLOAT") bytes.writeFloatLE(value as number);
  else if (physical === "DOUBLE") bytes.writeDoubleLE(value as number);
  else return undefined;
  return bytes.subarray(0, width);
}
