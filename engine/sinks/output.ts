import { isShared } from "../columns/allocation.js";
import type { FileWriter } from "../storage/store.js";
import { type Call, type Chunk, type Encoder, isPending, type Part } from "./encoder.js";

const FLUSH_BYTES = 2 ** 19;

/** One file being written. */
export class Output {
  private waiting: Uint8Array[] = [];
  private size = 0;

  constructor(
    private readonly file: FileWriter,
    readonly encoder: Encoder,
  ) {}

  async finish(): Promise<void> {
    await this.add(this.encoder.finish());
    await this.file.finish(this.takeWaiting());
  }

  async add(chunks: Iterable<Chunk>): Promise<void> {
    for (const chunk of chunks) {
      const bytes = typeof chunk === "string" ? Buffer.from(chunk) : chunk;
      this.waiting.push(bytes);
      this.size += bytes.length;
      if (this.size >= FLUSH_BYTES) await this.file.append(this.takeWaiting());
    }
  }

  private takeWaiting(): Uint8Array {
    // An HTTP client refuses shared memory.
    const isReady = this.waiting.length === 1 && !isShared(this.waiting[0]);
    const bytes = isReady ? this.waiting[0] : Buffer.concat(this.waiting);
    [this.waiting, this.size] = [[], 0];
    return bytes;
  }
}

/** Gives the calls' results in their order, and reads only a few calls ahead. */
export type MakeCalls = (calls: AsyncIterable<Call>) => AsyncIterable<unknown>;

/** Adds the parts to their files in order, however many are being encoded at once. */
export async function writeParts(
  parts: AsyncIterable<readonly [Output, Part]>,
  makeCalls: MakeCalls,
): Promise<void> {
  const queue: (readonly [Output, Part])[] = [];
  async function* calls(): AsyncGenerator<Call> {
    for await (const [output, part] of parts) {
      if (!isPending(part) && queue.length === 0) await output.add([part]);
      else queue.push([output, part]);
      if (isPending(part)) yield part.call;
    }
  }
  for await (const result of makeCalls(calls())) {
    do {
      const [[output, part]] = queue.splice(0, 1);
      await output.add(isPending(part) ? part.place(result as never) : [part]);
    } while (queue.length > 0 && !isPending(queue[0][1]));
  }
}
