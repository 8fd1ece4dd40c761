import type { MicrosoftAzureOptions } from "../options.js";
import { loadOptional, renewing } from "./cloud.js";

/** At most one way to sign in is set. */
export interface AzureSettings {
  readonly account: string;
  readonly endpoint: string;
  readonly accessKey?: string;
  readonly sasToken?: string;
  readonly token?: () => Promise<string>;
}

type Account = Pick<MicrosoftAzureOptions, "account" | "endpoint" | "accessKey" | "sasToken">;

type Credential =
  "AzureCli" | "ClientSecret" | "Environment" | "ManagedIdentity" | "WorkloadIdentity";

/** The part of @azure/identity that is used. */
type Library = Record<
  `${Credential}Credential`,
  new (...args: unknown[]) => {
    getToken(scope: string): Promise<{ token: string; expiresOnTimestamp: number }>;
  }
>;

export function azureSettings(options: MicrosoftAzureOptions): AzureSettings {
  const { env } = process;
  const given = { ...parseConnectionString(options.connectionString), ...options };
  const found: Account = {
    account: env.AZURE_STORAGE_ACCOUNT_NAME || env.AZURE_STORAGE_ACCOUNT,
    accessKey: env.AZURE_STORAGE_ACCOUNT_KEY || env.AZURE_STORAGE_KEY,
    sasToken: env.AZURE_STORAGE_SAS_TOKEN,
    ...parseConnectionString(env.AZURE_STORAGE_CONNECTION_STRING),
  };
  const account = given.account ?? found.account ?? "";
  // One account's secrets must not be sent to another.
  const ambient = account === (found.account ?? "") ? found : {};
  const endpoint = given.endpoint ?? ambient.endpoint;
  if (!/^[a-z\d]+$/.test(account) && (account || !endpoint))
    throw new Error(
      "it needs an account's name. Set AZURE_STORAGE_ACCOUNT_NAME, or the option account",
    );
  const place = { account, endpoint: endpoint ?? `https://${account}.blob.core.windows.net` };
  if (options.anonymous) return place;
  return {
    ...place,
    ...(secretOf(given) ?? chosenToken(options) ?? secretOf(ambient) ?? ambientToken()),
  };
}

type SignIn = Omit<AzureSettings, "account" | "endpoint"> | undefined;

function secretOf({ accessKey, sasToken }: Account): SignIn {
  if (accessKey) return { accessKey };
  return sasToken ? { sasToken: sasToken.replace(/^\?/, "") } : undefined;
}

function chosenToken(options: MicrosoftAzureOptions): SignIn {
  const { bearerToken, tenantId, clientId, clientSecret } = options;
  if (bearerToken) return { token: async () => bearerToken };
  if (clientSecret) return tokensOf("ClientSecret", tenantId, clientId, clientSecret);
  if (options.useAzureCli) return tokensOf("AzureCli");
  return options.instanceCredentials ? tokensOf("ManagedIdentity") : undefined;
}

function ambientToken(): SignIn {
  const { env } = process;
  if (env.AZURE_FEDERATED_TOKEN_FILE) return tokensOf("WorkloadIdentity");
  const hasPrincipal = env.AZURE_CLIENT_SECRET || env.AZURE_CLIENT_CERTIFICATE_PATH;
  return hasPrincipal ? tokensOf("Environment") : undefined;
}

function tokensOf(kind: Credential, ...args: unknown[]): SignIn {
  const library = loadOptional<Library>("@azure/identity", "signing in to Microsoft Entra ID");
  const credential = new library[`${kind}Credential`](...args);
  const current = renewing(
    () => credential.getToken("https://storage.azure.com/.default"),
    ({ expiresOnTimestamp }) => expiresOnTimestamp,
  );
  return { token: async () => (await current()).token };
}

function parseConnectionString(text: string | undefined): Account {
  if (!text) return {};
  const get = (name: string): string | undefined =>
    new RegExp(`(?:^|;)\\s*${name}=([^;]*)`, "i").exec(text)?.[1].trim();
  const [account, suffix] = [get("AccountName"), get("EndpointSuffix")];
  return {
    account,
    endpoint: get("BlobEndpoint") ?? (suffix && `https://${account}.blob.${suffix}`),
    accessKey: get("AccountKey"),
    sasToken: get("SharedAccessSignature"),
  };
}
