/** One output in several formats, keyed by media type, as Jupyter carries it. */
export type MimeBundle = Record<string, unknown>;

/** The method through which a value renders itself; Deno's kernel uses the same symbol. */
export const jupyterDisplay: unique symbol = Symbol.for("Jupyter.display");

/** How far a running query has got. */
export interface QueryProgress {
  readonly rowsRead: number;
  readonly elapsedMs: number;
}

/** Shows one query's progress until it is closed. */
export interface ProgressView {
  update(progress: QueryProgress): void;
  close(): void;
}

/** The running cell, as the library sees it. */
export interface Host {
  /** Aborts when the user stops the cell. */
  readonly signal: AbortSignal;
  /** Adds an output to the cell, or replaces the earlier one that has the same `id`. */
  display(bundle: MimeBundle, id?: string, isUpdate?: boolean): void;
  /** Keeps the cell open until `work` settles, so that output lands there without an `await`. */
  track(work: Promise<unknown>): void;
  progress(): ProgressView;
  /** Whether the outputs go to a Jupyter front end, which picks among many forms of each. */
  readonly isJupyter?: boolean;
  /** Whether that front end has our extension, which asks views. */
  readonly isLive?: boolean;
  /** Keeps a view for the front end to ask, and gives its id; undefined if none would ask. */
  addView?(view: LiveView): string | undefined;
  /** Runs `work`, with what it prints or displays put in `outputs` and not in the cell. */
  divert?<Result>(outputs: MimeBundle[], work: () => Promise<Result>): Promise<Result>;
  /** The code by which a cell reaches `value`: a variable's name, or `Out[n]`. */
  nameOf?(value: unknown): string | undefined;
}

/** Answers a front end's questions about one output. Both are JSON. */
export type LiveView = (request: never) => Promise<unknown>;

// A global symbol, so that a notebook's own copy of the package finds the kernel's host too.
const hostKey = Symbol.for("fusebook.host");
const scope = globalThis as { [hostKey]?: () => Host | undefined };

/** The cell that is running now; undefined in a script. */
export function currentHost(): Host | undefined {
  return scope[hostKey]?.();
}

/** Called by the kernel, to say how the running cell is found. */
export function setHostLookup(lookup: (() => Host | undefined) | undefined): void {
  scope[hostKey] = lookup;
}
