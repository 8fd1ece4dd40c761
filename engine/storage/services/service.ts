import type { ByteRange } from "../store.js";

export interface ObjectInfo {
  readonly key: string;
  readonly size: number;
  /** Changes when the object does. */
  readonly tag: string;
}

export interface Page {
  readonly objects: readonly ObjectInfo[];
  /** What to ask for the next page with, if there is one. */
  readonly next: string | undefined;
}

/** One kind of server's protocol. It runs on the network thread, and its errors hold no secrets. */
export interface Service {
  stat(key: string, signal: AbortSignal): Promise<ObjectInfo | undefined>;
  /** Fails if the object is no longer that version. */
  read(object: ObjectInfo, range: ByteRange, signal: AbortSignal): Promise<Uint8Array>;
  list?(prefix: string, page: string | undefined, most: number, signal: AbortSignal): Promise<Page>;
  upload?(key: string): Upload;
  remove?(key: string, signal: AbortSignal): Promise<void>;
}

/** An object that is written in parts, and is not seen before it is finished. */
export interface Upload {
  /** May be called again before it is done. The order of the calls is that of the parts. */
  add(bytes: Uint8Array, signal: AbortSignal): Promise<void>;
  /** Called once all parts are done, of which there may have been none. */
  finish(lastBytes: Uint8Array, signal: AbortSignal): Promise<void>;
  abort(signal: AbortSignal): Promise<void>;
}
