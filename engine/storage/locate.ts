import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { unescape } from "node:querystring";
import { fileURLToPath } from "node:url";
import { describeValue, PlanError, quote } from "../errors.js";
import { load } from "./load.js";
import { LocalStore } from "./local/store.js";
import type { ConfigOf, ServiceConfig } from "./options.js";
import type { Location, Store } from "./store.js";

/** What a registered store stands for. */
export type Mount =
  | ConfigOf<"s3" | "gcs" | "azure">
  | (Omit<ConfigOf<"http">, "query"> & { readonly folder: string })
  | { readonly kind: "local"; readonly prefix: string };

/** A scheme has two letters or more, since `C://data` is a path on Windows. */
const URL_START = /^([a-z][a-z\d+]+):\/\/([^/]*)\/?/i;

const CLOUDS = new Map<string, "s3" | "gcs" | "azure">([
  ...["s3", "s3a"].map((scheme) => [scheme, "s3"] as const),
  ...["gs", "gcs"].map((scheme) => [scheme, "gcs"] as const),
  ...["az", "azure", "abfs", "abfss", "wasbs"].map((scheme) => [scheme, "azure"] as const),
]);

/** A session's stores. They are private fields, so that printing a session shows no secret. */
export class Stores {
  readonly #byHost = new Map<string, Exclude<Mount, { kind: "http" }>>();
  readonly #web = new Map<string, Extract<Mount, { kind: "http" }>>();

  /** Has `mount` serve the URLs of a scheme and a host, which by default is its bucket. */
  register(prefix: string, mount: Mount, host: string | undefined): void {
    const scheme = schemeOf(prefix);
    if (/^https?$/.test(scheme) !== (mount.kind === "http"))
      throw new PlanError('The schemes "http://" and "https://" go with Http, and no others do.');
    if (mount.kind === "http") this.#web.set(mount.origin + mount.folder, mount);
    else this.#byHost.set(hostKey(scheme, host ?? ("bucket" in mount ? mount.bucket : "")), mount);
  }

  deregister(prefix: string, host: string): void {
    const key = hostKey(schemeOf(prefix), host);
    const servers = [...this.#web].filter(([, { origin }]) => origin === key);
    for (const [url] of servers) this.#web.delete(url);
    if (!this.#byHost.delete(key) && servers.length === 0)
      throw new PlanError(`No store is registered for ${quote(withoutSecrets(key))}.`);
  }

  /** Where a path or a URL leads. */
  locate(target: unknown): Location {
    const text = target instanceof URL ? target.href : target;
    if (typeof text !== "string" || text === "") {
      throw new PlanError(`Expected the path of a file, but got ${describeValue(target)}.`);
    }
    const [start, written, host] = URL_START.exec(text) ?? [];
    if (!start) return { store: new LocalStore(), path: expandHome(text) };
    const scheme = written.toLowerCase();
    if (/^https?$/.test(scheme)) return this.#onWeb(text);
    // In a bucket's URL the key is literal, as the clouds' own tools take it.
    const key = text.slice(start.length);
    const mount = this.#byHost.get(hostKey(scheme, host)) ?? this.#inCloud(scheme, host);
    if (mount && mount.kind !== "local") {
      const root = `${scheme}://${host}/`;
      return { store: networkStore(mount, root), path: root + key };
    }
    if (mount) return { store: new LocalStore(), path: join(mount.prefix, join("/", key)) };
    if (/^file:\/\/(localhost)?\//.test(text))
      return { store: new LocalStore(), path: fileURLToPath(text) };
    if (scheme === "file") throw new PlanError(`${quote(text)} is not a local file.`);
    throw new PlanError(
      `No store is known for ${quote(`${scheme}://${host.replace(/.*@/s, "")}`)}. Use https://, s3://, gs:// or az://, or call ctx.registerObjectStore.`,
    );
  }

  #onWeb(text: string): Location {
    if (!URL.canParse(text)) throw new PlanError(`${quote(withoutSecrets(text))} is not a URL.`);
    const { origin, pathname, search, username, password } = new URL(text);
    const path = origin + pathname;
    const [nearest] = [...this.#web.keys()]
      .filter((url) => `${path}/`.startsWith(url.replace(/\/?$/, "/")))
      .sort((a, b) => b.length - a.length);
    const mount = this.#web.get(nearest);
    const login = Buffer.from(`${unescape(username)}:${unescape(password)}`).toString("base64");
    const headers = {
      ...mount?.headers,
      ...((username || password) && { authorization: `Basic ${login}` }),
    };
    const config = { ...mount, kind: "http", origin, query: search, headers } as const;
    return { store: networkStore(config, `${origin}/`), path };
  }

  /** Azure's longer URLs have `container@account.dfs.core.windows.net`. */
  #inCloud(scheme: string, host: string): ConfigOf<"s3" | "gcs" | "azure"> | undefined {
    const kind = CLOUDS.get(scheme);
    if (!kind) return undefined;
    const [, bucket, account] =
      /^([\w$][\w.-]*)(?:@([a-z\d]+)\.(?:dfs|blob)\.core\.windows\.net)?$/.exec(host) ?? [];
    if (!bucket || (account && kind !== "azure")) {
      throw new PlanError(
        `After ${scheme}:// comes a bucket's name. Credentials go in the environment, or in ctx.registerObjectStore.`,
      );
    }
    if (!account) return { kind, bucket };
    const mount = this.#byHost.get(hostKey(scheme, bucket));
    const fits = mount?.kind === "azure" && (mount.account ?? account) === account;
    return { ...(fits && mount), kind: "azure", bucket, account };
  }
}

function schemeOf(prefix: string): string {
  const scheme = /^([a-z][a-z\d+]+)(:\/\/|:)?$/i.exec(prefix)?.[1];
  if (scheme) return scheme.toLowerCase();
  throw new PlanError(
    `Expected a scheme such as "s3://", but got ${quote(withoutSecrets(prefix))}.`,
  );
}

/** A cloud's schemes are one, so that `s3a://` finds what `s3://` registered. */
export function cloudOf(scheme: string): string {
  return CLOUDS.get(scheme) ?? scheme;
}

function hostKey(scheme: string, host: string): string {
  return `${cloudOf(scheme)}://${host}`;
}

function networkStore(config: ServiceConfig, root: string): Store {
  const { NetworkStore } = load<typeof import("./network/store.js")>("./network/store.js");
  return new NetworkStore(config, root);
}

export function isUrl(target: unknown): boolean {
  return target instanceof URL || (typeof target === "string" && URL_START.test(target));
}

/** A path or a URL as it may be printed. A web address can hold a password, or a signed query. */
export function withoutSecrets(target: string): string {
  if (!/^https?:\/\//i.test(target)) return target;
  return target.replace(/^(\w+:\/\/)[^/?#]*@/, "$1").replace(/[?#].*/s, "");
}

/** SQL text with stars for the secrets of the web addresses in it. Every character keeps its place. */
export function maskSecrets(sql: string): string {
  const stars = (_: string, kept: string, secret: string): string =>
    kept + "*".repeat(secret.length);
  return sql
    .replace(/(https?:\/\/)([^\s/?#'"]*)(?=@)/gi, stars)
    .replace(/(https?:\/\/[^\n?'"]*\?)([^\s'"]*)/gi, stars);
}

/** The same place, whatever the current folder becomes. */
export function fixedTarget(target: string): string {
  if (isUrl(target)) return target;
  return resolve(expandHome(target)) + (/[/\\]$/.test(target) ? "/" : "");
}

function expandHome(path: string): string {
  return /^~[/\\]/.test(path) ? join(homedir(), path.slice(2)) : path;
}
