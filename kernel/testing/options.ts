import {
  aBoolean,
  aString,
  checkOptions,
  positiveInteger,
  type Rule,
  rule,
} from "../../renderers/options.js";

/** How two tables are compared. */
export interface MatchOptions {
  /** Compares the rows as a multiset: a row must still appear the same number of times. */
  ignoreRowOrder?: boolean;
  /**
   * How far a float may be from the expected one: by this much, or by this fraction of a value that
   * is larger than 1. Integers, decimals and text are always exact.
   */
  tolerance?: number;
  /** A longer result fails; it is never cut short. Default 1000. */
  maxRows?: number;
}

/** How a table is stored and compared. */
export interface SnapshotOptions extends MatchOptions {
  /** Tells apart the snapshots of one test, which are otherwise numbered. */
  name?: string;
  /** Default "text". HTML goes through the formatter that is in force. */
  format?: "text" | "html";
}

const matchRules: Record<keyof MatchOptions, Rule> = {
  ignoreRowOrder: aBoolean,
  tolerance: rule("a number, 0 or more", (size) => Number.isFinite(size) && (size as number) >= 0),
  maxRows: positiveInteger,
};

export function checkMatchOptions(options: MatchOptions): void {
  checkOptions("option", options, matchRules);
}

export function checkSnapshotOptions(options: SnapshotOptions): void {
  const format = rule('"text" or "html"', (value) => value === "text" || value === "html");
  checkOptions("option", options, { ...matchRules, name: aString, format });
  if (options.format === "html" && options.tolerance !== undefined) {
    throw new TypeError('The option tolerance cannot apply to HTML. Use the format "text".');
  }
}
