import { Decompress } from "fzstd";
import type { InputFile } from "../files/input-file.js";
import { decodeInSteps } from "./steps.js";

/** The WebAssembly library that reads Parquet's pages takes only whole frames, which here are whole files. */
export function decompress(file: InputFile): Iterable<Uint8Array> {
  return decodeInSteps(file, 0, file.size, (take) => new Decompress(take));
}
