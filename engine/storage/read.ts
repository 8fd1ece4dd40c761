import { load } from "./load.js";
import { readFromDisk } from "./local/files.js";
import type { ByteRange, InputFile } from "./store.js";

type Network = typeof import("./network/read.js");
let loaded: Network | undefined;
const network = (): Network => (loaded ??= load<Network>("./network/read.js"));

/** Fills `target` with the bytes from `start` on, or throws if the file is no longer that version. */
export function readRange(file: InputFile, start: number, target: Uint8Array): void {
  const { content } = file;
  if (typeof content !== "string") target.set(content.subarray(start, start + target.length));
  else if (file.remote) network().readFromNetwork(file, start, target);
  else readFromDisk(file, start, target);
}

/**
 * Fetches parts of a remote file, merged and side by side, so that reading them does not wait. It
 * never fails, since the read will; and it need not be awaited. It ends early if `signal` aborts.
 */
export async function prefetch(
  file: InputFile,
  ranges: readonly ByteRange[],
  signal?: AbortSignal,
): Promise<void> {
  if (file.remote && ranges.length > 0) await network().fetchRanges(file, ranges, signal);
}

/** Follows how far into a remote file this thread reads, until `signal` aborts. */
export function followReads(file: InputFile, signal: AbortSignal): { readonly end: number } {
  return network().followReads(file, signal);
}
