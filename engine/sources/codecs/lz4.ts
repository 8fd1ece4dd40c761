import { viewOf } from "../files/input-file.js";

const FRAME_MAGIC = 0x184d2204;

/** Decodes one LZ4 block into `output` from `at` on, and gives where it ended. */
function lz4Block(input: Uint8Array, output: Uint8Array, at: number): number {
  let read = 0;
  const extended = (length: number): number => {
    for (let more = length === 15; more; read++) {
      length += input[read];
      more = input[read] === 255;
    }
    return length;
  };
  while (read < input.length) {
    const token = input[read++];
    const literals = extended(token >> 4);
    if (!(read + literals <= input.length && at + literals <= output.length))
      throw new Error("bad LZ4 data");
    if (literals > 32) output.set(input.subarray(read, read + literals), at);
    else for (let i = 0; i < literals; i++) output[at + i] = input[read + i];
    read += literals;
    at += literals;
    if (read === input.length) break;
    const distance = input[read++] | (input[read++] << 8);
    const end = at + extended(token & 15) + 4;
    if (distance === 0 || distance > at || !(end <= output.length)) throw new Error("bad LZ4 data");
    // A match may overlap its own output, so it is copied forwards a byte at a time.
    for (; at < end; at++) output[at] = output[at - distance];
  }
  return at;
}

export function lz4Raw(input: Uint8Array, size: number): Uint8Array {
  const output = new Uint8Array(size);
  return output.subarray(0, lz4Block(input, output, 0));
}

/** The frame format, which Arrow uses. */
export function lz4Frame(input: Uint8Array, size: number): Uint8Array {
  const view = viewOf(input);
  if (view.getUint32(0, true) !== FRAME_MAGIC) throw new Error("bad LZ4 frame");
  const flags = input[4];
  const [blockChecksum, contentSize, dictionaryId] = [
    flags & 16 ? 4 : 0,
    flags & 8,
    flags & 1 ? 4 : 0,
  ];
  const output = new Uint8Array(size);
  let [read, at] = [7 + contentSize + dictionaryId, 0];
  for (let header; (header = view.getInt32(read, true)) !== 0;) {
    const block = input.subarray(read + 4, read + 4 + (header & 0x7fffffff));
    if (header < 0) output.set(block, at);
    at = header < 0 ? at + block.length : lz4Block(block, output, at);
    read += 4 + block.length + blockChecksum;
  }
  return output.subarray(0, at);
}

/** Parquet's older LZ4, which writers have taken to mean Hadoop's framing, a frame or a bare block. */
export function lz4Legacy(input: Uint8Array, size: number): Uint8Array {
  const view = viewOf(input);
  if (input.length > 4 && view.getUint32(0, true) === FRAME_MAGIC) return lz4Frame(input, size);
  const blocks: Uint8Array[] = [];
  let [read, total] = [0, 0];
  while (read + 8 <= input.length) {
    total += view.getUint32(read);
    blocks.push(input.subarray(read + 8, (read += 8 + view.getUint32(read + 4))));
  }
  if (read !== input.length || total !== size) return lz4Raw(input, size);
  const output = new Uint8Array(size);
  return output.subarray(
    0,
    blocks.reduce((at, block) => lz4Block(block, output, at), 0),
  );
}
