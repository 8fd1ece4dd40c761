import { checkFlag, checkString } from "../../arguments.js";
import { TEXT_READ_OPTIONS, type TextReadOptions } from "../files/options.js";
import { checkEncoding } from "../text/encoding.js";

/** How to read JSON. */
export interface JsonReadOptions extends TextReadOptions {
  /** The keys that lead to the array of rows in one object: `"data.items"` or `["data", "items"]`. */
  readonly records?: string | readonly string[];
  /** Reads strings such as `"2024-02-29"` and `"2024-02-29T13:05:09Z"` as dates and timestamps. */
  readonly inferDates?: boolean;
}

export const JSON_OPTIONS = ["records", "inferDates", ...TEXT_READ_OPTIONS];

/** The options, checked. */
export interface JsonSettings {
  readonly encoding: string | undefined;
  readonly skipBadRows: boolean;
  readonly normalizeText: boolean | undefined;
  readonly records: readonly string[] | undefined;
  readonly inferDates: boolean;
}

export function jsonSettings(options: JsonReadOptions): JsonSettings {
  const { records, normalizeText } = options;
  return {
    encoding: checkEncoding(options.encoding),
    skipBadRows: checkFlag("skipBadRows", options.skipBadRows, false),
    normalizeText:
      normalizeText === undefined ? undefined : checkFlag("normalizeText", normalizeText, false),
    records: Array.isArray(records)
      ? records.map((key) => checkString("Each of records", key))
      : records === undefined
        ? undefined
        : checkString("records", records).split("."),
    inferDates: checkFlag("inferDates", options.inferDates, false),
  };
}
