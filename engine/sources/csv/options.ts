import { asList, checkChoice, checkCount, checkFlag, checkString } from "../../arguments.js";
import { describeValue, PlanError } from "../../errors.js";
import { checkCharacter, TEXT_READ_OPTIONS, type TextReadOptions } from "../files/options.js";
import { checkEncoding } from "../text/encoding.js";
import { DATE_ORDERS, type DateOrder } from "./dates.js";
import { type Dialect, NONE } from "./dialect.js";
import type { DecimalMark } from "./numbers.js";
import type { DateSystem } from "./serial-dates.js";

/** How to read CSV. What is left out is detected; `df.fileReports()` shows the outcome. */
export interface CsvReadOptions extends TextReadOptions {
  /** Whether the first row names the columns, as it does by default. If not: `column_1` and so on. */
  readonly hasHeader?: boolean;
  /** One character. By default a comma, a semicolon, a tab or a pipe, whichever fits. */
  readonly delimiter?: string;
  /** `"` by default; null if quotes are ordinary text. */
  readonly quote?: string | null;
  /** The character that escapes a quote inside quotes, such as a backslash. */
  readonly escape?: string;
  /** The character that starts a line to ignore, such as `#`. */
  readonly comment?: string;
  /** The number of lines above the header. By default title rows are found. */
  readonly skipRows?: number;
  /** The number of rows between the header and the data, such as one of units. */
  readonly skipRowsAfterHeader?: number;
  /** The number of lines below the data, such as one of totals. Blank lines do not count. */
  readonly skipFooter?: number;
  /** What means null, in every column, in place of the likes of `NA` in columns that are not text. */
  readonly nullValues?: string | readonly string[];
  /** The decimal mark. */
  readonly decimal?: "." | ",";
  /** The character between thousands; null if there is none. */
  readonly thousands?: string | null;
  /** The order in dates such as `01/02/2024`. */
  readonly dateOrder?: "dmy" | "mdy" | "ymd";
  /** The columns whose numbers are a spreadsheet's dates, such as 45322 for 2024-01-31. */
  readonly serialDates?: string | readonly string[];
  /** The year from which those count; 1900 by default. */
  readonly dateSystem?: 1900 | 1904;
  /** Whether spaces around unquoted names and values are dropped, as they are by default. */
  readonly trim?: boolean;
  /** Fills short rows with nulls. */
  readonly truncatedRows?: boolean;
  /** Reads a row of empty fields as nulls, in place of leaving it out. */
  readonly keepEmptyRows?: boolean;
  /** False reads every column as text, unless `types` names it. */
  readonly inferTypes?: boolean;
}

export const CSV_OPTIONS = [
  ...["hasHeader", "delimiter", "quote", "escape", "comment", "skipRows", "nullValues", "decimal"],
  ...["thousands", "dateOrder", "trim", "truncatedRows", "keepEmptyRows", "inferTypes"],
  ...["skipRowsAfterHeader", "skipFooter", "serialDates", "dateSystem"],
  ...TEXT_READ_OPTIONS,
];

/** The options, checked. Undefined is left to detection. */
export interface CsvSettings extends Omit<Dialect, "delimiter"> {
  readonly delimiter: number | undefined;
  readonly hasHeader: boolean | undefined;
  readonly skipRows: number | undefined;
  readonly skipRowsAfterHeader: number | undefined;
  readonly skipFooter: number | undefined;
  readonly serialDates: readonly string[];
  readonly dateSystem: DateSystem;
  readonly normalizeText: boolean | undefined;
  readonly encoding: string | undefined;
  readonly nullValues: readonly string[] | null;
  readonly decimal: DecimalMark | undefined;
  readonly thousands: string | undefined;
  readonly dateOrder: DateOrder | undefined;
  readonly truncatedRows: boolean;
  readonly keepEmptyRows: boolean | undefined;
  readonly inferTypes: boolean;
  readonly skipBadRows: boolean;
}

export function csvSettings(options: CsvReadOptions): CsvSettings {
  const given = <T>(
    name: keyof CsvReadOptions,
    check: (what: string, value: unknown) => T,
  ): T | undefined => (options[name] === undefined ? undefined : check(name, options[name]));
  const flag = (what: string, value: unknown): boolean => checkFlag(what, value, false);
  const strings = (what: string, values: unknown): string[] =>
    asList(values).map((value) => checkString(`Each of ${what}`, value));
  const { dateSystem = 1900 } = options;
  if (dateSystem !== 1900 && dateSystem !== 1904)
    throw new PlanError(`dateSystem must be 1900 or 1904, but got ${describeValue(dateSystem)}.`);
  const quote = options.quote === null ? NONE : checkCharacter("quote", options.quote ?? '"');
  const escape = given("escape", checkCharacter) ?? NONE;
  const delimiter = given("delimiter", checkCharacter);
  const thousands = options.thousands === null ? "" : given("thousands", checkString);
  const decimal = given("decimal", (what, value) => checkChoice(what, value, [".", ","] as const));
  if (delimiter === quote) throw new PlanError("delimiter and quote must differ.");
  if (decimal && decimal === thousands) throw new PlanError("decimal and thousands must differ.");
  return {
    delimiter,
    quote,
    escape: escape === quote ? NONE : escape,
    comment: given("comment", checkCharacter) ?? NONE,
    trim: given("trim", flag) ?? true,
    hasHeader: given("hasHeader", flag),
    skipRows: given("skipRows", checkCount),
    skipRowsAfterHeader: given("skipRowsAfterHeader", checkCount),
    skipFooter: given("skipFooter", checkCount),
    serialDates: given("serialDates", strings) ?? [],
    dateSystem,
    normalizeText: given("normalizeText", flag),
    encoding: checkEncoding(options.encoding),
    nullValues: given("nullValues", strings) ?? null,
    decimal: decimal ?? (thousands === "." ? "," : thousands === "," ? "." : undefined),
    thousands,
    dateOrder: given("dateOrder", (what, value) => checkChoice(what, value, DATE_ORDERS)),
    truncatedRows: given("truncatedRows", flag) ?? false,
    keepEmptyRows: given("keepEmptyRows", flag),
    inferTypes: given("inferTypes", flag) ?? true,
    skipBadRows: given("skipBadRows", flag) ?? false,
  };
}
