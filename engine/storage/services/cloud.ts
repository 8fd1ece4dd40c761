import { createRequire } from "node:module";
import { join } from "node:path";
import type { CloudOptions } from "../options.js";
import { answered, open, readAll, type Request, type Response } from "./request.js";

// What the three clouds' services share.

export type Query = Readonly<Record<string, string | undefined>>;

/** One request to a bucket, before it is addressed and signed. */
export interface Action {
  readonly method: string;
  readonly key?: string;
  readonly query?: Query;
  readonly headers?: Readonly<Record<string, string>>;
  readonly body?: Uint8Array;
  /** The statuses that are answers and not failures, besides those of success. */
  readonly allows?: readonly number[];
}

/** No redirect is followed, so credentials reach only the endpoint. */
export async function exchange(
  request: Request,
  options: CloudOptions,
  signal: AbortSignal,
): Promise<Response> {
  return readAll(await open(request, options, signal));
}

export function bodyHeaders(body: Uint8Array | undefined): Record<string, string> {
  if (!body) return {};
  return { "content-length": String(body.length), "content-type": "application/octet-stream" };
}

export function isAnswer({ status }: Response, { allows }: Pick<Action, "allows">): boolean {
  return (status >= 200 && status < 300) || allows?.includes(status) === true;
}

/** `howToSignIn` is given if the request had no credentials. */
export function refusal(status: number, code: string | undefined, howToSignIn?: string): Error {
  const advice =
    howToSignIn && [401, 403].includes(status)
      ? `, to a request without credentials. Set ${howToSignIn}, or register a store that has them`
      : "";
  return new Error(answered(status, code) + advice);
}

/** Encodes all but RFC 3986's unreserved characters, as signatures require. */
export function encode(text: string): string {
  const escape = (char: string): string => `%${char.charCodeAt(0).toString(16).toUpperCase()}`;
  return encodeURIComponent(text).replace(/[!'()*]/g, escape);
}

export function encodeKey(key: string): string {
  return key.split("/").map(encode).join("/");
}

export function queryString(query: Query = {}): string {
  const pairs = Object.entries(query).flatMap(([name, value]) =>
    value === undefined ? [] : [`${name}=${encode(value)}`],
  );
  return pairs.length > 0 ? `?${pairs.join("&")}` : "";
}

/** An endpoint's origin, and its path without a last slash. */
export function parseEndpoint(text: string, allowHttp = false): { origin: string; path: string } {
  if (!/^https?:\/\//i.test(text) || !URL.canParse(text))
    throw new Error("its endpoint is not a URL that starts with https:// or http://");
  const { origin, hostname, pathname, protocol } = new URL(text);
  if (protocol === "http:" && !allowHttp && !/^(localhost|127(\.\d+){3}|\[::1\])$/.test(hostname))
    throw new Error(`its endpoint ${origin} is not HTTPS. To allow that, set allowHttp`);
  return { origin, path: pathname.replace(/\/$/, "") };
}

/** Quotes come and go between a listing and a header. */
export function bareTag(etag: string | undefined): string {
  return (etag ?? "").replace(/^W\/|"/g, "");
}

/** A package that is not installed with Fusebook. It may also be in the current folder's project. */
export function loadOptional<Module>(name: string, purpose: string): Module {
  for (const from of [import.meta.url, join(process.cwd(), "index.js")]) {
    const require = createRequire(from);
    try {
      require.resolve(name);
    } catch {
      continue;
    }
    return require(name) as Module;
  }
  throw new Error(
    `${purpose} needs the package ${name}. Run npm install ${name}; or, for public data, register the store with anonymous: true`,
  );
}

/** Runs a library's search for credentials. Only the first line of its error is passed on. */
export async function signingIn<Result>(search: () => Promise<Result>): Promise<Result> {
  try {
    return await search();
  } catch (error) {
    const [reason] = (error as Error).message.split("\n");
    throw new Error(`its credentials could not be had (${reason})`, { cause: error });
  }
}

const RENEWED_EARLY_MS = 300_000;

/** Keeps what `fetch` gives until shortly before it expires. */
export function renewing<Value>(
  fetch: () => Promise<Value>,
  expiryOf: (value: Value) => number,
): () => Promise<Value> {
  let current: Promise<Value> | undefined;
  let renewAt = 0;
  return () => {
    if (current && Date.now() < renewAt) return current;
    renewAt = Infinity;
    current = signingIn(fetch);
    current.then(
      (value) => (renewAt = Math.max(expiryOf(value) - RENEWED_EARLY_MS, Date.now() + 1000)),
      () => (renewAt = 0),
    );
    return current;
  };
}
