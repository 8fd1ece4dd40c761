/** What a reader found in a table's files, and what it left out. */
export interface FileReport {
  /** Such as `CSV`. */
  readonly format: string;
  /** Such as `csv sales.csv`. */
  readonly source: string;
  /** How many files there are. */
  readonly files: number;
  /** The settings in force for the first file, named as the options that change them. */
  readonly detected: Readonly<Record<string, unknown>>;
  /** The type of each column. */
  readonly types: Readonly<Record<string, string>>;
  /** The guesses that deserve a look. Each was also printed as a warning. */
  readonly warnings: readonly string[];
  /** What is in the files but not in the table. */
  readonly skipped: {
    /** The lines above the first file's header. */
    readonly leadingLines: readonly string[];
    /** Blank and all-empty rows, in what the last query read. */
    readonly emptyRows: number;
    /** The rows that `skipBadRows` left out, in what the last query read. */
    readonly badRows: number;
    /** What was wrong with the first few of those. */
    readonly reasons: readonly string[];
  };
}

/** What one scan left out. Pieces carry it. */
export interface Tally {
  /** One counter, in memory that threads share. */
  readonly emptyRows: Int32Array;
  /** A scan that skips bad rows stays on one thread, so these need not be shared. */
  badRows: number;
  readonly reasons: string[];
}

const REASONS_KEPT = 10;

export function newTally(): Tally {
  return { emptyRows: new Int32Array(new SharedArrayBuffer(4)), badRows: 0, reasons: [] };
}

/** `reason` is called only for the first few rows, since finding a line's number takes a read. */
export function countBadRow(tally: Tally, reason: () => string): void {
  if (tally.badRows++ < REASONS_KEPT) tally.reasons.push(reason());
}
