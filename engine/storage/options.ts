/** The options of every store that is across a network. */
export interface NetworkOptions {
  /** How many times a request is sent again after throttling or a lost connection; 5 by default. */
  readonly retries?: number;
  /** How long a server may be silent before the request counts as lost; 30,000 by default. */
  readonly timeoutMs?: number;
}

/** The options of `Http`. */
export interface HttpOptions extends NetworkOptions {
  /** Sent with each request under the store's URL, and never to another origin. */
  readonly headers?: Readonly<Record<string, string>>;
}

/** The options of the three clouds. What is left out comes from the environment. */
export interface CloudOptions extends NetworkOptions {
  /** The URL of a compatible service or an emulator. */
  readonly endpoint?: string;
  /** Allows an endpoint on another machine to be plain HTTP. */
  readonly allowHttp?: boolean;
  /** Sends no credentials, even if the environment has some. */
  readonly anonymous?: boolean;
  /** Takes credentials from the metadata service of the cloud machine that this runs on. */
  readonly instanceCredentials?: boolean;
}

/** The options of `AmazonS3`. */
export interface AmazonS3Options extends CloudOptions {
  /** A wrong one costs a request: the bucket's own is then used. */
  readonly region?: string;
  /** Goes with `secretAccessKey`. */
  readonly accessKeyId?: string;
  /** Goes with `accessKeyId`. */
  readonly secretAccessKey?: string;
  /** For temporary keys. */
  readonly sessionToken?: string;
  /** A profile in `~/.aws/config` or `~/.aws/credentials`. */
  readonly profile?: string;
}

/** The options of `GoogleCloud`. */
export interface GoogleCloudOptions extends CloudOptions {
  /** A JSON file of credentials, such as a service account's key. */
  readonly serviceAccountPath?: string;
  /** An OAuth access token. */
  readonly bearerToken?: string;
}

/** The options of `MicrosoftAzure`. */
export interface MicrosoftAzureOptions extends CloudOptions {
  /** The storage account's name. */
  readonly account?: string;
  /** The storage account's key. */
  readonly accessKey?: string;
  /** A shared access signature, as a query string. */
  readonly sasToken?: string;
  /** An OAuth access token. */
  readonly bearerToken?: string;
  /** In place of the account, the endpoint and the key or signature. */
  readonly connectionString?: string;
  /** A service principal's, with `clientSecret` and `tenantId`. */
  readonly clientId?: string;
  /** Goes with `clientId`. */
  readonly clientSecret?: string;
  /** Goes with `clientId`. */
  readonly tenantId?: string;
  /** Uses the account that `az login` signed in to. */
  readonly useAzureCli?: boolean;
}

/** All that the network thread needs to reach a store. Plain data. */
export type ServiceConfig =
  | (HttpOptions & { readonly kind: "http"; readonly origin: string; readonly query: string })
  | (AmazonS3Options & { readonly kind: "s3"; readonly bucket: string })
  | (GoogleCloudOptions & { readonly kind: "gcs"; readonly bucket: string })
  | (MicrosoftAzureOptions & { readonly kind: "azure"; readonly bucket: string });

export type ConfigOf<Kind extends ServiceConfig["kind"]> = Extract<ServiceConfig, { kind: Kind }>;
