/* eslint-disable no-control-regex -- Signatures are bytes. */
import { type InputFile, readUpTo } from "../files/input-file.js";
import { load } from "../load.js";

/** How the files of each start. All but gzip, which Node streams, have a module here. */
const SIGNATURES = {
  gzip: /^\x1f\x8b/,
  // The second is a frame to skip, with which pzstd starts.
  zstd: /^(?:\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18)/,
  bzip2: /^BZh[1-9](?:1AY&SY|\x17rE8P\x90)/,
  xz: /^\xfd7zXZ\0/,
  zip: /^PK\x03\x04/,
};

export type Compression = keyof typeof SIGNATURES;

export interface Decompressor {
  /** The file's content, as it is asked for. It is synchronous because finding columns is. */
  decompress(file: InputFile): Iterable<Uint8Array>;
}

/** By the file's first bytes, whatever its name. */
export function compressionOf(file: InputFile): Compression | undefined {
  const start = readUpTo(file, 0, 10).toString("latin1");
  return (Object.keys(SIGNATURES) as Compression[]).find((name) => SIGNATURES[name].test(start));
}

export function decompress(
  file: InputFile,
  compression: Exclude<Compression, "gzip">,
): Iterable<Uint8Array> {
  return load<Decompressor>(`./compression/${compression}.js`).decompress(file);
}
