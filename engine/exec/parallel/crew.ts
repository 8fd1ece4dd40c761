import {
  MessageChannel,
  type MessagePort,
  receiveMessageOnPort,
  type Worker,
} from "node:worker_threads";
import { ExecutionError } from "../../errors.js";
import type { LaneSpec, Offer, Opening, Reply } from "./lane.js";
import { hire } from "./workers.js";

/** The workers that help with one run of tasks, and a channel to each. */
export class Crew {
  private readonly stopped = new Int32Array(new SharedArrayBuffer(4));
  private readonly ports: MessagePort[] = [];
  private readonly cleanUps: (() => void)[] = [];
  private failure: unknown;
  private wake: (() => void) | undefined;

  constructor(
    spec: LaneSpec,
    count: number,
    signal: AbortSignal,
    private readonly onReply: (reply: Reply) => void,
  ) {
    const { hired, release } = hire(count);
    // An interrupt in a notebook may unwind the query without running its `finally` blocks.
    const onAbort = (): void => this.fail(signal.reason);
    signal.addEventListener("abort", onAbort);
    this.cleanUps.push(release, () => signal.removeEventListener("abort", onAbort));
    for (const worker of hired) this.enlist(worker, { ...spec, stopped: this.stopped });
  }

  offer(offer: Offer): void {
    this.ports[offer.number % this.ports.length]?.postMessage(offer);
  }

  /** Takes the replies that have come, without waiting for the event loop. */
  poll(): void {
    if (this.failure) throw this.failure;
    for (const port of this.ports) {
      for (let next; (next = receiveMessageOnPort(port));) this.onReply(next.message);
    }
  }

  /** Waits for a reply or a failure. Only meanwhile do the channels keep the process alive. */
  async wait(): Promise<void> {
    if (this.failure) return;
    for (const port of this.ports) port.ref();
    await new Promise<void>((resolve) => (this.wake = resolve));
    for (const port of this.ports) port.unref();
  }

  close(): void {
    Atomics.store(this.stopped, 0, 1);
    for (const cleanUp of this.cleanUps.splice(0)) cleanUp();
  }

  private enlist(worker: Worker, opening: Opening): void {
    const { port1: port, port2 } = new MessageChannel();
    this.cleanUps.push(() => port.close());
    try {
      worker.postMessage({ ...opening, port: port2 }, [port2]);
    } catch (error) {
      // An expression too deep to copy stays on the query's own thread.
      if (error instanceof RangeError) return;
      throw error;
    }
    const onDeath = (cause: unknown): void => {
      const why = cause instanceof Error ? cause.message : `exit code ${cause}`;
      const message = `A worker thread died during the query (${why}). Run it again, or with { threads: 1 } in the SessionContext's settings.`;
      this.fail(new ExecutionError(message, { cause }));
    };
    worker.on("error", onDeath).on("exit", onDeath);
    this.cleanUps.push(() => worker.off("error", onDeath).off("exit", onDeath));
    port.on("message", (reply: Reply) => (this.onReply(reply), this.wake?.())).unref();
    this.ports.push(port);
  }

  private fail(failure: unknown): void {
    this.failure ??= failure;
    this.close();
    this.wake?.();
  }
}
