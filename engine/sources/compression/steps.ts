import { type InputFile, readBytes } from "../files/input-file.js";

/** A streaming decoder, which gives its output to a callback. */
interface Decoder {
  push(input: Uint8Array, isLast: boolean): void;
}

const READ_BYTES = 2 ** 20;
/** Small, since a step can grow many thousandfold. */
const STEP_BYTES = 2 ** 13;

/** What a decoder makes of a range of a file. */
export function* decodeInSteps(
  file: InputFile,
  start: number,
  end: number,
  makeDecoder: (take: (output: Uint8Array) => void) => Decoder,
): Generator<Uint8Array> {
  const outputs: Uint8Array[] = [];
  const decoder = makeDecoder((output) => outputs.push(output));
  for (let at = start; at < end; at += READ_BYTES) {
    const input = readBytes(file, at, Math.min(READ_BYTES, end - at));
    for (let k = 0; k < input.length; k += STEP_BYTES) {
      const step = new Uint8Array(
        input.buffer,
        input.byteOffset + k,
        Math.min(STEP_BYTES, input.length - k),
      );
      decoder.push(step, at + k + STEP_BYTES >= end);
      yield* outputs.splice(0);
    }
  }
}
