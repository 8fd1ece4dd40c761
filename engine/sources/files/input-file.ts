import { quote } from "../../errors.js";
import { readRange } from "../../storage/read.js";
import type { InputFile } from "../../storage/store.js";

// What the formats read through. It is the same for a disk, a network and memory.

export type { InputFile };

export function memoryFile(bytes: Uint8Array, label = "<bytes>"): InputFile {
  return { label, content: bytes, size: bytes.length, version: "" };
}

/** Fills `target` with the bytes from `start` on. */
export function readInto(file: InputFile, start: number, target: Uint8Array): void {
  checkRange(file, start, target.length);
  readRange(file, start, target);
}

/** Exactly `length` bytes, in a buffer of their own. */
export function readBytes(file: InputFile, start: number, length: number): Buffer {
  checkRange(file, start, length);
  const bytes = Buffer.allocUnsafeSlow(length);
  readInto(file, start, bytes);
  return bytes;
}

/** Like `readBytes`, but stops at the end of the file. */
export function readUpTo(file: InputFile, start: number, length: number): Buffer {
  return readBytes(file, start, Math.min(length, file.size - start));
}

function checkRange({ size }: InputFile, start: number, length: number): void {
  if (start >= 0 && length >= 0 && start + length <= size) return;
  throw new RangeError("it ends before its data does");
}

/** A value from a file, cut short and made safe to print. */
export function excerpt(text: string): string {
  return quote(text.length > 80 ? `${text.slice(0, 80)}…` : text);
}

export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}
