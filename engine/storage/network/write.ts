import { randomUUID } from "node:crypto";
import { setMaxListeners } from "node:events";
import { ExecutionError, quote } from "../../errors.js";
import {
  type Draft,
  type FileWriter,
  foreignFile,
  PART,
  type RemoteHandle,
  type WritePlan,
} from "../store.js";
import { call, callSync, NetworkFailure } from "./client.js";

type Address = Pick<RemoteHandle, "channel" | "service">;

/** S3 wants 5 MiB at least, and Google a multiple of 256 KiB. */
const PART_BYTES = 2 ** 23;
/** Parts double in size after each this many, since S3 takes only 10,000. */
const PARTS_A_SIZE = 1000;
const PARTS_IN_FLIGHT = 4;

/** What a write leaves in a folder: `part-0` files, perhaps under partitions' folders. */
const OWN_FILE = new RegExp(`^([^/]*=[^/]*/)*(${PART}\\.[^/]*)?$`);

/**
 * Uploads every file but its last part, and sends the last parts only once `fill` has succeeded.
 * So a query that fails shows nothing, though a folder's files then appear one by one.
 */
export async function writeToNetwork(
  { connect, root, key }: { connect(): Address; root: string; key: string },
  { mode, signal }: WritePlan,
  fill: (draft: Draft) => Promise<void>,
): Promise<void> {
  let transfer: Transfer | undefined;
  // A notebook's Stop, like the end of the process, can skip the `finally` below.
  const abandon = (): void => transfer?.abandon();
  process.on("exit", abandon);
  signal?.addEventListener("abort", abandon);
  let isShowing = false;
  try {
    const address = connect();
    const old = mode === "folder" ? await call(address, signal, "list", key, false) : [];
    const foreign = old.find((object) => !OWN_FILE.test(object.key.slice(key.length)));
    if (foreign) throw new ExecutionError(foreignFile(root + foreign.key));
    const own = (transfer = new Transfer(address));
    await fill({ create: async (name) => own.create(key + name) });
    await own.settle();
    isShowing = mode !== "file";
    const written = await own.commit();
    for (const object of old)
      if (!written.has(object.key)) await call(address, signal, "remove", object.key);
  } catch (error) {
    signal?.throwIfAborted();
    if (!(error instanceof NetworkFailure)) throw error;
    const outcome = isShowing ? "Some of its files may be new" : "Nothing was replaced";
    throw new ExecutionError(`Cannot write ${quote(root + key)}: ${error.message}. ${outcome}.`);
  } finally {
    process.off("exit", abandon);
    signal?.removeEventListener("abort", abandon);
    await transfer?.close();
  }
}

interface Upload {
  readonly id: string;
  readonly key: string;
  readonly waiting: Uint8Array[];
  size: number;
  parts: number;
}

/** The uploads of one write. */
class Transfer {
  private readonly uploads = new Set<Upload>();
  private readonly inFlight: Promise<Uint8Array>[] = [];
  private readonly stop = new AbortController();

  constructor(private readonly address: Address) {
    setMaxListeners(0, this.stop.signal);
  }

  create(key: string): FileWriter {
    const upload: Upload = { id: randomUUID(), key, waiting: [], size: 0, parts: 0 };
    this.uploads.add(upload);
    const append = async (bytes: Uint8Array): Promise<void> => {
      upload.waiting.push(bytes);
      upload.size += bytes.length;
      // Something is always left for the last part.
      while (upload.size > partSize(upload)) await this.send(upload, false);
    };
    return { append, finish: append };
  }

  async settle(): Promise<void> {
    for (const sent of this.inFlight.splice(0)) await sent;
  }

  /** Makes the objects visible, and gives their keys. */
  async commit(): Promise<Set<string>> {
    const keys = new Set([...this.uploads].map(({ key }) => key));
    for (const upload of this.uploads) await this.send(upload, true);
    await this.settle();
    this.uploads.clear();
    return keys;
  }

  /** Has the store drop the parts of what was not committed. */
  async close(): Promise<void> {
    const aborts = this.unfinished().map((id) => call(this.address, undefined, "abortUpload", id));
    await Promise.all(aborts);
  }

  /** Like `close`, for when the event loop may not turn again. */
  abandon(): void {
    for (const id of this.unfinished()) callSync(this.address, "abortUpload", id);
  }

  private unfinished(): string[] {
    this.stop.abort();
    const started = [...this.uploads].filter(({ parts }) => parts > 0);
    this.uploads.clear();
    return started.map(({ id }) => id);
  }

  private async send(upload: Upload, isLast: boolean): Promise<void> {
    const size = isLast ? upload.size : partSize(upload);
    // Shared memory is slow to be collected, so a part takes over the buffer of one that is done.
    const spare = this.inFlight.length < PARTS_IN_FLIGHT ? undefined : await this.inFlight.shift();
    const buffer =
      spare && spare.length >= size ? spare : new Uint8Array(new SharedArrayBuffer(size));
    for (let at = 0; at < size;) {
      const chunk = upload.waiting.shift() as Uint8Array;
      const taken = chunk.subarray(0, size - at);
      if (taken.length < chunk.length) upload.waiting.unshift(chunk.subarray(taken.length));
      buffer.set(taken, at);
      at += taken.length;
    }
    upload.size -= size;
    upload.parts++;
    const args = [upload.id, upload.key, buffer.subarray(0, size), isLast] as const;
    const sent = call(this.address, this.stop.signal, "upload", ...args).then(() => buffer);
    // Its failure is met when its turn comes.
    sent.catch(() => {});
    this.inFlight.push(sent);
  }
}

function partSize({ parts }: Upload): number {
  return PART_BYTES * 2 ** Math.floor(parts / PARTS_A_SIZE);
}
