import {
  closeSync,
  fstatSync,
  openSync,
  readFileSync,
  readSync,
  type Stats,
  statSync,
} from "node:fs";
import { ExecutionError, PlanError, quote } from "../../errors.js";

/** One version of a file, or bytes in memory. Plain data, so that a piece can carry it. */
export interface InputFile {
  /** For messages: the path as the user gave it, in quotes. */
  readonly label: string;
  /** An absolute path, or the content itself. */
  readonly content: string | Uint8Array;
  readonly size: number;
  /** Changes when the file does. */
  readonly version: string;
}

const REASONS: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file or folder",
  ENOTDIR: "a part of the path is not a folder",
  EISDIR: "it is a folder",
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  EROFS: "the file system is read-only",
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EFBIG: "the file is larger than the system allows",
};

/** Why a call to the file system failed, in words. */
export function systemReason(error: unknown): string {
  const { code, message } = error as NodeJS.ErrnoException;
  return REASONS[code ?? ""] ?? message;
}

export function memoryFile(bytes: Uint8Array, label = "<bytes>"): InputFile {
  return { label, content: bytes, size: bytes.length, version: "" };
}

export function diskFile(path: string, label: string): InputFile {
  try {
    const stats = statSync(path);
    // A pipe can be read only once, and only from its start.
    if (stats.isFIFO()) return memoryFile(readFileSync(path), label);
    return { label, content: path, size: stats.size, version: versionOf(stats) };
  } catch (cause) {
    throw new PlanError(`Cannot read ${label}: ${systemReason(cause)}.`, { cause });
  }
}

/** The file as it is now. */
export function currentVersion(file: InputFile): InputFile {
  return typeof file.content === "string" ? diskFile(file.content, file.label) : file;
}

function versionOf({ ino, size, mtimeMs }: Stats): string {
  return `${ino} ${size} ${mtimeMs}`;
}

/** Fills `target` with the bytes from `start` on. No handle stays open, so none can leak. */
export function readInto(file: InputFile, start: number, target: Uint8Array): void {
  const { content, label } = file;
  checkRange(file, start, target.length);
  if (typeof content !== "string")
    return target.set(content.subarray(start, start + target.length));
  let handle: number | undefined;
  try {
    handle = openSync(content, "r");
    if (versionOf(fstatSync(handle)) !== file.version)
      throw new Error("it changed during the query");
    for (let at = 0; at < target.length;) {
      const count = readSync(handle, target, at, target.length - at, start + at);
      if (count === 0) throw new Error("it shrank during the query");
      at += count;
    }
  } catch (cause) {
    throw new ExecutionError(`Cannot read ${label}: ${systemReason(cause)}.`, { cause });
  } finally {
    if (handle !== undefined) closeSync(handle);
  }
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
