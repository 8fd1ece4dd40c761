import { dirname, resolve } from "node:path";
import { Executor } from "../executor.js";
import { type CellError, type Outcome, type Output, plainError } from "../messages.js";
import type { Cell, Results } from "./document.js";
import { type CellResult, closingOutputs, ResultRecorder } from "./results.js";

export interface Failure {
  readonly cell: Cell;
  /** In the file, from 1. */
  readonly line: number;
  readonly error: CellError;
}

/** Follows a run as it happens. */
export interface RunObserver {
  begin(code: string, count: number): void;
  output(output: Output): void;
  end(outcome: Outcome): void;
}

export interface RunOptions {
  readonly env?: NodeJS.ProcessEnv;
  /** For each cell that sets no limit of its own. */
  readonly timeoutSeconds?: number;
  /** Whether the cells after one that failed still run. */
  readonly keepGoing?: boolean;
  readonly observer?: RunObserver;
  /** Stops the running cell. */
  readonly signal?: AbortSignal;
}

/** How long a cell that is past its limit has to stop, before its process is ended. */
const stopMs = 3000;

/** Runs a file's cells with fresh state, in the file's folder. */
export async function runCells(
  path: string,
  cells: readonly Cell[],
  options: RunOptions = {},
): Promise<{ results: Results; failures: Failure[] }> {
  if (cells.length === 0) return { results: new Map(), failures: [] };
  const run = new FileRun(new Executor({ cwd: dirname(resolve(path)), env: options.env }), options);
  await run.all(cells);
  return { results: run.results, failures: run.failures.sort((a, b) => a.line - b.line) };
}

class FileRun {
  readonly results = new Map<Cell, CellResult>();
  readonly failures: Failure[] = [];
  private readonly recorder = new ResultRecorder();
  private readonly metExpectations = new Set<Cell["expectedError"]>();
  private count = 0;
  private isOver = false;

  constructor(
    private readonly executor: Executor,
    private readonly options: RunOptions,
  ) {
    // The later cells would only fail for want of the variables.
    executor.onEnded = () => (this.isOver = true);
  }

  async all(cells: readonly Cell[]): Promise<void> {
    const { keepGoing, signal } = this.options;
    const interrupt = (): void => this.executor.interrupt();
    signal?.addEventListener("abort", interrupt);
    try {
      // The compiler's start does not count against the first cell's time.
      await this.executor.isComplete("").catch(() => {});
      for (const [index, cell] of cells.entries()) {
        if (signal?.aborted) break;
        await this.one(cell);
        if (cell.expectedError !== cells[index + 1]?.expectedError) this.checkExpectation(cell);
        if (this.failures.length > 0 && (this.isOver || !keepGoing)) break;
      }
    } finally {
      signal?.removeEventListener("abort", interrupt);
      await this.executor.close();
    }
  }

  private async one(cell: Cell): Promise<void> {
    const { observer, signal } = this.options;
    const result = this.recorder.begin(cell.hidden ? 0 : ++this.count);
    this.results.set(cell, result);
    observer?.begin(cell.code, result.count);
    const label = cell.hidden ? "set-up" : `In[${result.count}]`;
    const listener = (output: Output): void => {
      this.recorder.record(result, output);
      observer?.output(output);
      if (output.kind === "uncaught") this.fail(cell, output.error);
    };
    const count = cell.hidden ? undefined : result.count;
    const running = this.executor.execute(cell.code, label, listener, { count });
    const { outcome, timedOut } = await this.withinLimit(running, cell);
    result.outputs.push(...closingOutputs(outcome));
    observer?.end(outcome);
    if (outcome.status === "ok") return;
    this.metExpectations.add(cell.expectedError);
    const wasCutShort = timedOut || this.isOver || signal?.aborted;
    if (!cell.expectedError || wasCutShort) this.fail(cell, outcome.error);
  }

  private async withinLimit(
    running: Promise<Outcome>,
    cell: Cell,
  ): Promise<{ outcome: Outcome; timedOut: boolean }> {
    const seconds = cell.timeoutSeconds ?? this.options.timeoutSeconds;
    if (seconds === undefined) return { outcome: await running, timedOut: false };
    let timedOut = false;
    let timer = setTimeout(() => {
      timedOut = true;
      this.executor.interrupt();
      timer = setTimeout(() => {
        this.isOver = true;
        void this.executor.close();
      }, stopMs);
    }, seconds * 1000);
    const outcome = await running;
    clearTimeout(timer);
    if (!timedOut) return { outcome, timedOut };
    const remedy = "Raise the limit with --timeout, or with timeout=SECONDS on a fence.";
    const error = plainError("Timeout", `The cell ran for more than ${seconds} s. ${remedy}`);
    return { outcome: { status: "error", error }, timedOut };
  }

  private checkExpectation(cell: Cell): void {
    if (!cell.expectedError || this.metExpectations.has(cell.expectedError)) return;
    const error = plainError("MissingError", "This example is marked as failing, but it passed.");
    this.failures.push({ cell, line: cell.expectedError.line, error });
  }

  private fail(cell: Cell, error: CellError): void {
    this.failures.push({ cell, line: cell.line + (error.line ?? 1) - 1, error });
  }
}
