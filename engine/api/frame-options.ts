import type { ColumnSelector } from "./column-selector.js";
import type { ColumnLike, Expr, SortLike } from "./expr.js";

/** The options of every method that runs a query. */
export interface RunOptions {
  /** Stops the query; the call then fails with the signal's reason. */
  readonly signal?: AbortSignal;
}

/** The options of `toText` and `toHtml`. */
export interface PreviewOptions extends RunOptions {
  /** How many rows to show; the formatter's setting by default, which starts at 10. */
  readonly rows?: number;
}

/** Arguments given one by one, or as arrays. */
export type Several<T> = (T | readonly T[])[];

/** The options of `fillNull` and `fillNan`. */
export interface FillOptions {
  /** The columns to fill. By default, all that can hold the value. */
  readonly subset?: readonly string[] | ColumnSelector;
}

/** The options of `fillForward` and `fillBackward`. */
export interface FillAlongOptions {
  /** The columns to fill. By default, all but those of `partitionBy` and `orderBy`. */
  readonly subset?: readonly string[] | ColumnSelector;
  /** No value passes between rows whose keys differ. */
  readonly partitionBy?: ColumnLike | readonly ColumnLike[];
  /** The order to fill in. By default, the frame's own. */
  readonly orderBy?: SortLike | readonly SortLike[];
  /** How many nulls in a row one value may fill. Any number by default. */
  readonly limit?: number;
}

/** The options of `resample`. */
export interface ResampleOptions {
  /** A bucket's length, such as `"15 minutes"`, `"1 week"` or `"3 months"`. */
  readonly every: string;
  /** The aggregates of each bucket. */
  readonly using: Expr | readonly Expr[];
  /** Keys, each of which gets buckets of its own. */
  readonly by?: ColumnLike | readonly ColumnLike[];
}

/** The options of `union`, `intersect` and their siblings. */
export interface SetOptions {
  /** Whether to drop repeated rows. False by default. */
  readonly distinct?: boolean;
}

/** The options of `pivot`. */
export interface PivotOptions extends RunOptions {
  /** The keys of the result's rows. */
  readonly index?: ColumnLike | readonly ColumnLike[];
  /** Whose values become columns. */
  readonly on: ColumnLike;
  /** What fills the cells. With several, columns are named `value_alias`. */
  readonly using: Expr | readonly Expr[];
}

/** The options of `unpivot`. */
export interface UnpivotOptions {
  /** The columns to keep. By default, all that are not unpivoted. */
  readonly index?: string | readonly string[];
  /** `"variable"` by default. */
  readonly variableName?: string;
  /** `"value"` by default. */
  readonly valueName?: string;
  /** Whether a null value gives a row. True by default. */
  readonly keepNulls?: boolean;
}

/** The options of `writeTable`. */
export interface WriteTableOptions extends RunOptions {
  /** Whether to replace the table's rows. False by default. */
  readonly overwrite?: boolean;
}
