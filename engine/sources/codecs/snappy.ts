import { checkBlockSize } from "../limits.js";
import { load } from "../load.js";
import { instantiate } from "../wasm.js";

interface Exports {
  decompress(input: number, inputEnd: number, output: number, outputEnd: number): number;
}

const MODULE = new URL("snappy.wasm", import.meta.url);
const SLACK = 64;
/** The memory that is kept between calls. A larger block gets memory of its own. */
const KEPT_BYTES = 2 ** 24;
let kept: { buffer: ArrayBuffer; exports?: Exports } | undefined;

/** The result may be scratch space that the next call overwrites. */
export function snappyDecompress(input: Uint8Array): Uint8Array {
  let [size, read] = [0, 0];
  do size += (input[read] & 127) * 128 ** read;
  while (input[read++] > 127 && read < 5);
  checkBlockSize(size);
  const start = input.length + SLACK;
  const needed = start + size + SLACK;
  const { buffer, exports } =
    needed > KEPT_BYTES
      ? instantiate<Exports>(MODULE, needed)
      : (kept ??= instantiate<Exports>(MODULE, KEPT_BYTES));
  const output = new Uint8Array(buffer, start, size);
  if (exports) {
    new Uint8Array(buffer).set(input);
    if (!exports.decompress(read, input.length, start, start + size))
      throw new Error("bad Snappy data");
  } else {
    load<typeof import("hyparquet/src/snappy.js")>("hyparquet/src/snappy.js").snappyUncompress(
      input,
      output,
    );
  }
  return output;
}
