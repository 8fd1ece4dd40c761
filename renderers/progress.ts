import { currentHost, type ProgressView, type QueryProgress } from "./host.js";

/** The part of a terminal's stream that progress needs. */
export interface Terminal {
  readonly isTTY?: boolean;
  readonly columns?: number;
  write(text: string): unknown;
}

const quietMs = 1000;
const redrawMs = 100;
const eraseLine = "\r\x1b[K";

/** `Running for 2.5 s: 1,200,000 rows read`. */
export function describeProgress({ rowsRead, elapsedMs }: QueryProgress): string {
  return `Running for ${(elapsedMs / 1000).toFixed(1)} s: ${rowsRead.toLocaleString("en-US")} rows read`;
}

/** Progress for work made of many queries, each of which may be too quick to show its own. */
export class OverallProgress {
  readonly #start = performance.now();
  #rowsRead = 0;
  #view: ProgressView | undefined;

  add(rows: number): void {
    this.#rowsRead += rows;
    const elapsedMs = performance.now() - this.#start;
    if (elapsedMs < quietMs) return;
    this.#view ??= currentHost()?.progress() ?? terminalProgress();
    this.#view?.update({ rowsRead: this.#rowsRead, elapsedMs });
  }

  close(): void {
    this.#view?.close();
  }
}

/**
 * One line on stderr that appears after a second and is erased on closing. Undefined when stderr is
 * not a terminal, so that logs and pipes stay clean.
 */
export function terminalProgress(terminal: Terminal = process.stderr): ProgressView | undefined {
  if (!terminal.isTTY || process.env.TERM === "dumb") return undefined;
  let nextDrawMs = quietMs;
  let drawn = false;
  return {
    update(progress) {
      if (progress.elapsedMs < nextDrawMs) return;
      nextDrawMs = progress.elapsedMs + redrawMs;
      drawn = true;
      // A line that wrapped could not be erased.
      terminal.write(eraseLine + describeProgress(progress).slice(0, (terminal.columns || 80) - 1));
    },
    close() {
      if (drawn) terminal.write(eraseLine);
      [drawn, nextDrawMs] = [false, Infinity];
    },
  };
}
