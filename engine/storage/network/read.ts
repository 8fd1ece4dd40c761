import { ExecutionError } from "../../errors.js";
import type { ByteRange, InputFile, RemoteHandle } from "../store.js";
import { call, callSync } from "./client.js";

const WINDOW_BYTES = 2 ** 22;

/** Taken while in use, so that a read which Stop broke into cannot fill a later one's. */
let spareWindow: Uint8Array | undefined;
const cursors = new Map<string, { end: number }>();

export function readFromNetwork(file: InputFile, start: number, target: Uint8Array): void {
  const remote = file.remote as RemoteHandle;
  const object = { key: remote.key, tag: remote.tag, size: file.size };
  const window = spareWindow ?? new Uint8Array(new SharedArrayBuffer(WINDOW_BYTES));
  spareWindow = undefined;
  try {
    for (let at = 0; at < target.length; at += WINDOW_BYTES) {
      const length = target.length - at;
      callSync(remote, "read", object, { start: start + at, length }, window);
      target.set(window.subarray(0, length), at);
    }
  } catch (error) {
    throw new ExecutionError(`Cannot read ${file.label}: ${(error as Error).message}.`);
  }
  spareWindow = window;
  const cursor = cursors.get(file.label);
  if (cursor) cursor.end = Math.max(cursor.end, start + target.length);
}

export function fetchRanges(
  { remote, size }: InputFile,
  ranges: readonly ByteRange[],
  signal: AbortSignal | undefined,
): Promise<void> {
  const { key, tag } = remote as RemoteHandle;
  const plain = ranges.map(({ start, length }) => ({ start, length }));
  return call(remote as RemoteHandle, signal, "fetch", { key, tag, size }, plain).catch(() => {});
}

export function followReads({ label }: InputFile, signal: AbortSignal): { readonly end: number } {
  const cursor = { end: 0 };
  cursors.set(label, cursor);
  signal.addEventListener("abort", () => cursors.get(label) === cursor && cursors.delete(label));
  return cursor;
}
