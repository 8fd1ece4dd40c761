import { AsyncLocalStorage } from "node:async_hooks";
import { randomUUID } from "node:crypto";
import { setImmediate as nextTurn } from "node:timers/promises";
import { inspect } from "node:util";
import type { Host, LiveView, MimeBundle, ProgressView } from "../../renderers/host.js";
import { describeProgress } from "../../renderers/progress.js";
import { gather, type Outcome, type Output, type Prompt, type Setting } from "../messages.js";
import { Resources } from "./resources.js";
import { toJsonBundle } from "./values.js";
import type { ViewStore } from "./views.js";

/** Follows a cell into its callbacks and promises, so that their output lands in that cell. */
export const owningRun: AsyncLocalStorage<CellRun> = new AsyncLocalStorage();

/** Callbacks, because a break-in drops the promise jobs that are queued. */
export interface Client {
  emit(output: Output): void;
  reply(outcome: Outcome): void;
  ask(prompt: Prompt): Promise<string | undefined>;
}

const diversion = new AsyncLocalStorage<{ outputs?: MimeBundle[] }>();
const redrawMs = 200;

/** What a stopped cell's `await` throws, and the reason of its signal. */
export class Interrupted extends Error {
  override readonly name = "Interrupted";

  constructor() {
    super("The cell was stopped.");
  }
}

/** One execution of a cell: its outputs, the work it waits for, and its stop. */
export class CellRun implements Host {
  private readonly controller = new AbortController();
  readonly signal: AbortSignal = this.controller.signal;
  readonly resources: Resources = new Resources();
  private readonly tracked = new Set<Promise<unknown>>();
  private readonly trackedErrors = new Set<unknown>();
  private readonly waits = new Set<(reason: unknown) => void>();
  private readonly views = new Set<ProgressView>();
  private readonly displayIds = new Set<string>();
  private forgotten: { error: unknown } | undefined;
  private ended = false;
  private prompts: Promise<unknown> = Promise.resolve();
  readonly emit: Client["emit"];
  readonly isJupyter: boolean;
  readonly isLive: boolean;

  constructor(
    readonly client: Client,
    frontEnd: Setting["frontEnd"],
    private readonly liveViews: ViewStore,
  ) {
    this.emit = (output) => {
      const outputs = output.kind === "progress" ? undefined : diversion.getStore()?.outputs;
      if (outputs) gather(outputs, output);
      else client.emit(output);
    };
    this.isJupyter = frontEnd !== undefined;
    this.isLive = frontEnd === "live";
  }

  addView(view: LiveView): string | undefined {
    return this.isLive ? this.liveViews.add(view) : undefined;
  }

  divert<Result>(outputs: MimeBundle[], work: () => Promise<Result>): Promise<Result> {
    const store: { outputs?: MimeBundle[] } = { outputs };
    // What it leaves running prints to the cell again.
    return diversion.run(store, work).finally(() => delete store.outputs);
  }

  nameOf(value: unknown): string | undefined {
    return this.liveViews.nameOf(value);
  }

  /** One prompt at a time, as a front end can show no more. */
  async input(prompt: Prompt): Promise<string> {
    const asked = this.prompts.then(() => this.client.ask(prompt));
    this.prompts = asked;
    const text = await asked;
    if (text !== undefined) return text;
    throw new Error(
      "input() has nobody to ask. It works in a notebook or a console, while its cell runs.",
    );
  }

  display(bundle: MimeBundle, id?: string, isUpdate = false): void {
    const data = toJsonBundle(bundle);
    this.emit(
      id !== undefined && (isUpdate || this.displayIds.has(id))
        ? { kind: "update", data, id }
        : { kind: "display", data, id },
    );
    if (id !== undefined) this.displayIds.add(id);
  }

  track(work: Promise<unknown>): void {
    const settled: Promise<unknown> = work
      .catch((error: unknown) => this.ended || this.trackedErrors.add(error))
      .then(() => this.tracked.delete(settled));
    this.tracked.add(settled);
  }

  progress(): ProgressView {
    const id = randomUUID();
    let nextDrawMs = 0;
    const view: ProgressView = {
      update: (progress) => {
        if (!this.views.has(view) || progress.elapsedMs < nextDrawMs) return;
        nextDrawMs = progress.elapsedMs + redrawMs;
        this.emit({ kind: "progress", id, text: describeProgress(progress) });
      },
      close: () => {
        if (this.views.delete(view)) this.emit({ kind: "progress", id });
      },
    };
    this.views.add(view);
    return view;
  }

  /** Waits for the tracked work, and throws if some that nothing awaited has failed. */
  async settle(): Promise<void> {
    do {
      await Promise.all(this.tracked);
      await nextTurn(); // Node reports unhandled rejections between turns.
    } while (this.tracked.size > 0);
    if (this.forgotten) throw this.forgotten.error;
  }

  /** Whether this cell takes an uncaught error as its own failure, or as an effect of its stop. */
  claim(error: unknown): boolean {
    if (this.signal.aborted) {
      const { cause } = Object(error) as { cause?: unknown };
      return error === this.signal.reason || cause === this.signal.reason;
    }
    if (this.ended || this.forgotten || !this.trackedErrors.has(error)) return false;
    this.forgotten = { error };
    return true;
  }

  /**
   * Stands in for an awaited value. A stop makes it throw, so that `finally` blocks run. Once the
   * stopped cell has ended it never settles, which ends even a loop that catches every error.
   */
  wait(value: unknown, onError: (error: unknown) => void): Promise<unknown> {
    return new Promise((resolve, reject) => {
      const settleWith = (settle: (result: unknown) => void) => (result: unknown) => {
        if (this.waits.delete(fail) && !(this.ended && this.signal.aborted)) settle(result);
      };
      const fail = settleWith((error) => {
        onError(error);
        reject(error);
      });
      this.waits.add(fail);
      Promise.resolve(value).then(settleWith(resolve), fail);
    });
  }

  stop(): void {
    if (this.signal.aborted) return;
    this.controller.abort(new Interrupted());
    for (const fail of [...this.waits]) fail(this.signal.reason);
  }

  /** Node hangs the owning run on every timer and request, where `console.log` would unfold it. */
  [inspect.custom](): string {
    return "[cell]";
  }

  end(): void {
    this.ended = true;
    this.trackedErrors.clear();
    if (this.signal.aborted) for (const view of this.views) view.close();
  }
}
