import {
  MessageChannel,
  type MessagePort,
  receiveMessageOnPort,
  type Worker,
} from "node:worker_threads";
import { ExecutionError } from "../../errors.js";
import { marshal } from "./marshal.js";
import { acquireWorkers } from "./pool.js";
import type { Offer, Opening, Reply } from "./protocol.js";
import type { Stage } from "./stage.js";

export interface TeamOptions extends Pick<Opening, "context" | "memoryLimit" | "maxOutputBytes"> {
  readonly workers: number;
  readonly signal: AbortSignal;
}

interface Member {
  readonly port: MessagePort;
  /** The numbers of the tasks that it has been offered, and that nobody has finished. */
  readonly offered: Set<number>;
}

/** The workers that help with one job, and a channel to each. */
export class Team {
  private readonly stopped = new Int32Array(new SharedArrayBuffer(4));
  private readonly members: Member[] = [];
  private readonly cleanUps: (() => void)[] = [];
  private failure: unknown;
  private wake: (() => void) | undefined;

  constructor(
    runner: Stage<unknown>,
    { workers, signal, ...options }: TeamOptions,
    private readonly onReply: (reply: Reply) => void,
  ) {
    const { acquired, release } = acquireWorkers(workers);
    // An interrupt in a notebook may unwind the query without running its `finally` blocks.
    const onAbort = (): void => this.fail(signal.reason);
    signal.addEventListener("abort", onAbort);
    this.cleanUps.push(release, () => signal.removeEventListener("abort", onAbort));
    try {
      const opening = { ...options, runner: marshal(runner), stopped: this.stopped };
      acquired.forEach((worker, k) =>
        this.enlist(worker, { ...opening, context: { ...options.context, thread: k + 1 } }),
      );
    } catch (error) {
      // An expression too deep to copy stays on the query's own thread.
      if (error instanceof RangeError) return;
      this.close();
      throw error;
    }
  }

  get size(): number {
    return this.members.length;
  }

  /** To the worker with the least to do. */
  offer(offer: Offer): void {
    const member = this.members.reduce((a, b) => (b.offered.size < a.offered.size ? b : a));
    member.offered.add(offer.number);
    member.port.postMessage(offer);
  }

  /** Notes that a task no longer waits for a worker. */
  settle(number: number): void {
    for (const { offered } of this.members) offered.delete(number);
  }

  /** Takes the replies that have come, without waiting for the event loop. */
  poll(): void {
    if (this.failure) throw this.failure;
    for (const { port } of this.members) {
      for (let next; (next = receiveMessageOnPort(port));) this.onReply(next.message);
    }
  }

  /** Waits for a reply or a failure. Only meanwhile do the channels keep the process alive. */
  async wait(): Promise<void> {
    if (this.failure) return;
    for (const { port } of this.members) port.ref();
    await new Promise<void>((resolve) => (this.wake = resolve));
    for (const { port } of this.members) port.unref();
  }

  close(): void {
    Atomics.store(this.stopped, 0, 1);
    for (const cleanUp of this.cleanUps.splice(0)) cleanUp();
  }

  private enlist(worker: Worker, opening: Omit<Opening, "port">): void {
    const { port1: port, port2 } = new MessageChannel();
    this.cleanUps.push(() => port.close());
    worker.postMessage({ ...opening, port: port2 }, [port2]);
    const onDeath = (cause: unknown): void => {
      const why = cause instanceof Error ? cause.message : `exit code ${cause}`;
      const message = `A worker thread died during the query (${why}). Run it again, or with { threads: 1 } in the SessionContext's settings.`;
      this.fail(new ExecutionError(message, { cause }));
    };
    worker.on("error", onDeath).on("exit", onDeath);
    this.cleanUps.push(() => worker.off("error", onDeath).off("exit", onDeath));
    port.on("message", (reply: Reply) => (this.onReply(reply), this.wake?.())).unref();
    this.members.push({ port, offered: new Set() });
  }

  private fail(failure: unknown): void {
    this.failure ??= failure;
    this.close();
    this.wake?.();
  }
}
