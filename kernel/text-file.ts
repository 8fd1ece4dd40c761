import { randomUUID } from "node:crypto";
import * as fs from "node:fs";
import { basename, dirname, join } from "node:path";
import { reasonOf, UserError } from "./user-error.js";

/** The file's text, with any byte order mark, so that writing it back gives the same bytes. */
export function readText(path: string): string {
  return decodeText(readBytes(path), path);
}

export function readBytes(path: string): Buffer {
  try {
    return fs.readFileSync(path);
  } catch (error) {
    throw new UserError(`Cannot read ${path}: ${reasonOf(error)}.`);
  }
}

/** Refuses bytes that do not fit, since a replaced letter would change a query's answer. */
export function decodeText(bytes: Buffer, source: string, encoding = "utf-8"): string {
  try {
    return new TextDecoder(encoding, { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    throw new UserError(`${source} is not UTF-8 text. Save it as UTF-8 and try again.`);
  }
}

/** Replaces the file whole or not at all. It keeps its mode, and a link to it stays a link. */
export function writeText(path: string, text: string): void {
  try {
    const stats = statsOf(path);
    // A device such as /dev/stdout cannot be replaced.
    if (stats && !stats.isFile()) return fs.writeFileSync(path, text);
    fs.mkdirSync(dirname(path), { recursive: true });
    replace(stats ? fs.realpathSync(path) : path, text, stats?.mode);
  } catch (error) {
    throw new UserError(`Cannot write ${path}: ${reasonOf(error)}.`);
  }
}

function replace(path: string, text: string, mode: number | undefined): void {
  const draft = join(dirname(path), `.${basename(path)}.${randomUUID()}.tmp`);
  try {
    fs.writeFileSync(draft, text, { flush: true, mode });
    if (mode !== undefined) fs.chmodSync(draft, mode);
    fs.renameSync(draft, path);
  } finally {
    fs.rmSync(draft, { force: true });
  }
}

/** Undefined if there is no such file or folder, or it is out of reach. */
export function statsOf(path: string): fs.Stats | undefined {
  try {
    return fs.statSync(path);
  } catch {
    return undefined;
  }
}

/** Changes whenever the file does. */
export function fileStamp(path: string): string | undefined {
  const stats = statsOf(path);
  return stats && `${stats.mtimeMs} ${stats.size}`;
}
