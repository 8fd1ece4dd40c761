import {
  closeSync,
  fstatSync,
  openSync,
  readFileSync,
  readSync,
  type Stats,
  statSync,
} from "node:fs";
import { ExecutionError, PlanError } from "../../errors.js";
import type { InputFile } from "../store.js";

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

export function diskFile(path: string, label: string): InputFile {
  try {
    const stats = statSync(path);
    if (!stats.isFIFO())
      return { label, content: path, size: stats.size, version: versionOf(stats) };
    // A pipe can be read only once, and only from its start.
    const content = readFileSync(path);
    return { label, content, size: content.length, version: "" };
  } catch (cause) {
    throw new PlanError(`Cannot read ${label}: ${systemReason(cause)}.`, { cause });
  }
}

function versionOf({ ino, size, mtimeMs }: Stats): string {
  return `${ino} ${size} ${mtimeMs}`;
}

/** No handle stays open, so none can leak. */
export function readFromDisk(file: InputFile, start: number, target: Uint8Array): void {
  let handle: number | undefined;
  try {
    handle = openSync(file.content as string, "r");
    if (versionOf(fstatSync(handle)) !== file.version)
      throw new Error("it changed during the query");
    for (let at = 0; at < target.length;) {
      const count = readSync(handle, target, at, target.length - at, start + at);
      if (count === 0) throw new Error("it shrank during the query");
      at += count;
    }
  } catch (cause) {
    throw new ExecutionError(`Cannot read ${file.label}: ${systemReason(cause)}.`, { cause });
  } finally {
    if (handle !== undefined) closeSync(handle);
  }
}
