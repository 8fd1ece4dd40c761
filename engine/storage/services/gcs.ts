import type { ConfigOf } from "../options.js";
import type { ByteRange } from "../store.js";
import {
  type Action,
  bodyHeaders,
  encode,
  exchange,
  isAnswer,
  parseEndpoint,
  queryString,
  refusal,
} from "./cloud.js";
import { type GcsSettings, gcsSettings } from "./gcs-settings.js";
import { CHANGED, rangeBody, rangeHeader, type Response, withRetries } from "./request.js";
import type { ObjectInfo, Page, Service, Upload } from "./service.js";

interface Resource {
  readonly name: string;
  readonly size: string;
  readonly generation: string;
}

/** The status of an upload that has more to come. */
const INCOMPLETE = 308;

/** Google Cloud Storage's JSON API. */
export class GcsService implements Service {
  private readonly authorize: GcsSettings["authorize"];
  private readonly origin: string;
  private readonly objects: string;
  private readonly uploads: string;

  constructor(private readonly config: ConfigOf<"gcs">) {
    const { endpoint, authorize } = gcsSettings(config);
    const { origin, path } = parseEndpoint(endpoint, config.allowHttp ?? !authorize);
    const objects = `/storage/v1/b/${encode(config.bucket)}/o`;
    this.authorize = authorize;
    this.origin = origin;
    this.objects = path + objects;
    this.uploads = `${path}/upload${objects}`;
  }

  async stat(key: string, signal: AbortSignal): Promise<ObjectInfo | undefined> {
    const action = { method: "GET", key, allows: [404] };
    const { status, body } = await this.send(this.objects, action, signal);
    return status === 404 ? undefined : infoOf(JSON.parse(body.toString()));
  }

  async read(object: ObjectInfo, range: ByteRange, signal: AbortSignal): Promise<Uint8Array> {
    const { key, size, tag } = object;
    // To a client that does not take gzip, an object that is stored so is sent unpacked and whole.
    const headers = { range: rangeHeader(range), "accept-encoding": "gzip" };
    const query = { alt: "media", ifGenerationMatch: tag };
    const action = { method: "GET", key, query, headers, allows: [404, 412, 416] };
    const response = await this.send(this.objects, action, signal);
    if (response.status > 400) throw new Error(CHANGED);
    return rangeBody(response, range, size);
  }

  async list(
    prefix: string,
    page: string | undefined,
    most: number,
    signal: AbortSignal,
  ): Promise<Page> {
    const fields = "items(name,size,generation),nextPageToken";
    const query = { prefix, pageToken: page, maxResults: String(most), fields };
    const { body } = await this.send(this.objects, { method: "GET", query }, signal);
    const result: { items?: Resource[]; nextPageToken?: string } = JSON.parse(body.toString());
    return { objects: result.items?.map(infoOf) ?? [], next: result.nextPageToken };
  }

  async remove(key: string, signal: AbortSignal): Promise<void> {
    await this.send(this.objects, { method: "DELETE", key, allows: [404] }, signal);
  }

  /** A resumable upload, whose parts must go one after another. */
  upload(name: string): Upload {
    let session: string | undefined;
    let sent = 0;
    let queue = Promise.resolve();
    const start = async (signal: AbortSignal): Promise<string> => {
      const query = { uploadType: "resumable", name };
      const headers = { "content-length": "0" };
      const response = await this.send(this.uploads, { method: "POST", query, headers }, signal);
      const { pathname, search } = new URL(response.headers.location ?? "", this.origin);
      return pathname + search;
    };
    const sendPart = async (bytes: Uint8Array, isLast: boolean, signal: AbortSignal) => {
      session ??= await start(signal);
      const end = sent + bytes.length;
      // The server may keep only some of a part, and says how much.
      do {
        const headers = { "content-range": `bytes ${sent}-${end - 1}/${isLast ? end : "*"}` };
        const body = bytes.subarray(bytes.length - (end - sent));
        const action = { method: "PUT", headers, body, allows: [INCOMPLETE] };
        const response = await this.send(session, action, signal);
        if (response.status !== INCOMPLETE) return;
        const kept = Number(/-(\d+)$/.exec(response.headers.range ?? "")?.[1] ?? -1) + 1;
        if (kept <= sent || (isLast && kept >= end)) throw new Error("the upload does not advance");
        sent = kept;
      } while (sent < end);
    };
    return {
      add: (bytes, signal) => (queue = queue.then(() => sendPart(bytes, false, signal))),
      finish: async (body, signal) => {
        if (session) return sendPart(body, true, signal);
        const query = { uploadType: "media", name };
        await this.send(this.uploads, { method: "POST", query, body }, signal);
      },
      abort: async (signal) => {
        await queue.catch(() => {});
        if (session) await this.send(session, { method: "DELETE", allows: [499] }, signal);
      },
    };
  }

  private send(base: string, action: Action, signal: AbortSignal): Promise<Response> {
    const { method, key, query, body } = action;
    const path = base + (key === undefined ? "" : `/${encode(key)}`) + queryString(query);
    return withRetries(this.config, signal, async () => {
      const authorization = await this.authorize?.();
      const headers = {
        ...action.headers,
        ...bodyHeaders(body),
        ...(authorization && { authorization }),
      };
      const request = { method, origin: this.origin, path, headers, body };
      const response = await exchange(request, this.config, signal);
      if (isAnswer(response, action)) return response;
      const reason = /"reason":\s*"(\w+)"/.exec(response.body.toString())?.[1];
      const advice = authorization ? undefined : "GOOGLE_APPLICATION_CREDENTIALS";
      throw refusal(response.status, reason, advice);
    });
  }
}

function infoOf({ name, size, generation }: Resource): ObjectInfo {
  return { key: name, size: Number(size), tag: String(generation) };
}
