import type { Batch } from "../columns/column.js";
import type { Field } from "../types/data-type.js";
import type { Value } from "../types/value.js";

/** A test on one column, by its position in the source. `values` have that column's type. */
export interface ColumnFilter {
  readonly column: number;
  readonly operator: "=" | "!=" | "<" | "<=" | ">" | ">=" | "in" | "isNull" | "isNotNull";
  readonly values: readonly Value[];
}

export interface ScanRequest {
  /** The positions of the columns to return, ascending. It may be empty, to count rows. */
  readonly projection: readonly number[];
  /** A hint: rows that fail any of these may be left out. The engine filters again. */
  readonly filters: readonly ColumnFilter[];
  /** A hint: no more than this many rows will be read. Never given together with filters. */
  readonly limit: number | null;
  /** A hint: the number of rows a batch. */
  readonly batchSize: number;
  readonly signal: AbortSignal;
}

/** A part of a scan that any thread can read on its own, and more than once. */
export interface Piece {
  /** The URL of a module that is a `PieceReader`. */
  readonly reader: string;
  /** Plain data, which a structured clone keeps whole, and columns. */
  readonly input: unknown;
}

export interface PieceReader<Input = unknown> {
  readPiece(input: Input): AsyncIterable<Batch> | Iterable<Batch>;
}

/** What is known of a column. Each fact that is given is certain, but for `distinct`. */
export interface ColumnStatistics {
  readonly nulls?: number;
  /** No value is less. */
  readonly min?: Value;
  /** No value is greater, and so none is NaN. */
  readonly max?: Value;
  /** Whether the bounds that are given are values of the column. */
  readonly exactBounds?: boolean;
  /** An estimate of the number of different values. */
  readonly distinct?: number;
}

export interface TableStatistics {
  readonly rows?: number;
  /** Whether `rows` is certain. */
  readonly exact: boolean;
  /** In the order of `fields`. */
  readonly columns: readonly (ColumnStatistics | undefined)[];
}

/** Where rows come from. Each scan starts again from the first row. */
export interface TableSource {
  /** For plans, such as `csv pokemon.csv`. */
  readonly description: string;
  readonly fields: readonly Field[];
  /** An estimate, for ordering joins. */
  readonly estimatedRows?: number;
  /** Of the rows that a scan would give now, from metadata alone. */
  statistics?(): Promise<TableStatistics>;
  /** Estimates for a column, at little cost. Unlike `statistics`, none of them is certain. */
  profile?(column: number): ColumnStatistics;
  /** Whether a scan is certain to give the column in ascending order, without nulls. */
  ascends?(column: number): boolean;
  /** For a table that can change: one that keeps its present rows. */
  pinned?(): TableSource;
  /** A scan that is left early is closed through its iterator's `return`. */
  scan(request: ScanRequest): AsyncIterable<Batch> | Iterable<Batch>;
  /**
   * The rows of `scan`, in order, in pieces of some milliseconds' work; or null if this scan cannot
   * be cut. Where the cuts fall must depend on the data alone, so that results do too.
   */
  pieces?(request: ScanRequest): AsyncIterable<Piece> | Iterable<Piece> | null;
}
