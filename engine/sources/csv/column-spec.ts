import { castValue } from "../../cast/index.js";
import { rangeTest } from "../../cast/exact.js";
import { floatRounder } from "../../cast/floats.js";
import { parseBoolean } from "../../cast/parse-boolean.js";
import { parseDecimal, parseDouble, parseInteger } from "../../cast/parse-number.js";
import { parseDate, parseTimestamp } from "../../cast/parse-temporal.js";
import { type Field, TICKS_PER_SECOND, UTF8 } from "../../types/data-type.js";
import type { Exact, Value } from "../../types/value.js";
import { losesDigits } from "../text/whole-numbers.js";
import { type DateSystem, serialMilliseconds } from "./serial-dates.js";
import { type DateOrder, fractionOf, toIso } from "./dates.js";
import { type DecimalMark, isCode, NON_FINITE, readAmount, readNumeral } from "./numbers.js";

/** A column, and how its values are spelled. */
export interface ColumnSpec extends Field {
  /** A type that was inferred must lose nothing of a later value; one that was asked for may round. */
  readonly isInferred: boolean;
  readonly decimal: DecimalMark;
  /** The characters that may stand between thousands. */
  readonly thousands: string;
  /** The one currency sign that a declared type may drop. */
  readonly currency: string;
  readonly dateOrder: DateOrder | null;
  /** Set if its numbers are a spreadsheet's dates. */
  readonly dateSystem?: DateSystem;
}

/** Gives undefined for text that is not a value of the column. */
export type FieldParser = (text: string) => Value | undefined;

/** Reads every spelling, where wasm/assembly/csv-values.ts reads only the commonest. */
export function fieldParser(spec: ColumnSpec): FieldParser {
  const { type, isInferred, dateOrder } = spec;
  const numeral = (text: string): string =>
    readNumeral(text, spec.decimal, spec.thousands)?.plain ?? "";
  const amount = (text: string): string => {
    const found = readAmount(text);
    return found && ["", spec.currency].includes(found.currency) ? numeral(found.bare) : "";
  };
  const plain = isInferred
    ? (text: string): string => (isCode(text) ? "" : numeral(text))
    : (text: string): string => numeral(text) || amount(text);
  const whole = (parse: (text: string) => Exact | undefined): FieldParser => {
    const fits = rangeTest(type);
    return (text) => {
      const value = parse(text);
      return value !== undefined && fits(value) ? value : undefined;
    };
  };
  const isoOf = (text: string): string | undefined => {
    const serial = spec.dateSystem && numeral(text);
    if (!serial) return toIso(text, dateOrder);
    const time = serialMilliseconds(Number(serial), spec.dateSystem as DateSystem);
    if (time === undefined) return "";
    return new Date(time).toISOString().replace(/(T00:00:00\.000)?Z$/, "");
  };
  switch (type.kind) {
    case "null":
      return () => undefined;
    case "boolean":
      return (text) =>
        isInferred && !/^(true|false)$/i.test(text) ? undefined : parseBoolean(text);
    case "int":
      return whole((text) => parseInteger(plain(text).replace(/\.0*$/, "")));
    case "decimal":
      return whole((text) =>
        isInferred ? parseInteger(plain(text)) : parseDecimal(plain(text), type.scale),
      );
    case "float": {
      const round = floatRounder(type);
      return (text) => {
        // Too many digits for the kernel, but otherwise plain.
        if (spec.decimal === "." && /^-?\d+\.\d+$/.test(text)) return round(Number(text));
        const number = NON_FINITE.test(text) ? text : plain(text);
        if (isInferred && /^-?\d+$/.test(number) && losesDigits(number)) return undefined;
        const value = parseDouble(number);
        return value === undefined ? undefined : round(value);
      };
    }
    case "date":
      return whole((text) => {
        const iso = isoOf(text) ?? (isInferred ? "" : text);
        if (type.unit === "ms") return parseTimestamp(iso, "ms", null);
        return isInferred && iso.includes("T") ? undefined : parseDate(iso);
      });
    case "timestamp": {
      const digits = Math.log10(TICKS_PER_SECOND[type.unit]);
      return whole((text) => {
        const iso = isoOf(text) ?? text;
        if (isInferred && Number(fractionOf(iso).slice(digits)) > 0) return undefined;
        return parseTimestamp(iso, type.unit, type.timezone);
      });
    }
    case "duration": {
      const digits = Math.log10(TICKS_PER_SECOND[type.unit]);
      return whole((text) => {
        const iso = /^(-?)PT([\d.]+)S$/.exec(text);
        return iso ? parseDecimal(iso[1] + iso[2], digits) : parseInteger(text);
      });
    }
    case "binary":
      return (text) => (/^([\da-f]{2})*$/i.test(text) ? Buffer.from(text, "hex") : undefined);
    default:
      return (text) => castValue(text, UTF8, type, true) ?? undefined;
  }
}
