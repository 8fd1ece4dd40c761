import * as http from "node:http";
import * as https from "node:https";
import { setTimeout as sleep } from "node:timers/promises";
import type { NetworkOptions } from "../options.js";
import type { ByteRange } from "../store.js";

export interface Request {
  readonly method: string;
  readonly origin: string;
  /** Encoded, with the query. It is sent as it is, since a key may have `..` or `//` in it. */
  readonly path: string;
  readonly headers: Readonly<Record<string, string>>;
  readonly body?: Uint8Array;
}

export interface Response {
  readonly status: number;
  readonly headers: http.IncomingHttpHeaders;
  readonly body: Buffer;
}

/** A failure that another try may not meet. */
export class Transient extends Error {
  constructor(
    message: string,
    readonly waitMs = 0,
  ) {
    super(message);
  }
}

export const CHANGED = "it changed during the query";

const BUSY = new Set([408, 429, 500, 502, 503, 504]);
const DROPPED = /^(ECONNRESET|ECONNABORTED|EPIPE|ETIMEDOUT|EAI_AGAIN|ERR_STREAM_PREMATURE_CLOSE)$/;
const REASONS: Readonly<Record<string, string>> = {
  ECONNREFUSED: "the server refused the connection",
  ENOTFOUND: "its host's name is not known",
  EAI_AGAIN: "its host's name could not be looked up",
};
const [FIRST_WAIT_MS, LONGEST_WAIT_MS] = [100, 30_000];

/** Runs `attempt` again after throttling or a lost connection, each time after a longer wait. */
export async function withRetries<Result>(
  { retries = 5 }: NetworkOptions,
  signal: AbortSignal,
  attempt: () => Promise<Result>,
): Promise<Result> {
  for (let tries = 1; ; tries++) {
    signal.throwIfAborted();
    try {
      return await attempt();
    } catch (error) {
      const { code = "", message } = error as NodeJS.ErrnoException;
      const reason = REASONS[code] ?? (DROPPED.test(code) ? "the connection was lost" : message);
      if (tries > retries || !(error instanceof Transient || DROPPED.test(code)))
        throw new Error(tries > 1 ? `${reason}, after ${tries} tries` : reason, { cause: error });
      const backoff = FIRST_WAIT_MS * 2 ** (tries - 1) * (0.5 + Math.random() / 2);
      const wait = Math.max(backoff, error instanceof Transient ? error.waitMs : 0);
      await sleep(Math.min(wait, LONGEST_WAIT_MS), undefined, { signal });
    }
  }
}

/** Sends one request, and gives the response with its body unread. */
export function open(
  { method, origin, path, headers, body }: Request,
  { timeoutMs = 30_000 }: NetworkOptions,
  signal: AbortSignal,
): Promise<http.IncomingMessage> {
  return new Promise((resolve, reject) => {
    let response: http.IncomingMessage | undefined;
    const all = { "user-agent": "fusebook", ...headers };
    const options = { method, path, headers: all, signal, timeout: timeoutMs };
    const request = (origin.startsWith("https:") ? https : http).request(origin, options);
    request.on("error", reject).on("timeout", () => {
      (response ?? request).destroy(new Transient(`the server was silent for ${timeoutMs} ms`));
    });
    request.on("response", (received) => {
      response = received;
      const status = received.statusCode ?? 0;
      if (!BUSY.has(status)) return resolve(received);
      received.resume();
      reject(new Transient(answered(status), retryAfterMs(received.headers["retry-after"])));
    });
    request.end(body);
  });
}

export async function readAll(message: http.IncomingMessage): Promise<Response> {
  const chunks: Buffer[] = [];
  for await (const chunk of message) chunks.push(chunk);
  const body = chunks.length === 1 ? chunks[0] : Buffer.concat(chunks);
  return { status: message.statusCode ?? 0, headers: message.headers, body };
}

/** Of the server's own words only a code is repeated, since the rest can echo a credential. */
export function answered(status: number, code?: string): string {
  const name = code && /^[\w.]{1,60}$/.test(code) ? code : http.STATUS_CODES[status];
  return `the server answered ${status}${name ? ` ${name}` : ""}`;
}

export function rangeHeader({ start, length }: ByteRange): string {
  return `bytes=${start}-${start + length - 1}`;
}

export function contentRange(headers: http.IncomingHttpHeaders): { start: number; size: number } {
  const [, start, size] = /^bytes (\d+)-\d+\/(\d+)$/.exec(headers["content-range"] ?? "") ?? [];
  return { start: Number(start), size: Number(size) };
}

/** The body of a response to a request for a range of an object of `size` bytes. */
export function rangeBody(response: Response, range: ByteRange, size: number): Uint8Array {
  const { status, headers, body } = response;
  const sent = status === 206 ? contentRange(headers) : { start: 0, size: body.length };
  if (sent.size !== size) throw new Error(CHANGED);
  const bytes = body.subarray(range.start - sent.start).subarray(0, range.length);
  if (sent.start <= range.start && bytes.length === range.length) return bytes;
  throw new Transient("the server sent another range than was asked for");
}

function retryAfterMs(header = ""): number {
  return /^\d+$/.test(header) ? Number(header) * 1000 : Date.parse(header) - Date.now() || 0;
}
