import { createHmac, randomBytes } from "node:crypto";
import type { ConfigOf } from "../options.js";
import type { ByteRange } from "../store.js";
import { type AzureSettings, azureSettings } from "./azure-settings.js";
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
import { CHANGED, rangeBody, rangeHeader, type Response, withRetries } from "./request.js";
import type { ObjectInfo, Page, Service, Upload } from "./service.js";
import { expectXml } from "./xml.js";

const API_VERSION = "2021-08-06";

/** The standard headers that a shared key's signature covers, in their order there. */
const SIGNED_HEADERS = [
  ...["content-encoding", "content-language", "content-length", "content-md5", "content-type"],
  ...["date", "if-modified-since", "if-match", "if-none-match", "if-unmodified-since", "range"],
];

/** Azure Blob Storage's REST API, which also serves the accounts of Data Lake Storage. */
export class AzureService implements Service {
  private readonly settings: AzureSettings;
  private readonly origin: string;
  private readonly container: string;

  constructor(private readonly config: ConfigOf<"azure">) {
    this.settings = azureSettings(config);
    const { origin, path } = parseEndpoint(this.settings.endpoint, config.allowHttp);
    this.origin = origin;
    this.container = `${path}/${encodeKey(config.bucket)}`;
  }

  async stat(key: string, signal: AbortSignal): Promise<ObjectInfo | undefined> {
    const { status, headers } = await this.send({ method: "HEAD", key, allows: [404] }, signal);
    // In a Data Lake account, a folder is a blob too.
    if (status === 404 || headers["x-ms-meta-hdi_isfolder"] === "true") return undefined;
    return { key, size: Number(headers["content-length"]), tag: bareTag(headers.etag) };
  }

  async read(object: ObjectInfo, range: ByteRange, signal: AbortSignal): Promise<Uint8Array> {
    const { key, size, tag } = object;
    const headers = { "x-ms-range": rangeHeader(range) };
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
      restype: "container",
      comp: "list",
      prefix: prefix || undefined,
      marker: page,
      maxresults: String(most),
    };
    const { body } = await this.send({ method: "GET", query }, signal);
    const result = expectXml(body, "EnumerationResults");
    const blobs = result.all("Blobs").flatMap((list) => list.all("Blob"));
    const objects = blobs.flatMap((blob) => {
      const [[name], [properties]] = [blob.all("Name"), blob.all("Properties")];
      if (properties.get("ResourceType") === "directory") return [];
      const key = name.attributes.Encoded === "true" ? decodeURIComponent(name.text) : name.text;
      return {
        key,
        size: Number(properties.get("Content-Length")),
        tag: bareTag(properties.get("Etag")),
      };
    });
    return { objects, next: result.get("NextMarker") };
  }

  async remove(key: string, signal: AbortSignal): Promise<void> {
    await this.send({ method: "DELETE", key, allows: [404] }, signal);
  }

  upload(key: string): Upload {
    const blocks: string[] = [];
    const add: Upload["add"] = async (body, signal) => {
      // Random, so that two writers of one blob cannot commit each other's blocks.
      const blockid = randomBytes(18).toString("base64");
      blocks.push(`<Latest>${blockid}</Latest>`);
      await this.send({ method: "PUT", key, query: { comp: "block", blockid }, body }, signal);
    };
    return {
      add,
      finish: async (bytes, signal) => {
        if (blocks.length === 0) {
          const headers = { "x-ms-blob-type": "BlockBlob" };
          return void (await this.send({ method: "PUT", key, headers, body: bytes }, signal));
        }
        await add(bytes, signal);
        const list = `<?xml version="1.0" encoding="utf-8"?><BlockList>${blocks.join("")}</BlockList>`;
        const query = { comp: "blocklist" };
        await this.send({ method: "PUT", key, query, body: Buffer.from(list) }, signal);
      },
      // Azure has no request for this. It drops blocks that were never committed after a week.
      abort: async () => {},
    };
  }

  private send(action: Action, signal: AbortSignal): Promise<Response> {
    const { method, key, body } = action;
    const { accessKey, sasToken, token } = this.settings;
    const resource = this.container + (key === undefined ? "" : `/${encodeKey(key)}`);
    const query = queryString(action.query);
    const path = resource + query + (sasToken ? `${query ? "&" : "?"}${sasToken}` : "");
    return withRetries(this.config, signal, async () => {
      const headers: Record<string, string> = {
        ...action.headers,
        ...bodyHeaders(body),
        "x-ms-date": new Date().toUTCString(),
        "x-ms-version": API_VERSION,
      };
      if (accessKey) headers.authorization = this.sharedKey(accessKey, action, resource, headers);
      if (token) headers.authorization = `Bearer ${await token()}`;
      const request = { method, origin: this.origin, path, headers, body };
      const response = await exchange(request, this.config, signal);
      if (isAnswer(response, action)) return response;
      const advice = accessKey || sasToken || token ? undefined : "AZURE_STORAGE_CONNECTION_STRING";
      throw refusal(response.status, response.headers["x-ms-error-code"] as string, advice);
    });
  }

  private sharedKey(
    accessKey: string,
    { method, query = {} }: Action,
    resource: string,
    headers: Readonly<Record<string, string>>,
  ): string {
    const { account } = this.settings;
    const lines = (values: Action["query"] & object, names: string[]): string[] =>
      names.sort().flatMap((name) => (values[name] === undefined ? [] : `${name}:${values[name]}`));
    const own = Object.keys(headers).filter((name) => name.startsWith("x-ms-"));
    const text = [
      method,
      // A length of 0 is signed as none.
      ...SIGNED_HEADERS.map((name) => (headers[name] ?? "").replace(/^0$/, "")),
      ...lines(headers, own),
      `/${account}${resource}`,
      ...lines(query, Object.keys(query)),
    ].join("\n");
    const signature = createHmac("sha256", Buffer.from(accessKey, "base64")).update(text);
    return `SharedKey ${account}:${signature.digest("base64")}`;
  }
}
