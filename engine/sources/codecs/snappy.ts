import { scratchSpace } from "../../wasm/kernels.js";
import { checkBlockSize } from "../limits.js";

const scratch = scratchSpace(2 ** 24);

/** The result is scratch space, which the next call overwrites. */
export function snappyDecompress(input: Uint8Array): Uint8Array {
  let [size, read] = [0, 0];
  do size += (input[read] & 127) * 128 ** read;
  while (input[read++] > 127 && read < 5);
  checkBlockSize(size);
  const { kernels, buffer, addresses } = scratch(input.length, size || 0);
  const [, output] = addresses;
  new Uint8Array(buffer).set(input);
  if (!kernels.unsnappy(read, input.length, output, output + size))
    throw new Error("bad Snappy data");
  return new Uint8Array(buffer, output, size);
}
