import { randomUUID } from "node:crypto";
import { closeSync, openSync, readSync, unlinkSync, writeSync } from "node:fs";
import { join } from "node:path";
import { deserialize, serialize } from "node:v8";
import { type Batch, totalByteSize } from "../../columns/column.js";
import { receive, shipAlone } from "../../columns/shipping.js";
import { splitBatch } from "../../columns/take.js";
import { ExecutionError, quote } from "../../errors.js";
import type { OperatorContext } from "../context.js";

/** Where one batch lies in the file. */
interface Extent {
  readonly position: number;
  readonly length: number;
}

export type Run = Extent[];

/** This many runs are merged at once. */
export const FAN_IN = 32;

/** An operator spills at half of what it could hold, since finishing its work takes a copy. */
export function mustSpill(bytes: number, { spillDirectory, memory }: OperatorContext): boolean {
  return spillDirectory !== null && bytes > memory.available() / 2;
}

/** An operator's batches on disk. The file has no name once it is open, so nothing can leave it behind. */
export class SpillFile {
  private descriptor: number | undefined;
  private size = 0;
  /** Small enough that a merge can hold two batches of each run, and its copies of them. */
  private readonly batchBytes: number;

  constructor(private readonly context: OperatorContext) {
    this.batchBytes = context.memory.available() / (FAN_IN * 8);
    const path = join(context.spillDirectory as string, `fusebook-${randomUUID()}.spill`);
    this.guarded(() => {
      this.descriptor = openSync(path, "wx+", 0o600);
      unlinkSync(path);
    });
    // An interrupt in a notebook may unwind the query without running its `finally` blocks.
    context.signal.addEventListener("abort", this.close);
  }

  write(batch: Batch): Extent {
    const bytes = serialize(shipAlone(batch));
    const extent = { position: this.size, length: bytes.length };
    this.transfer(writeSync, bytes, extent);
    this.size += bytes.length;
    return extent;
  }

  /** Writes batches that will be merged with other runs. */
  async writeRun(batches: AsyncIterable<Batch> | Iterable<Batch>): Promise<Run> {
    const run: Run = [];
    for await (const batch of batches) {
      const rows = Math.floor((batch.length * this.batchBytes) / totalByteSize(batch.columns));
      for (const part of splitBatch(batch, Math.max(rows, 16))) run.push(this.write(part));
      await this.context.pause();
    }
    return run;
  }

  *read(run: Run): Generator<Batch, undefined> {
    for (const extent of run) {
      const bytes = Buffer.allocUnsafeSlow(extent.length);
      this.transfer(readSync, bytes, extent);
      yield* receive([deserialize(bytes)]);
    }
  }

  readonly close = (): void => {
    this.context.signal.removeEventListener("abort", this.close);
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  };

  private transfer(
    move: (file: number, bytes: Buffer, at: number, length: number, position: number) => number,
    bytes: Buffer,
    { position, length }: Extent,
  ): void {
    this.context.signal.throwIfAborted();
    this.guarded(() => {
      for (let at = 0, moved; at < length; at += moved) {
        moved = move(this.descriptor as number, bytes, at, length - at, position + at);
        if (moved === 0) throw new Error("the file ends too soon");
      }
    });
  }

  private guarded(action: () => void): void {
    try {
      action();
    } catch (cause) {
      throw new ExecutionError(
        `The query does not fit in its memoryLimit, and cannot spill to ${quote(this.context.spillDirectory as string)}: ${(cause as Error).message}. Set spillDirectory to a folder with room, or raise memoryLimit.`,
        { cause },
      );
    }
  }
}
