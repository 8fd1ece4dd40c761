import { formatDecimal } from "../../../values/decimal.js";
import { formatDuration } from "../../../values/temporal.js";
import { zoneOffsetSeconds } from "../../../values/time-zone.js";
import { caster } from "../../cast/index.js";
import { SECONDS_PER_DAY } from "../../cast/local-time.js";
import { rowwise } from "../../columns/rowwise.js";
import { allValid } from "../../columns/validity.js";
import { fromValues, reader } from "../../columns/values.js";
import { ExecutionError, quote } from "../../errors.js";
import * as t from "../../types/data-type.js";
import { typeName } from "../../types/type-name.js";
import type { Exact } from "../../types/value.js";
import type { Kernel, ScalarFunction } from "../definition.js";
import { type Parameter, takes, TEXT } from "../signature.js";
import {
  DATE_FIELDS,
  type DateField,
  formatCache,
  type FormatField,
  type FormatItem,
  formatItems,
  TIME_FIELDS,
  type TimeField,
} from "./format-items.js";
import { toMoments, zoneOf } from "./moments.js";
import { temporal } from "./parameters.js";
import { fromIso, tookAll } from "./simple-formats.js";

/** A value as a wall clock shows it, `offset` seconds ahead of UTC. */
interface Reading {
  day: number;
  second: number;
  nanos: number;
  offset: number;
}

type Writer = (reading: Reading) => string;

const TEMPORAL = temporal("a date, a time, a timestamp or a duration", [
  "date",
  "time",
  "timestamp",
  "duration",
]);

const SOURCE: Parameter = {
  expects: TEMPORAL.expects,
  accept: (type) => (type.kind === "utf8" ? t.DATE32 : TEMPORAL.accept(type)),
};

export const toChar: ScalarFunction = {
  kind: "scalar",
  name: "to_char",
  aliases: ["date_format"],
  strict: true,
  signature: takes([SOURCE, TEXT], t.UTF8),
  kernel(call) {
    const { type } = call.args[0];
    if (type.kind === "time") return ofMoments(type);
    if (type.kind !== "duration") return byReordering(type, call.args[1].constant, ofMoments(type));
    return rowwise(call, (ticks: Exact, format: string) =>
      (format.toLowerCase() === "iso8601" ? isoDuration : formatDuration)(ticks, type.unit),
    );
  },
};

function byReordering(type: t.DataType, format: unknown, general: Kernel): Kernel {
  const reorder = fromIso(format);
  if (!reorder) return general;
  const toText = caster(type, t.UTF8);
  return (args, length) => {
    const texts = reorder(toText(args[0]));
    return tookAll(args[0], texts) ? texts : general(args, length);
  };
}

function isoDuration(ticks: Exact, unit: t.TimeUnit): string {
  if (ticks === 0) return "P0D";
  const seconds = formatDecimal(ticks, Math.log10(t.TICKS_PER_SECOND[unit]));
  return seconds.replace(/^(-?)(.*?)(?:\.0*|(\.\d*?)0*)?$/, "$1PT$2$3S");
}

function ofMoments(type: t.DataType): Kernel {
  const zone = zoneOf(type);
  const writersFor = formatCache((format) =>
    formatItems(format).map((item) => {
      const missing = missingFrom(type, item);
      if (!missing) return writerOf(item);
      throw new ExecutionError(
        `to_char cannot write ${typeName(type)} as ${quote(format)}: it has no ${missing}.`,
      );
    }),
  );
  return (args, length) => {
    const { seconds, nanos } = toMoments(args[0]);
    const formatAt = reader(args[1]);
    const valid = allValid(args);
    const reading: Reading = { day: 0, second: 0, nanos: 0, offset: 0 };
    const texts = Array.from({ length }, (_, row) => {
      if (valid !== null && !valid[row]) return null;
      reading.offset = zone === null ? 0 : zoneOffsetSeconds(zone, seconds[row]);
      const local = seconds[row] + reading.offset;
      reading.day = Math.floor(local / SECONDS_PER_DAY);
      reading.second = local - reading.day * SECONDS_PER_DAY;
      reading.nanos = nanos[row];
      let text = "";
      for (const write of writersFor(formatAt(row) as string)) text += write(reading);
      return text;
    });
    return fromValues(t.UTF8, texts);
  };
}

function missingFrom(type: t.DataType, item: FormatItem): string | undefined {
  const needsZone = item.kind === "offset" || item.kind === "zone";
  // A timestamp without a zone is written as one in UTC.
  if (needsZone && type.kind !== "timestamp") return "time zone";
  const needsDate = "field" in item && (item.field in DATE_FIELDS || item.field === "epoch");
  return needsDate && type.kind === "time" ? "date" : undefined;
}

function writerOf(item: FormatItem): Writer {
  switch (item.kind) {
    case "literal":
    case "space":
      return () => item.text;
    case "number": {
      const valueOf = fieldReader(item.field);
      const isYear = item.field === "year" || item.field === "isoYear";
      return (reading) => {
        const value = valueOf(reading);
        if (!isYear || (value >= 0 && value <= 9999)) {
          return String(value).padStart(item.width, item.pad);
        }
        return (value < 0 ? "-" : "+") + String(Math.abs(value)).padStart(item.width, item.pad);
      };
    }
    case "name": {
      const valueOf = fieldReader(item.field);
      return (reading) => item.names[valueOf(reading) - item.first];
    }
    case "fraction":
      return ({ nanos }) => {
        const all = String(nanos).padStart(9, "0");
        const digits = item.digits ? all.slice(0, item.digits) : all.replace(/(000)+$/, "");
        return item.dot && digits ? `.${digits}` : digits;
      };
    case "offset":
      return ({ offset }) => writeOffset(offset, item.spelling);
    case "zone":
      return ({ offset }) => writeOffset(offset, offset % 60 === 0 ? ":" : "::");
  }
}

function fieldReader(field: FormatField): (reading: Reading) => number {
  if (field === "nanos") return ({ nanos }) => nanos;
  if (field === "epoch")
    return ({ day, second, offset }) => day * SECONDS_PER_DAY + second - offset;
  const [ofDay, ofSecond] = [DATE_FIELDS[field as DateField], TIME_FIELDS[field as TimeField]];
  return field in DATE_FIELDS ? ({ day }) => ofDay(day) : ({ second }) => ofSecond(second);
}

function writeOffset(offset: number, spelling: string): string {
  const exact = spelling === "::" || spelling === ":::";
  const size = exact ? Math.abs(offset) : Math.round(Math.abs(offset) / 60) * 60;
  const parts = [TIME_FIELDS.hour, TIME_FIELDS.minute, TIME_FIELDS.second]
    .slice(0, spelling === "::" ? 3 : spelling === ":::" ? 1 : 2)
    .map((field) => String(field(size)).padStart(2, "0"));
  return (offset < 0 ? "-" : "+") + parts.join(spelling && ":");
}
