import { validateHeaderName, validateHeaderValue } from "node:http";
import { resolve } from "node:path";
import { checkCount, checkOptions, checkString, isPlainObject } from "../arguments.js";
import { PlanError, quote } from "../errors.js";
import type { Mount } from "./locate.js";
import type {
  AmazonS3Options,
  GoogleCloudOptions,
  HttpOptions,
  MicrosoftAzureOptions,
} from "./options.js";

type OptionTypes = Readonly<Record<string, "string" | "boolean" | "number" | "object">>;

const NETWORK: OptionTypes = { retries: "number", timeoutMs: "number" };
const CLOUD: OptionTypes = {
  ...NETWORK,
  ...strings("endpoint"),
  allowHttp: "boolean",
  anonymous: "boolean",
  instanceCredentials: "boolean",
};

/** What `ctx.registerObjectStore` takes. Printing one shows none of its settings. */
export abstract class ObjectStore {
  readonly #mount: Mount;

  /** @internal */
  constructor(mount: Mount) {
    this.#mount = mount;
  }

  /** @internal */
  mount(): Mount {
    return this.#mount;
  }
}

/** A bucket of Amazon S3, or of a compatible service such as MinIO or R2. */
export class AmazonS3 extends ObjectStore {
  /** Serves the URLs that name this bucket. */
  constructor(bucketName: string, options?: AmazonS3Options) {
    const own = strings("region", "accessKeyId", "secretAccessKey", "sessionToken", "profile");
    const given = checked("AmazonS3", options, { ...own, ...CLOUD });
    checkTogether(given, ["accessKeyId", "secretAccessKey"]);
    super({ ...given, kind: "s3", bucket: checkString("A bucket's name", bucketName) });
  }
}

/** A bucket of Google Cloud Storage. */
export class GoogleCloud extends ObjectStore {
  /** Serves the URLs that name this bucket. */
  constructor(bucketName: string, options?: GoogleCloudOptions) {
    const own = strings("serviceAccountPath", "bearerToken");
    const given = checked("GoogleCloud", options, { ...own, ...CLOUD });
    super({ ...given, kind: "gcs", bucket: checkString("A bucket's name", bucketName) });
  }
}

/** A container of Azure Blob Storage or Data Lake Storage. */
export class MicrosoftAzure extends ObjectStore {
  /** Serves the URLs that name this container. */
  constructor(containerName: string, options?: MicrosoftAzureOptions) {
    const given = checked("MicrosoftAzure", options, {
      ...strings("account", "accessKey", "sasToken", "bearerToken", "connectionString"),
      ...strings("clientId", "clientSecret", "tenantId"),
      useAzureCli: "boolean",
      ...CLOUD,
    });
    checkTogether(given, ["clientSecret", "clientId", "tenantId"]);
    super({ ...given, kind: "azure", bucket: checkString("A container's name", containerName) });
  }
}

/** A web server that needs headers or limits of its own. Others need no registration. */
export class Http extends ObjectStore {
  /** Serves the URLs that have this one's origin, and are under its path. */
  constructor(url: string | URL, options?: HttpOptions) {
    const { headers = {}, ...given } = checked("Http", options, { headers: "object", ...NETWORK });
    if (!/^https?:\/\//i.test(String(url)) || !URL.canParse(String(url)))
      throw new PlanError('Http takes a URL such as "https://example.com/data/".');
    const { origin, pathname } = new URL(url);
    super({ ...given, kind: "http", origin, folder: pathname, headers: checkHeaders(headers) });
  }
}

/** A folder that stands for the root of a scheme's URLs, or for a bucket. */
export class LocalFileSystem extends ObjectStore {
  /** Without a prefix, the root of the file system. */
  constructor(prefix = "/") {
    super({ kind: "local", prefix: resolve(checkString("A prefix", prefix)) });
  }
}

function strings(...names: string[]): OptionTypes {
  return Object.fromEntries(names.map((name) => [name, "string"]));
}

/** No message repeats a value, since it may be a secret. */
function checked<Options extends object>(
  owner: string,
  options: Options | undefined,
  types: OptionTypes,
): Options {
  if (options !== undefined && !isPlainObject(options))
    throw new PlanError(`${owner} takes a name, and then its options as an object.`);
  checkOptions(owner, options, Object.keys(types));
  const given = Object.entries(options ?? {}).filter(([, value]) => value !== undefined);
  for (const [name, value] of given) {
    if (typeof value !== types[name] || value === null)
      throw new PlanError(`The option ${name} of ${owner} must be of type ${types[name]}.`);
    if (typeof value === "number") checkCount(name, value, name === "retries" ? 0 : 1);
  }
  return Object.fromEntries(given) as Options;
}

function checkTogether(options: object, names: readonly string[]): void {
  const missing = names.find((name) => !(name in options));
  if (missing && names.some((name) => name in options))
    throw new PlanError(`${names.join(", ")} go together, but ${missing} is missing.`);
}

function checkHeaders(headers: Readonly<Record<string, string>>): Record<string, string> {
  const entries = headers instanceof Headers ? [...headers] : Object.entries(headers);
  for (const [name, value] of entries) {
    try {
      validateHeaderName(name);
      validateHeaderValue(name, value);
    } catch {
      throw new PlanError(`The header ${quote(name.split(":")[0])} has a bad name or value.`);
    }
  }
  return Object.fromEntries(entries.map(([name, value]) => [name.toLowerCase(), value]));
}
