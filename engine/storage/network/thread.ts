// The network thread's program.
import { setMaxListeners } from "node:events";
import { BroadcastChannel, workerData } from "node:worker_threads";
import type { ServiceConfig } from "../options.js";
import { HttpService } from "../services/http.js";
import type { ObjectInfo, Service, Upload } from "../services/service.js";
import { RangeCache } from "./cache.js";
import type { Call, Message, Operation, Operations, Reply, ThreadSetup } from "./protocol.js";

type Handlers = {
  [Name in Operation]: (
    ...args: Parameters<Operations[Name]>
  ) => Promise<ReturnType<Operations[Name]>>;
};

const services = new Map<number, Service>();
const uploads = new Map<string, Upload>();
const running = new Map<string, AbortController>();
const cache = new RangeCache();

async function connect(config: ServiceConfig): Promise<Service> {
  switch (config.kind) {
    case "http":
      return new HttpService(config);
    case "s3":
      return new (await import("../services/s3.js")).S3Service(config);
    case "gcs":
      return new (await import("../services/gcs.js")).GcsService(config);
    case "azure":
      return new (await import("../services/azure.js")).AzureService(config);
  }
}

function handlers(number: number, signal: AbortSignal): Handlers {
  const service = services.get(number) as Service;
  const bucket = (): Required<Service> => {
    if (service.list) return service as Required<Service>;
    throw new Error("a web server cannot be listed");
  };
  const bytesOf = (object: ObjectInfo) =>
    cache.of(JSON.stringify([number, object.key, object.size, object.tag]), object, service);
  return {
    connect: async (config) => void services.set(number, await connect(config)),
    stat: (key) => service.stat(key, signal),
    async list(prefix, isProbe) {
      const objects: ObjectInfo[] = [];
      let next: string | undefined;
      do {
        const page = await bucket().list(prefix, next, isProbe ? 2 : 1000, signal);
        objects.push(...page.objects);
        next = page.next;
      } while (next && !(isProbe && objects.length > 0));
      return objects;
    },
    read: (object, range, window) => bytesOf(object).read(range, window, signal),
    fetch: (object, ranges) => bytesOf(object).fetch(ranges, signal),
    async upload(id, key, bytes, isLast) {
      const upload = uploads.get(id) ?? bucket().upload(key);
      uploads.set(id, upload);
      if (!isLast) return upload.add(bytes, signal);
      await upload.finish(bytes, signal);
      uploads.delete(id);
    },
    async abortUpload(id) {
      const upload = uploads.get(id);
      uploads.delete(id);
      // The write has failed already, and that is the error to report.
      await upload?.abort(AbortSignal.timeout(10_000)).catch(() => {});
    },
    remove: (key) => bucket().remove(key, signal),
  };
}

async function answer({ id, service, operation, args, done }: Call): Promise<void> {
  const stop = new AbortController();
  setMaxListeners(0, stop.signal);
  running.set(id, stop);
  let reply: Reply;
  try {
    const handler = handlers(service, stop.signal)[operation] as (...args: unknown[]) => unknown;
    reply = { kind: "reply", id, result: await handler(...args) };
  } catch (error) {
    reply = { kind: "reply", id, failure: error instanceof Error ? error.message : String(error) };
  }
  running.delete(id);
  channel.postMessage(reply);
  if (done) raise(done);
}

function raise(flag: Int32Array): void {
  Atomics.store(flag, 0, 1);
  Atomics.notify(flag, 0);
}

const setup = workerData as ThreadSetup;
const channel = new BroadcastChannel(setup.channel);
channel.onmessage = (event) => {
  const message = (event as { data: Message }).data;
  if (message.kind === "call") void answer(message);
  else if (message.kind === "cancel") running.get(message.id)?.abort();
};
// A caller that is blocked could not hear of this thread's death, so a library's stray error must
// not end it. The request that it belongs to fails by its timeout.
process.on("uncaughtException", () => {});
raise(setup.ready);
