/** The values from `start` up to `end`; the last bin includes its end. Times are epoch milliseconds. */
export interface Bin {
  /** The lower edge, which is in the bin. */
  readonly start: number;
  /** The upper edge. */
  readonly end: number;
  /** The number of values in the bin. */
  readonly count: number;
}

/** One column of a summary. Values are given as a table prints them, so no digit is lost. */
export interface ColumnProfile {
  /** The column's name. */
  readonly name: string;
  /** Such as `Int64` or `List(Utf8)`. */
  readonly type: string;
  /** The number of nulls. */
  readonly nulls: number;
  /** The exact number of different values, null aside. Absent for maps. */
  readonly distinct?: number;
  /** Absent when the type is nested or every value is null. */
  readonly min?: string;
  /** Absent when the type is nested or every value is null. */
  readonly max?: string;
  /** For numbers. */
  readonly mean?: number;
  /** For numbers, dates and timestamps. NaN and the infinities are in no bin. */
  readonly histogram?: readonly Bin[];
  /** For the other types: the commonest values, with ties in order of first appearance. */
  readonly topValues?: readonly { readonly value: string; readonly count: number }[];
}
