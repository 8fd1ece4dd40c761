import { PlanError, quote, UnsupportedError } from "../../errors.js";
import { load } from "../load.js";
import type { ServiceConfig } from "../options.js";
import type { ObjectInfo } from "../services/service.js";
import {
  type Draft,
  type FolderEntry,
  GLOB,
  type InputFile,
  type RemoteHandle,
  type Store,
  type WritePlan,
} from "../store.js";
import { call, callSync, networkChannel, NetworkFailure, startNetworkThread } from "./client.js";

type Address = Pick<RemoteHandle, "channel" | "service">;

/** The variables that can change where a cloud's requests go, and as whom. */
const SETTINGS = /^(AWS_|AZURE_|GOOGLE_|CLOUDSDK_|STORAGE_EMULATOR_HOST$)/;

const services = new Map<string, number>();
let serviceCount = 0;

/** A bucket or a web server. Its paths are URLs that start with `root`. */
export class NetworkStore implements Store {
  readonly #config: ServiceConfig;
  #address: Address | undefined;

  constructor(
    config: ServiceConfig,
    private readonly root: string,
  ) {
    this.#config = config;
  }

  prepare(): void {
    startNetworkThread();
  }

  find(path: string): InputFile | "folder" | undefined {
    const key = this.keyOf(path);
    const isWeb = this.#config.kind === "http";
    if (isWeb || (key !== "" && !key.endsWith("/"))) {
      const object = this.looking(path, (address) => callSync(address, "stat", key));
      if (object) return this.fileOf(object);
    }
    return !isWeb && this.hasFiles(path) ? "folder" : undefined;
  }

  async findAsync(path: string, signal?: AbortSignal): Promise<InputFile | undefined> {
    const stat = call(this.connect(), signal, "stat", this.keyOf(path));
    const object = await stat.catch((error) => failed(path, error));
    return object && this.fileOf(object);
  }

  /** A bucket has no folders of its own, so only the slash tells a writer to make one. */
  isFolder(path: string): boolean {
    return path.endsWith("/");
  }

  isFile(path: string): boolean {
    return this.#config.kind === "http" || typeof this.find(path) === "object";
  }

  splitGlob(path: string): [folder: string, pattern: string] | undefined {
    const first = this.keyOf(path).search(GLOB);
    if (first < 0 || this.#config.kind === "http") return undefined;
    const cut = path.lastIndexOf("/", this.root.length + first) + 1;
    return [path.slice(0, cut), path.slice(cut)];
  }

  list(folder: string, pattern: string, isWanted: (name: string) => boolean): FolderEntry[] {
    const prefix = this.prefixOf(folder, pattern);
    const objects = this.looking(folder, (address) => callSync(address, "list", prefix, false));
    return this.entriesOf(objects, folder, pattern).filter(({ name }) => isWanted(name));
  }

  async listAsync(
    folder: string,
    pattern: string,
    isWanted: (name: string) => boolean,
    signal?: AbortSignal,
  ): Promise<FolderEntry[]> {
    const listing = call(this.connect(), signal, "list", this.prefixOf(folder, pattern), false);
    const objects = await listing.catch((error) => failed(folder, error));
    return this.entriesOf(objects, folder, pattern).filter(({ name }) => isWanted(name));
  }

  adviceOnMissing(path: string): string {
    const isPattern = this.#config.kind === "http" && path.includes("*");
    return isPattern ? " A web server cannot be listed: pass an array of URLs." : "";
  }

  async write(path: string, plan: WritePlan, fill: (draft: Draft) => Promise<void>): Promise<void> {
    if (this.#config.kind === "http")
      throw new UnsupportedError(`Cannot write ${quote(path)}: a web address can only be read.`);
    const { writeToNetwork } = await import("./write.js");
    const key = this.keyOf(plan.mode === "file" ? path : withSlash(path));
    return writeToNetwork({ connect: () => this.connect(), root: this.root, key }, plan, fill);
  }

  private hasFiles(folder: string): boolean {
    const prefix = this.keyOf(withSlash(folder));
    return this.looking(folder, (address) => callSync(address, "list", prefix, true)).length > 0;
  }

  /** What the keys that match a pattern all start with. */
  private prefixOf(folder: string, pattern: string): string {
    return this.keyOf(withSlash(folder)) + pattern.split(/[*?[{(!@+\\]/)[0];
  }

  /** A key that ends in a slash only marks a folder. */
  private entriesOf(objects: ObjectInfo[], folder: string, pattern: string): FolderEntry[] {
    const matches = load<typeof import("picomatch")>("picomatch")(pattern, { posix: true });
    const { length } = this.keyOf(withSlash(folder));
    return objects
      .map((object) => ({ name: object.key.slice(length), file: this.fileOf(object) }))
      .filter(({ name }) => /[^/]$/.test(name) && matches(name));
  }

  private keyOf(path: string): string {
    return path.slice(this.root.length);
  }

  private fileOf({ key, size, tag }: ObjectInfo): InputFile {
    const remote = { ...this.connect(), key, tag };
    const content = this.root + key;
    // Two URLs that differ only in their queries have the same content, but not the same service.
    const version = `${remote.service} ${size} ${tag}`;
    return { label: quote(content), content, size, version, remote };
  }

  private looking<Result>(path: string, work: (address: Address) => Result): Result {
    try {
      return work(this.connect());
    } catch (error) {
      return failed(path, error);
    }
  }

  /** Stores with the same settings share a service, and so its credentials and fetched bytes. */
  private connect(): Address {
    if (this.#address) return this.#address;
    const channel = networkChannel();
    const variables = Object.entries(process.env).filter(([name]) => SETTINGS.test(name));
    const identity = JSON.stringify([this.#config, variables]);
    if (!services.has(identity)) {
      const service = serviceCount++;
      callSync({ channel, service }, "connect", this.#config);
      services.set(identity, service);
    }
    return (this.#address = { channel, service: services.get(identity) as number });
  }
}

function failed(path: string, error: unknown): never {
  if (!(error instanceof NetworkFailure)) throw error;
  throw new PlanError(`Cannot read ${quote(path)}: ${error.message}.`);
}

function withSlash(path: string): string {
  return path.endsWith("/") ? path : `${path}/`;
}
