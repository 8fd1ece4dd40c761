import { brotliCompressSync, constants, gzipSync } from "node:zlib";
import type { CompressionCodec } from "hyparquet";
import { checkChoice } from "../../arguments.js";
import { PlanError } from "../../errors.js";
import { snappyCompress } from "../../sources/codecs/snappy.js";
import { zstdCompress } from "../../sources/codecs/zstd-library.js";
import type { ParquetWriteOptions } from "../options.js";

export interface Compression {
  readonly codec: CompressionCodec;
  readonly level: number;
}

/** The least, the default and the greatest level of each codec that has levels. */
const LEVELS = {
  zstd: [1, 3, 22],
  gzip: [0, 6, 9],
  brotli: [0, 4, 11],
  snappy: [],
  uncompressed: [],
};

export function chooseCompression({
  compression = "zstd",
  compressionLevel,
}: ParquetWriteOptions): Compression {
  const name = checkChoice(
    "compression",
    compression,
    Object.keys(LEVELS) as (keyof typeof LEVELS)[],
  );
  const [least, usual, greatest] = LEVELS[name];
  const level = compressionLevel ?? usual;
  if (level !== usual && !(Number.isInteger(level) && level >= least && level <= greatest)) {
    throw new PlanError(
      usual
        ? `compressionLevel for ${name} must be ${least} to ${greatest}.`
        : `${name} takes no compressionLevel.`,
    );
  }
  return { codec: name.toUpperCase() as CompressionCodec, level };
}

/** The result may be the input itself, or scratch space that the next call overwrites. */
export function compress({ codec, level }: Compression, bytes: Uint8Array): Uint8Array {
  switch (codec) {
    case "ZSTD":
      return zstdCompress(bytes, level);
    case "GZIP":
      return gzipSync(bytes, { level });
    case "BROTLI":
      return brotliCompressSync(bytes, { params: { [constants.BROTLI_PARAM_QUALITY]: level } });
    case "SNAPPY":
      return snappyCompress(bytes);
    default:
      return bytes;
  }
}
