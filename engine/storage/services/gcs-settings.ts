import { existsSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { quote } from "../../errors.js";
import type { GoogleCloudOptions } from "../options.js";
import { loadOptional, signingIn } from "./cloud.js";

export interface GcsSettings {
  readonly endpoint: string;
  /** Gives the Authorization header; undefined if requests go without one. */
  readonly authorize: (() => Promise<string>) | undefined;
}

interface TokenClient {
  getAccessToken(): Promise<{ token: string }>;
}

/** The part of google-auth-library that is used. */
interface Library {
  Compute: new () => TokenClient;
  GoogleAuth: new (options: object) => { fromJSON(json: object): TokenClient };
  JWTAccess: new (
    email: string,
    key: string,
    keyId: string,
  ) => { getRequestHeaders(url: undefined, claims: undefined, scopes: string): Headers };
}

const SCOPE = "https://www.googleapis.com/auth/cloud-platform";

export function gcsSettings(options: GoogleCloudOptions): GcsSettings {
  const emulator = options.endpoint ? undefined : process.env.STORAGE_EMULATOR_HOST;
  const endpoint =
    options.endpoint ??
    (emulator ? emulator.replace(/^(?!https?:)/, "http://") : "https://storage.googleapis.com");
  return { endpoint, authorize: options.anonymous ? undefined : authorizer(options, !emulator) };
}

/** As with Google's own clients, an emulator is not sent the environment's credentials. */
function authorizer(options: GoogleCloudOptions, mayLook: boolean): GcsSettings["authorize"] {
  const library = (purpose: string): Library => loadOptional("google-auth-library", purpose);
  const tokensOf = (client: TokenClient) => async (): Promise<string> =>
    `Bearer ${(await signingIn(() => client.getAccessToken())).token}`;
  if (options.bearerToken) return async () => `Bearer ${options.bearerToken}`;
  if (options.instanceCredentials) return tokensOf(new (library("instanceCredentials").Compute)());
  const path = options.serviceAccountPath ?? (mayLook ? defaultFile() : undefined);
  if (!path) return undefined;
  const json = readCredentials(path);
  const { GoogleAuth, JWTAccess } = library(`signing in with ${quote(path)}`);
  if (json.type !== "service_account")
    return tokensOf(new GoogleAuth({ scopes: SCOPE }).fromJSON(json));
  // A service account signs its own tokens, which saves a request.
  const signer = new JWTAccess(json.client_email, json.private_key, json.private_key_id);
  return () =>
    signingIn(async () => {
      const headers = new Headers(signer.getRequestHeaders(undefined, undefined, SCOPE));
      return headers.get("authorization") as string;
    });
}

function defaultFile(): string | undefined {
  const { env } = process;
  const folder = env.CLOUDSDK_CONFIG ?? join(env.APPDATA ?? join(homedir(), ".config"), "gcloud");
  const login = join(folder, "application_default_credentials.json");
  return env.GOOGLE_APPLICATION_CREDENTIALS || (existsSync(login) ? login : undefined);
}

function readCredentials(path: string): Record<string, string> {
  try {
    return JSON.parse(readFileSync(path, "utf8"));
  } catch {
    // The parser's own message would quote the file.
    throw new Error("its file of credentials is missing, or is not JSON");
  }
}
