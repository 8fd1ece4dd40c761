import { readFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import type { AmazonS3Options } from "../options.js";
import { loadOptional, renewing } from "./cloud.js";

export interface Keys {
  readonly accessKeyId: string;
  readonly secretAccessKey: string;
  readonly sessionToken?: string;
  readonly expiration?: Date;
}

export interface S3Settings {
  readonly region: string;
  readonly endpoint: string | undefined;
  readonly allowHttp: boolean;
  /** Undefined if requests go unsigned. */
  keys(): Promise<Keys | undefined>;
}

type Provider = "fromIni" | "fromTokenFile" | "fromHttp" | "fromInstanceMetadata";

/** The settings of a profile that take more than reading keys from a file. */
const DELEGATING = [
  "role_arn",
  "sso_session",
  "sso_start_url",
  "credential_process",
  "login_session",
];

/** The options first, then the environment, then the profile, as in AWS's own tools. */
export function s3Settings(options: AmazonS3Options): S3Settings {
  const env = { ...process.env };
  const named = options.profile || env.AWS_PROFILE;
  const name = named || "default";
  const paths = {
    configFilepath: env.AWS_CONFIG_FILE || join(homedir(), ".aws", "config"),
    filepath: env.AWS_SHARED_CREDENTIALS_FILE || join(homedir(), ".aws", "credentials"),
  };
  const readProfile = (): Map<string, string> =>
    new Map([
      ...readSection(paths.configFilepath, name === "default" ? name : `profile ${name}`),
      ...readSection(paths.filepath, name),
    ]);
  const profile = readProfile();
  const region =
    options.region ||
    env.AWS_REGION ||
    env.AWS_DEFAULT_REGION ||
    profile.get("region") ||
    "us-east-1";

  const fromSdk = (provider: Provider, purpose: string): S3Settings["keys"] => {
    const sdk = loadOptional<Record<Provider, (settings: object) => () => Promise<Keys>>>(
      "@aws-sdk/credential-providers",
      purpose,
    );
    const settings = { ...paths, profile: name, ignoreCache: true, clientConfig: { region } };
    return renewing(sdk[provider](settings), (keys) => keys.expiration?.getTime() ?? Infinity);
  };
  const findKeys = (): S3Settings["keys"] => {
    if (options.anonymous) return async () => undefined;
    if (options.accessKeyId) return async () => options as Keys;
    if (options.instanceCredentials) return fromSdk("fromInstanceMetadata", "instanceCredentials");
    const inEnvironment = keysIn((variable) => env[variable.toUpperCase()]);
    if (inEnvironment && !options.profile) return async () => inEnvironment;
    if (named && profile.size === 0) throw new Error(`there is no AWS profile named "${name}"`);
    if (DELEGATING.some((setting) => profile.has(setting)))
      return fromSdk("fromIni", `the AWS profile "${name}"`);
    if (!profile.has("aws_access_key_id")) {
      if (env.AWS_WEB_IDENTITY_TOKEN_FILE) return fromSdk("fromTokenFile", "a web identity");
      if (env.AWS_CONTAINER_CREDENTIALS_RELATIVE_URI || env.AWS_CONTAINER_CREDENTIALS_FULL_URI)
        return fromSdk("fromHttp", "a container's role");
    }
    // Read for each request, since keys are replaced while a notebook stays open.
    return async () => {
      const current = readProfile();
      return keysIn((setting) => current.get(setting));
    };
  };
  return {
    region,
    endpoint:
      options.endpoint ||
      env.AWS_ENDPOINT_URL_S3 ||
      env.AWS_ENDPOINT_URL ||
      env.AWS_ENDPOINT ||
      profile.get("endpoint_url"),
    allowHttp: options.allowHttp ?? env.AWS_ALLOW_HTTP === "true",
    keys: findKeys(),
  };
}

function keysIn(get: (name: string) => string | undefined): Keys | undefined {
  const [accessKeyId, secretAccessKey] = [get("aws_access_key_id"), get("aws_secret_access_key")];
  if (!accessKeyId || !secretAccessKey) return undefined;
  return { accessKeyId, secretAccessKey, sessionToken: get("aws_session_token") };
}

/** The settings under `[name]`, less those that are nested under another. */
function readSection(path: string, name: string): [string, string][] {
  let text: string;
  try {
    text = readFileSync(path, "utf8");
  } catch {
    return [];
  }
  let [section, isNesting] = ["", false];
  return text.split(/\r?\n/).flatMap((line): [string, string][] => {
    const heading = /^\s*\[\s*(.*?)\s*\]/.exec(line);
    if (heading) [section, isNesting] = [heading[1].replace(/\s+/, " "), false];
    const [, indent, key, value] = /^(\s*)(\w+)\s*=\s*(.*?)(\s+[#;].*)?\s*$/.exec(line) ?? [];
    if (!key || (indent && isNesting)) return [];
    isNesting = value === "";
    return section === name && value ? [[key.toLowerCase(), value]] : [];
  });
}
