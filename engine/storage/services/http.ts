import type { IncomingHttpHeaders, IncomingMessage } from "node:http";
import type { ConfigOf } from "../options.js";
import type { ByteRange } from "../store.js";
import { Download } from "./download.js";
import {
  answered,
  CHANGED,
  contentRange,
  open,
  rangeBody,
  rangeHeader,
  readAll,
  withRetries,
} from "./request.js";
import type { ObjectInfo, Service } from "./service.js";

const REDIRECTS = new Set([301, 302, 303, 307, 308]);
const MOST_REDIRECTS = 10;
/** Starts the tag of a file that was downloaded whole. */
const WHOLE = "whole ";
/** A time of change names one version only once its second is well past. */
const SETTLED_MS = 2000;

/** Any web server. One that serves no ranges of a file has the whole of it downloaded. */
export class HttpService implements Service {
  private readonly latest = new Map<string, { download: Download; etag: string | undefined }>();
  private looks = 0;

  constructor(private readonly config: ConfigOf<"http">) {}

  /** It asks for the first byte, since a signed URL, like many servers, refuses HEAD. */
  stat(key: string, signal: AbortSignal): Promise<ObjectInfo | undefined> {
    return withRetries(this.config, signal, async () => {
      const { download: known, etag } = this.latest.get(key) ?? {};
      const ifChanged = known?.isKept() && etag ? { "if-none-match": etag } : undefined;
      let response = await this.get(key, { range: "bytes=0-0", ...ifChanged }, signal);
      const { statusCode: status, headers } = response;
      if (status !== 200) response.resume();
      if (status === 404 || status === 410) return undefined;
      if (status === 304 && known) return { key, size: known.size, tag: WHOLE + known.hash };
      const { size } = contentRange(headers);
      if (status === 206 && size >= 0 && !isEncoded(headers))
        return { key, size, tag: this.tagOf(headers) };
      // An empty file has no first byte, and a range of an encoded one cannot be decoded.
      if (status === 206 || status === 416) response = await this.get(key, {}, signal);
      const download = await Download.of(succeeded(response));
      this.latest.set(key, { download, etag: response.headers.etag });
      return { key, size: download.size, tag: WHOLE + download.hash };
    });
  }

  async read(object: ObjectInfo, range: ByteRange, signal: AbortSignal): Promise<Uint8Array> {
    const { key, size, tag } = object;
    if (tag.startsWith(WHOLE)) {
      const hash = tag.slice(WHOLE.length);
      if (!Download.find(hash)) await this.stat(key, signal);
      const download = Download.find(hash);
      if (!download) throw new Error(CHANGED);
      return download.read(range);
    }
    return withRetries(this.config, signal, async () => {
      const response = await this.get(key, { range: rangeHeader(range) }, signal);
      const isGone = [404, 410, 416].includes(response.statusCode ?? 0);
      if (isGone || validatorOf(succeeded(response).headers) !== tag.split("\n")[0]) {
        response.destroy();
        throw new Error(CHANGED);
      }
      if (!isEncoded(response.headers)) return rangeBody(await readAll(response), range, size);
      response.destroy();
      throw new Error("the server compressed a range of it, after sending another as it is");
    });
  }

  /** Where the server cannot tell versions apart, no two looks share what was fetched. */
  private tagOf(headers: IncomingHttpHeaders): string {
    const age = Date.parse(headers.date ?? "") - Date.parse(headers["last-modified"] ?? "");
    const isExact = headers.etag?.startsWith('"') || age > SETTLED_MS;
    return validatorOf(headers) + (isExact ? "" : `\n${this.looks++}`);
  }

  /** Follows redirects. The user's headers go only to the origin that they were given for. */
  private async get(
    key: string,
    own: Record<string, string>,
    signal: AbortSignal,
  ): Promise<IncomingMessage> {
    const { origin, query } = this.config;
    let url = new URL(`${origin}/${key}${query}`);
    let given = this.config.headers;
    for (let count = 0; count <= MOST_REDIRECTS; count++) {
      const headers = { accept: "*/*", ...given, "accept-encoding": "identity", ...own };
      const request = { method: "GET", origin: url.origin, path: url.pathname + url.search };
      const response = await open({ ...request, headers }, this.config, signal);
      const { location } = response.headers;
      if (!location || !REDIRECTS.has(response.statusCode ?? 0)) return response;
      response.resume();
      const next = URL.canParse(location, url.href) ? new URL(location, url) : undefined;
      if (!next || (next.protocol !== "https:" && next.protocol !== url.protocol))
        throw new Error("it redirects to an address that is not HTTPS");
      if (next.origin !== origin) given = {};
      url = next;
    }
    throw new Error(`it redirects more than ${MOST_REDIRECTS} times`);
  }
}

function succeeded(response: IncomingMessage): IncomingMessage {
  const status = response.statusCode ?? 0;
  if (status === 200 || status === 206) return response;
  response.resume();
  const advice = ". To send credentials, register an Http store with headers";
  throw new Error(answered(status) + (status === 401 || status === 403 ? advice : ""));
}

function isEncoded(headers: IncomingHttpHeaders): boolean {
  return !/^(identity)?$/i.test(headers["content-encoding"] ?? "");
}

function validatorOf(headers: IncomingHttpHeaders): string {
  return `by ${headers.etag ?? headers["last-modified"] ?? "size"}`;
}
