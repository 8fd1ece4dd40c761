import type { ServiceConfig } from "../options.js";
import type { ObjectInfo } from "../services/service.js";
import type { ByteRange } from "../store.js";

// One thread holds all connections, credentials and fetched bytes. The others reach it over one
// broadcast channel, whose name is plain data, and can block on its answer.

export interface Operations {
  connect(config: ServiceConfig): void;
  stat(key: string): ObjectInfo | undefined;
  /** The objects whose keys start with `prefix`; with `isProbe`, only the first few. */
  list(prefix: string, isProbe: boolean): ObjectInfo[];
  /** Copies the start of the range into `window`, which is shared memory. */
  read(object: ObjectInfo, range: ByteRange, window: Uint8Array): void;
  fetch(object: ObjectInfo, ranges: readonly ByteRange[]): void;
  /** Sends the next part. The last one makes the object visible. */
  upload(upload: string, key: string, bytes: Uint8Array, isLast: boolean): void;
  abortUpload(upload: string): void;
  remove(key: string): void;
}

export type Operation = keyof Operations;

export interface Call {
  readonly kind: "call";
  readonly id: string;
  readonly service: number;
  readonly operation: Operation;
  readonly args: readonly unknown[];
  /** Set to 1 once the reply has been posted, if the caller blocks. */
  readonly done?: Int32Array;
}

export interface Reply {
  readonly kind: "reply";
  readonly id: string;
  readonly result?: unknown;
  /** Why it failed, as a phrase that has no secret in it. */
  readonly failure?: string;
}

export type Message = Call | Reply | { readonly kind: "cancel"; readonly id: string };

export interface ThreadSetup {
  readonly channel: string;
  readonly ready: Int32Array;
}
