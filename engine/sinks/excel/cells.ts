import { valueFormatter } from "../../cast/format-value.js";
import { ExecutionError, quote } from "../../errors.js";
import { type Field, TICKS_PER_SECOND } from "../../types/data-type.js";
import type { Value } from "../../types/value.js";
import type { WriteContext } from "../encoder.js";
import { escapeText, STYLE } from "./parts.js";

/** A cell's XML from after its reference on. */
export type CellWriter = (value: Value) => string;

const MOST_CHARACTERS = 32_767;
const DAY_SECONDS = 86_400;
const SERIAL_OF_1970 = 25_569;
/** From 1 March 1900, before which spreadsheets count differently, to the end of 9999. */
const [FIRST_SERIAL, END_SERIAL] = [61, 2_958_466];

/** A string is never a formula, whatever it starts with. */
export function textCell(name: string, text: string, style?: number): string {
  if (text.length > MOST_CHARACTERS) {
    throw new ExecutionError(
      `Column ${quote(name.slice(0, 80))} has a text of ${text.length} characters, but a cell holds at most 32,767.`,
    );
  }
  style ??= /^[=+\-@']/.test(text) ? STYLE.quoted : undefined;
  const content = `<is><t xml:space="preserve">${escapeText(text)}</t></is>`;
  return `${style ? ` s="${style}"` : ""} t="inlineStr">${content}</c>`;
}

export function cellWriter({ name, type }: Field, warn: WriteContext["warn"]): CellWriter {
  const format = valueFormatter(type);
  const asText: CellWriter = (value) => textCell(name, format(value));
  const tell = (text: string): void => warn(`column ${name}`, `column ${quote(name)} ${text}.`);
  const instead = (value: Value, what: string): string => (
    tell(`has ${what}, which are written as text`),
    asText(value)
  );
  const serial = (style: number, days: number): string => ` s="${style}"><v>${days}</v></c>`;
  const dated =
    (style: number, perDay: number): CellWriter =>
    (value) => {
      const days = Number(value) / perDay + SERIAL_OF_1970;
      if (days >= FIRST_SERIAL && days < END_SERIAL) return serial(style, days);
      return instead(value, "dates outside Excel's calendar");
    };
  switch (type.kind) {
    case "boolean":
      return (value) => ` t="b"><v>${value ? 1 : 0}</v></c>`;
    case "float":
      return (value) => {
        if (Number.isFinite(value))
          return `><v>${type.bits === 64 ? value : format(value)}</v></c>`;
        tell("has NaN or infinities, which are written as #NUM!");
        return ' t="e"><v>#NUM!</v></c>';
      };
    case "int":
    case "decimal":
      return (value) => {
        const digits = String(value).replace(type.kind === "int" ? /^-/ : /^-|0+$/g, "");
        if (digits.length <= 15) return `><v>${format(value)}</v></c>`;
        return instead(value, "numbers of more digits than the 15 that Excel keeps");
      };
    case "date":
      return dated(STYLE.date, type.unit === "day" ? 1 : DAY_SECONDS * 1000);
    case "timestamp":
      if (!/^(UTC|Z|[+-]00:?00)$/.test(type.timezone ?? "UTC"))
        tell("is written in UTC, since Excel has no time zones");
      return dated(STYLE.timestamp, DAY_SECONDS * TICKS_PER_SECOND[type.unit]);
    case "time":
    case "duration":
      return (value) =>
        serial(STYLE[type.kind], Number(value) / TICKS_PER_SECOND[type.unit] / DAY_SECONDS);
    default:
      return asText;
  }
}
