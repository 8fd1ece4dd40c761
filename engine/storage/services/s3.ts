import aws4 from "aws4";
import type { ConfigOf } from "../options.js";
import type { ByteRange } from "../store.js";
import {
  type Action,
  bareTag,
  bodyHeaders,
  encodeKey,
  exchange,
  isAnswer,
  parseEndpoint,
  queryString,
  refusal,
} from "./cloud.js";
import {
  answered,
  CHANGED,
  rangeBody,
  rangeHeader,
  type Response,
  Transient,
  withRetries,
} from "./request.js";
import { type Keys, type S3Settings, s3Settings } from "./s3-settings.js";
import type { ObjectInfo, Page, Service, Upload } from "./service.js";
import { expectXml, parseXml } from "./xml.js";

const REGION = /^[a-z\d-]+$/i;

/** Amazon S3's REST API, which many other services also speak. */
export class S3Service implements Service {
  private readonly settings: S3Settings;
  private region: string;

  constructor(private readonly config: ConfigOf<"s3">) {
    this.settings = s3Settings(config);
    this.region = this.settings.region;
    if (!REGION.test(this.region)) throw new Error("its region is not a name such as us-east-1");
  }

  async stat(key: string, signal: AbortSignal): Promise<ObjectInfo | undefined> {
    const { status, headers } = await this.send({ method: "HEAD", key, allows: [404] }, signal);
    if (status === 404) return undefined;
    return { key, size: Number(headers["content-length"]), tag: bareTag(headers.etag) };
  }

  async read(object: ObjectInfo, range: ByteRange, signal: AbortSignal): Promise<Uint8Array> {
    const { key, size, tag } = object;
    const headers = { range: rangeHeader(range) };
    const response = await this.send({ method: "GET", key, headers, allows: [404, 416] }, signal);
    if (response.status > 400 || bareTag(response.headers.etag) !== tag) throw new Error(CHANGED);
    return rangeBody(response, range, size);
  }

  async list(
    prefix: string,
    page: string | undefined,
    most: number,
    signal: AbortSignal,
  ): Promise<Page> {
    const query = {
      "list-type": "2",
      // XML cannot hold every character that a key can.
      "encoding-type": "url",
      "max-keys": String(most),
      "continuation-token": page,
      prefix,
    };
    const { body } = await this.send({ method: "GET", query }, signal);
    const result = expectXml(body, "ListBucketResult");
    const decode = (key = ""): string =>
      result.get("EncodingType") === "url" ? decodeURIComponent(key.replaceAll("+", " ")) : key;
    const objects = result.all("Contents").map((entry) => ({
      key: decode(entry.get("Key")),
      size: Number(entry.get("Size")),
      tag: bareTag(entry.get("ETag")),
    }));
    if (result.get("IsTruncated") !== "true") return { objects, next: undefined };
    const next = result.get("NextContinuationToken");
    if (!next) throw new Error("the server gave a part of the listing, and no way to the rest");
    return { objects, next };
  }

  async remove(key: string, signal: AbortSignal): Promise<void> {
    await this.send({ method: "DELETE", key, allows: [404] }, signal);
  }

  upload(key: string): Upload {
    const parts: Promise<string>[] = [];
    let started: Promise<string | undefined> | undefined;
    const start = async (): Promise<string | undefined> => {
      const action = { method: "POST", key, query: { uploads: "" }, body: new Uint8Array(0) };
      // It is never stopped half way, or there would be an upload that nobody could abort.
      const { body } = await this.send(action, new AbortController().signal);
      return expectXml(body, "InitiateMultipartUploadResult").get("UploadId");
    };
    const sendPart = async (number: number, body: Uint8Array, signal: AbortSignal) => {
      const query = { partNumber: String(number), uploadId: await (started ??= start()) };
      const { headers } = await this.send({ method: "PUT", key, query, body }, signal);
      return `<Part><PartNumber>${number}</PartNumber><ETag>"${bareTag(headers.etag)}"</ETag></Part>`;
    };
    const add: Upload["add"] = async (bytes, signal) => {
      parts.push(sendPart(parts.length + 1, bytes, signal));
      await parts.at(-1);
    };
    return {
      add,
      finish: async (bytes, signal) => {
        if (!started) return void (await this.send({ method: "PUT", key, body: bytes }, signal));
        await add(bytes, signal);
        const list = (await Promise.all(parts)).join("");
        const body = Buffer.from(`<CompleteMultipartUpload>${list}</CompleteMultipartUpload>`);
        await this.send({ method: "POST", key, query: { uploadId: await started }, body }, signal);
      },
      abort: async (signal) => {
        const uploadId = await started;
        await Promise.allSettled(parts);
        if (uploadId) await this.send({ method: "DELETE", key, query: { uploadId } }, signal);
      },
    };
  }

  private send(action: Action, signal: AbortSignal): Promise<Response> {
    return withRetries(this.config, signal, async () => {
      const [keys, asked] = [await this.settings.keys(), this.region];
      let response = await this.sendOnce(action, keys, signal);
      const region = String(response.headers["x-amz-bucket-region"] ?? asked);
      if (response.status >= 300 && region !== asked && REGION.test(region)) {
        this.region = region;
        response = await this.sendOnce(action, keys, signal);
      }
      // Completing an upload can fail after its status of 200 has been sent.
      const isAnswered = isAnswer(response, action);
      const error = !isAnswered || action.method === "POST" ? parseXml(response.body) : undefined;
      if (isAnswered && error?.name !== "Error") return response;
      const code = error?.get("Code");
      if (/^(RequestTimeout|InternalError|SlowDown)$/.test(code ?? ""))
        throw new Transient(answered(response.status, code));
      throw refusal(response.status, code, keys ? undefined : "AWS_PROFILE or AWS_ACCESS_KEY_ID");
    });
  }

  private sendOnce(action: Action, keys: Keys | undefined, signal: AbortSignal): Promise<Response> {
    const { method, key = "", body } = action;
    const { origin, path: base } = this.bucketUrl();
    const path = `${base}/${encodeKey(key)}${queryString(action.query)}`;
    let headers = { ...action.headers, ...bodyHeaders(body) };
    if (keys) {
      const { host } = new URL(origin);
      const request = { service: "s3", region: this.region, method, host, path, headers };
      headers = aws4.sign({ ...request, body: body as Buffer }, keys).headers as typeof headers;
    }
    return exchange({ method, origin, path, headers, body }, this.config, signal);
  }

  private bucketUrl(): { origin: string; path: string } {
    const { bucket } = this.config;
    const { endpoint, allowHttp } = this.settings;
    const host = `s3.${this.region}.amazonaws.com${this.region.startsWith("cn-") ? ".cn" : ""}`;
    // Amazon's certificate does not cover a bucket whose name has dots.
    if (!endpoint && /^[a-z\d-]+$/.test(bucket))
      return { origin: `https://${bucket}.${host}`, path: "" };
    const { origin, path } = parseEndpoint(endpoint ?? `https://${host}`, allowHttp);
    return { origin, path: `${path}/${encodeKey(bucket)}` };
  }
}
