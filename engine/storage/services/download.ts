import { createHash, randomUUID } from "node:crypto";
import { type FileHandle, open, rm } from "node:fs/promises";
import type { IncomingMessage } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type Duplex, Writable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { createBrotliDecompress, createUnzip } from "node:zlib";
import { quote } from "../../errors.js";
import type { ByteRange } from "../store.js";

/** A download that nothing has read for this long is dropped. */
const KEPT_MS = 300_000;

const byHash = new Map<string, Download>();

/** A whole response, decoded, in a temporary file. That has no name, so it cannot be left behind. */
export class Download {
  private readonly expiry: NodeJS.Timeout;

  private constructor(
    private readonly handle: FileHandle,
    readonly size: number,
    readonly hash: string,
  ) {
    byHash.set(hash, this);
    this.expiry = setTimeout(() => (byHash.delete(hash), void handle.close()), KEPT_MS);
  }

  static async of(response: IncomingMessage): Promise<Download> {
    const path = join(tmpdir(), `fusebook-${randomUUID()}`);
    const handle = await open(path, "wx+", 0o600);
    const digest = createHash("sha256");
    let size = 0;
    const file = new Writable({
      write(chunk: Buffer, _, done) {
        digest.update(chunk);
        size += chunk.length;
        handle.appendFile(chunk).then(() => done(), done);
      },
    });
    try {
      await rm(path);
      await pipeline([response, ...decoders(response), file]);
    } catch (error) {
      response.destroy();
      await handle.close();
      throw error;
    }
    const hash = digest.digest("hex");
    const same = Download.find(hash);
    if (same) await handle.close();
    return same ?? new Download(handle, size, hash);
  }

  static find(hash: string): Download | undefined {
    byHash.get(hash)?.expiry.refresh();
    return byHash.get(hash);
  }

  isKept(): boolean {
    return Download.find(this.hash) !== undefined;
  }

  async read({ start, length }: ByteRange): Promise<Uint8Array> {
    return (await this.handle.read(Buffer.alloc(length), 0, length, start)).buffer;
  }
}

function decoders({ headers }: IncomingMessage): Duplex[] {
  const codings = headers["content-encoding"]?.toLowerCase().match(/[^\s,]+/g) ?? [];
  return codings.toReversed().flatMap((coding) => {
    if (coding === "br") return [createBrotliDecompress()];
    if (/^((x-)?gzip|deflate)$/.test(coding)) return [createUnzip()];
    // Some servers put the character set here.
    if (/^(identity|utf-?8)$/.test(coding)) return [];
    throw new Error(`the server sent it in the encoding ${quote(coding.slice(0, 20))}`);
  });
}
