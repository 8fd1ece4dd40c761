import { readFromDisk } from "./local/files.js";
import type { InputFile } from "./store.js";

/** Fills `target` with the bytes from `start` on, or throws if the file is no longer that version. */
export function readRange(file: InputFile, start: number, target: Uint8Array): void {
  const { content } = file;
  if (typeof content !== "string") target.set(content.subarray(start, start + target.length));
  else readFromDisk(file, start, target);
}
