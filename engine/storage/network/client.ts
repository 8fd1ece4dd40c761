import { randomUUID } from "node:crypto";
import {
  BroadcastChannel,
  type MessagePort,
  receiveMessageOnPort,
  SHARE_ENV,
  threadId,
  Worker,
  type WorkerOptions,
} from "node:worker_threads";
import { ExecutionError } from "../../errors.js";
import type { RemoteHandle } from "../store.js";
import type { Message, Operation, Operations, Reply, ThreadSetup } from "./protocol.js";

/** What the network thread reported. The catcher names the file. */
export class NetworkFailure extends Error {}

const START_MS = 60_000;
/** A blocked thread wakes this often, which lets a notebook's Stop break in. */
const SLICE_MS = 50;

let own: ThreadSetup | undefined;

/** Starts this thread's network thread, if it has none, and does not wait for it. */
export function startNetworkThread(): ThreadSetup {
  if (own) return own;
  const workerData: ThreadSetup = { channel: `fusebook-${randomUUID()}`, ready: newFlag() };
  const options: WorkerOptions = { workerData, env: SHARE_ENV, execArgv: [] };
  new Worker(new URL("./thread.js", import.meta.url), options).unref();
  return (own = workerData);
}

/** That thread's channel, once it listens. */
export function networkChannel(): string {
  const { channel, ready } = startNetworkThread();
  if (Atomics.wait(ready, 0, 0, START_MS) === "timed-out")
    throw new ExecutionError("The thread that makes network requests did not start.");
  return channel;
}

function newFlag(): Int32Array {
  return new Int32Array(new SharedArrayBuffer(4));
}

type Address = Pick<RemoteHandle, "channel" | "service">;
type Result<Name extends Operation> = ReturnType<Operations[Name]>;

/** This thread's end of a channel. */
class Line {
  private readonly channel: BroadcastChannel;
  private readonly waiting = new Map<string, (reply: Reply) => void>();
  private count = 0;
  /** The call that this thread blocks on; or, seen from a later call, one that Stop broke into. */
  blockedOn: string | undefined;

  constructor(name: string) {
    this.channel = new BroadcastChannel(name);
    this.channel.onmessage = (event) => this.accept((event as { data: Message }).data);
    this.channel.unref();
  }

  nextId(): string {
    return `${threadId}.${this.count++}`;
  }

  post(message: Message): void {
    this.channel.postMessage(message);
  }

  /** Only while a reply is due does the channel keep the process alive. */
  expect(id: string, take: (reply: Reply) => void): void {
    this.waiting.set(id, take);
    this.channel.ref();
  }

  cancel(id: string): void {
    this.forget(id);
    this.post({ kind: "cancel", id });
  }

  /** Takes the messages that have come, without waiting for the event loop. */
  drain(): void {
    const port = this.channel as unknown as MessagePort;
    for (let next; (next = receiveMessageOnPort(port));) this.accept(next.message);
  }

  private accept(message: Message): void {
    if (message.kind !== "reply") return;
    this.waiting.get(message.id)?.(message);
    this.forget(message.id);
  }

  private forget(id: string): void {
    if (this.waiting.delete(id) && this.waiting.size === 0) this.channel.unref();
  }
}

const lines = new Map<string, Line>();

function lineTo({ channel }: Address): Line {
  if (!lines.has(channel)) lines.set(channel, new Line(channel));
  return lines.get(channel) as Line;
}

/** Blocks this thread until the operation is done. */
export function callSync<Name extends Operation>(
  address: Address,
  operation: Name,
  ...args: Parameters<Operations[Name]>
): Result<Name> {
  const line = lineTo(address);
  if (line.blockedOn) line.cancel(line.blockedOn);
  const [id, done] = [line.nextId(), newFlag()];
  let reply: Reply | undefined;
  line.blockedOn = id;
  line.post({ kind: "call", id, service: address.service, operation, args, done });
  while (Atomics.wait(done, 0, 0, SLICE_MS) === "timed-out");
  line.expect(id, (received) => (reply = received));
  while (!reply) line.drain();
  line.blockedOn = undefined;
  if (reply.failure !== undefined) throw new NetworkFailure(reply.failure);
  return reply.result as Result<Name>;
}

/** Leaves the event loop free. If `signal` aborts, so does the request. */
export function call<Name extends Operation>(
  address: Address,
  signal: AbortSignal | undefined,
  operation: Name,
  ...args: Parameters<Operations[Name]>
): Promise<Result<Name>> {
  const line = lineTo(address);
  const id = line.nextId();
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const stop = (): void => (line.cancel(id), reject(signal?.reason));
    signal?.addEventListener("abort", stop, { once: true });
    line.expect(id, ({ result, failure }) => {
      signal?.removeEventListener("abort", stop);
      if (failure === undefined) resolve(result as Result<Name>);
      else reject(new NetworkFailure(failure));
    });
    line.post({ kind: "call", id, service: address.service, operation, args });
  });
}
