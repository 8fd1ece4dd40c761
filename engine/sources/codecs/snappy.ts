import { type Kernels, scratchSpace } from "../../wasm/kernels.js";
import { checkBlockSize } from "../limits.js";

const TABLE_BYTES = 2 ** 16;

const scratch = scratchSpace(2 ** 24);

/** The result is scratch space, which the next call overwrites. */
export function snappyDecompress(input: Uint8Array): Uint8Array {
  const [size] = readSize(input);
  checkBlockSize(size);
  const { kernels, buffer, addresses } = scratch(input.length, size);
  const copy = new Uint8Array(buffer, 0, input.length);
  copy.set(input);
  unsnappy(kernels, copy, addresses[1], size);
  return new Uint8Array(buffer, addresses[1], size);
}

/** `input` is in the kernels' memory, and must give `size` bytes. */
export function unsnappy(kernels: Kernels, input: Uint8Array, output: number, size: number): void {
  const [stated, start] = readSize(input);
  const at = input.byteOffset;
  if (stated !== size || !kernels.unsnappy(at + start, at + input.length, output, output + size))
    throw new Error("bad Snappy data");
}

/** The result is scratch space, which the next call overwrites. */
export function snappyCompress(input: Uint8Array): Uint8Array {
  const { length } = input;
  const { kernels, buffer, addresses } = scratch(length, TABLE_BYTES, length + length / 6 + 40);
  const [, table, output] = addresses;
  const bytes = new Uint8Array(buffer);
  bytes.set(input);
  let [at, rest] = [output, length];
  for (; rest > 127; rest >>>= 7) bytes[at++] = rest | 128;
  bytes[at++] = rest;
  return bytes.subarray(output, kernels.snappy(0, length, at, table));
}

function readSize(input: Uint8Array): [size: number, next: number] {
  let [size, read] = [0, 0];
  do size += (input[read] & 127) * 128 ** read;
  while (input[read++] > 127 && read < 5);
  return [size, read];
}
