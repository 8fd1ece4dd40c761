import type { Batch } from "../columns/column.js";
import type { FileWriter } from "../storage/store.js";
import type { Chunk, Encoder } from "./encoder.js";

const FLUSH_BYTES = 2 ** 19;

/** One file being written. */
export class Output {
  private waiting: Uint8Array[] = [];
  private size = 0;

  constructor(
    private readonly file: FileWriter,
    private readonly encoder: Encoder,
  ) {}

  write(batch: Batch): Promise<void> {
    return this.add(this.encoder.write(batch));
  }

  async finish(): Promise<void> {
    await this.add(this.encoder.finish());
    await this.file.finish(this.takeWaiting());
  }

  private async add(chunks: Iterable<Chunk>): Promise<void> {
    for (const chunk of chunks) {
      const bytes = typeof chunk === "string" ? Buffer.from(chunk) : chunk;
      this.waiting.push(bytes);
      this.size += bytes.length;
      if (this.size >= FLUSH_BYTES) await this.file.append(this.takeWaiting());
    }
  }

  private takeWaiting(): Uint8Array {
    const bytes = this.waiting.length === 1 ? this.waiting[0] : Buffer.concat(this.waiting);
    [this.waiting, this.size] = [[], 0];
    return bytes;
  }
}
