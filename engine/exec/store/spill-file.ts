import { randomUUID } from "node:crypto";
import { close, closeSync, openSync, readSync, unlinkSync, writeSync } from "node:fs";
import { join } from "node:path";
import { ExecutionError, quote } from "../../errors.js";

/**
 * A file that every thread can append to and read. The first to write opens it, and the last to let
 * go closes it. It has no name once it is open, so nothing can leave it behind.
 */
export interface SpillFile {
  readonly directory: string;
  readonly state: BigInt64Array;
}

/** The cells of `state`. The descriptor is held plus one, so that 0 is none. */
const [USERS, DESCRIPTOR, SIZE] = [0, 1, 2];

/** The caller is its first user. */
export function newSpillFile(directory: string): SpillFile {
  const state = new BigInt64Array(new SharedArrayBuffer(24));
  state[USERS] = 1n;
  return { directory, state };
}

export function releaseSpillFile({ state }: SpillFile): void {
  if (Atomics.sub(state, USERS, 1n) !== 1n) return;
  const held = Number(Atomics.exchange(state, DESCRIPTOR, 0n));
  // The system takes a while to free a large file. Nothing in it is wanted, so an error does not matter.
  if (held > 0) close(held - 1, () => {});
}

/** Returns where the bytes start. */
export function append(file: SpillFile, bytes: Uint8Array): number {
  const position = Number(Atomics.add(file.state, SIZE, BigInt(bytes.length)));
  transfer(file, writeSync, bytes, position);
  return position;
}

export function readAt(file: SpillFile, position: number, length: number): Uint8Array {
  const bytes = new Uint8Array(length);
  transfer(file, readSync, bytes, position);
  return bytes;
}

function transfer(
  file: SpillFile,
  move: (
    descriptor: number,
    bytes: Uint8Array,
    at: number,
    length: number,
    position: number,
  ) => number,
  bytes: Uint8Array,
  position: number,
): void {
  // Without this, a late write could reach another file that has been given the same descriptor.
  if (!retain(file)) throw new ExecutionError("The query has ended.");
  try {
    const descriptor = descriptorOf(file);
    for (let at = 0, moved; at < bytes.length; at += moved) {
      moved = move(descriptor, bytes, at, Math.min(bytes.length - at, 2 ** 30), position + at);
      if (moved === 0) throw new Error("the file ends too soon");
    }
  } catch (cause) {
    throw new ExecutionError(
      `The query does not fit in its memoryLimit, and cannot spill to ${quote(file.directory)}: ${(cause as Error).message}. Set spillDirectory to a folder with room, or raise memoryLimit.`,
      { cause },
    );
  } finally {
    releaseSpillFile(file);
  }
}

function retain({ state }: SpillFile): boolean {
  for (let users; (users = Atomics.load(state, USERS)) > 0n;) {
    if (Atomics.compareExchange(state, USERS, users, users + 1n) === users) return true;
  }
  return false;
}

function descriptorOf({ directory, state }: SpillFile): number {
  if (Atomics.load(state, DESCRIPTOR) === 0n) {
    const path = join(directory, `fusebook-${randomUUID()}.spill`);
    const opened = openSync(path, "wx+", 0o600);
    if (Atomics.compareExchange(state, DESCRIPTOR, 0n, BigInt(opened + 1)) !== 0n)
      closeSync(opened);
    unlinkSync(path);
  }
  return Number(Atomics.load(state, DESCRIPTOR)) - 1;
}
