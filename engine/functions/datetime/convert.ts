import { chain, type Conversion } from "../../cast/conversion.js";
import { floorQuotient, powerOfTen, quotient, rangeTest, times } from "../../cast/exact.js";
import { showValue } from "../../cast/format-value.js";
import { caster } from "../../cast/index.js";
import { SECONDS_PER_DAY } from "../../cast/local-time.js";
import { parseDate, parseTimestamp } from "../../cast/parse-temporal.js";
import { parsing } from "../../cast/text-kernels.js";
import { rowwise } from "../../columns/rowwise.js";
import { constantColumn } from "../../columns/values.js";
import { ExecutionError } from "../../errors.js";
import * as t from "../../types/data-type.js";
import type { DataType } from "../../types/data-type.js";
import { typeName } from "../../types/type-name.js";
import type { Exact } from "../../types/value.js";
import type { Call, Kernel, ScalarFunction } from "../definition.js";
import { NANOSECONDS_PER_DAY } from "../operators/calendar-shift.js";
import { matchParameters, type Parameter, TEXT } from "../signature.js";
import { formatCache, formatItems } from "./format-items.js";
import { zoneOf } from "./moments.js";
import { resolveInstant, resolveSecond } from "./resolve-fields.js";
import { type Fields, formatScanner } from "./scan-format.js";
import { toIso, tookAll } from "./simple-formats.js";

// to_timestamp, to_date, to_time and to_unixtime: text is read by formats, and the rest is cast.

/** How one function reads text. Each way gives undefined for text that it cannot read. */
interface TextReader {
  readonly plain: (text: string) => Exact | undefined;
  readonly formatted: (fields: Fields) => Exact | undefined;
  readonly example: string;
}

interface Converter {
  readonly name: string;
  readonly expects: string;
  /** What it takes besides strings. */
  readonly kinds: readonly DataType["kind"][];
  returns(timeZone: string | null): DataType;
  reader(timeZone: string | null): TextReader;
  /** The kernel for anything but strings. */
  convert(from: DataType, to: DataType): Kernel;
}

function conversion(converter: Converter): ScalarFunction {
  const { name, expects, kinds } = converter;
  const source: Parameter = {
    expects,
    accept: (type) => (kinds.includes(type.kind) ? type : TEXT.accept(type)),
  };
  return {
    kind: "scalar",
    name,
    needsGuard: true,
    signature: (args, { timeZone }) => ({
      args: matchParameters(name, args, { required: [source], rest: TEXT }),
      returns: converter.returns(timeZone),
    }),
    kernel(call, { timeZone }) {
      const { type } = call.args[0];
      if (type.kind !== "utf8") return converter.convert(type, call.returns);
      const zone = zoneOf(call.returns) ?? timeZone;
      const general = readText(name, call, converter.reader(zone));
      if (call.args.length === 1) return readUsualText(call.returns, zone, general);
      const reorder = call.returns.kind === "time" ? undefined : toIso(call.args[1].constant);
      return reorder ? readUsualText(call.returns, zone, general, reorder) : general;
    },
  };
}

/** Text in the usual forms, or that `reorder` puts into one, reads as it does in a cast. */
function readUsualText(
  returns: DataType,
  zone: string | null,
  general: Kernel,
  reorder?: Conversion,
): Kernel {
  // As in DataFusion, every unit is read as nanoseconds, and then cut toward zero.
  const isInstant = returns.kind === "timestamp" || returns.kind === "int";
  const parsed = isInstant ? t.timestampType("ns", zone) : returns;
  const unit = returns.kind === "timestamp" ? returns.unit : "s";
  const finish = isInstant ? casting(parsed, t.timestampType(unit, zone), returns) : undefined;
  const parse = parsing(parsed, (rest) => constantColumn(parsed, null, rest.length));
  return (args, length) => {
    const values = parse(reorder?.(args[0]) ?? args[0]);
    if (!tookAll(args[0], values)) return general(args, length);
    return finish?.([values], length) ?? values;
  };
}

/** The first format that reads the text decides. Null formats are passed over. */
function readText(name: string, call: Call, reader: TextReader): Kernel {
  const scannerFor = formatCache((format) => formatScanner(formatItems(format)));
  const fits = rangeTest(call.returns);
  const read = (text: string, formats: readonly string[]): Exact | undefined => {
    for (const format of formats) {
      const fields = scannerFor(format)(text);
      const value = fields && reader.formatted(fields);
      if (value !== undefined) return value;
    }
    return formats.length === 0 ? reader.plain(text) : undefined;
  };
  const compute = (text: string | null, ...given: (string | null)[]): Exact | null => {
    const formats = given.filter((format) => format !== null);
    if (text === null || (given.length > 0 && formats.length === 0)) return null;
    const value = read(text, formats);
    if (value !== undefined && fits(value)) return value;
    const reason =
      value !== undefined
        ? `it is out of the range of ${typeName(call.returns)}`
        : formats.length > 0
          ? `it is not a whole and real value in the format ${formats.map(shown).join(" or ")}`
          : `it is not a real value in a form such as ${reader.example}. For another form, give a format`;
    throw new ExecutionError(`${name} cannot read ${shown(text)}: ${reason}.`);
  };
  return rowwise(call, compute, { nulls: "pass" });
}

function shown(text: string): string {
  return showValue(t.UTF8, text);
}

/** Casts the first argument from the first type through each of the others. */
function casting(...types: DataType[]): Kernel {
  const casts: Conversion[] = types.slice(1).map((to, k) => caster(types[k], to));
  const cast = casts.reduce(chain);
  return ([column]) => cast(column);
}

function timestampReader(unit: t.TimeUnit, zone: string | null): TextReader {
  const tick = 1e9 / t.TICKS_PER_SECOND[unit];
  const inUnit = (nanos: Exact | undefined): Exact | undefined => nanos && quotient(nanos, tick);
  return {
    plain: (text) => inUnit(parseTimestamp(text, "ns", zone)),
    formatted: (fields) => inUnit(resolveInstant(fields, zone)),
    example: "2024-02-29T13:05:09",
  };
}

function timestampConverter(name: string, unit: t.TimeUnit): Converter {
  return {
    name,
    expects: "a string, a number or a timestamp",
    kinds: ["int", "float", "decimal", "timestamp"],
    returns: (zone) => t.timestampType(unit, zone),
    reader: (zone) => timestampReader(unit, zone),
    convert: (from, to) => (from.kind === "float" ? casting(from, t.INT64, to) : casting(from, to)),
  };
}

/** Numbers count the unit. */
function toTimestampIn(suffix: string, unit: t.TimeUnit): ScalarFunction {
  return conversion(timestampConverter(`to_timestamp_${suffix}`, unit));
}

/** Numbers count seconds, though the result is in nanoseconds. */
export const toTimestamp = conversion({
  ...timestampConverter("to_timestamp", "ns"),
  convert(from, to) {
    if (from.kind === "int") return casting(from, t.timestampType("s"), to);
    return from.kind === "timestamp" ? casting(from, to) : fromFractionalSeconds(from, to);
  },
});

function fromFractionalSeconds(from: DataType, to: DataType): Kernel {
  const fits = rangeTest(to);
  const inNanos = (seconds: Exact): Exact | undefined => {
    if (from.kind === "decimal") {
      const shift = powerOfTen(Math.abs(9 - from.scale));
      return from.scale > 9 ? quotient(seconds, shift) : times(seconds, shift);
    }
    const nanos = Math.trunc(Number(seconds) * 1e9);
    return Number.isFinite(nanos) ? BigInt(nanos) : undefined;
  };
  const call = { args: [{ type: from, constant: undefined }], returns: to };
  const kernel = rowwise(call, (seconds: Exact) => {
    const nanos = inNanos(seconds);
    if (nanos !== undefined && fits(nanos)) return nanos;
    throw new ExecutionError(
      `to_timestamp got ${showValue(from, seconds)} seconds, which is not within the years 1677 to 2262.`,
    );
  });
  return ([column], length) => kernel([column], length);
}

export const toUnixtime = conversion({
  name: "to_unixtime",
  expects: "a string, a number, a date or a timestamp",
  kinds: ["int", "float", "date", "timestamp"],
  returns: () => t.INT64,
  reader: (zone) => timestampReader("s", zone),
  convert: (from, to) =>
    t.isNumeric(from) ? casting(from, to) : casting(from, t.timestampType("s", zoneOf(from)), to),
});

export const toDate = conversion({
  name: "to_date",
  expects: "a string, a number, a date or a timestamp",
  kinds: ["int", "float", "decimal", "date", "timestamp"],
  returns: () => t.DATE32,
  reader: () => ({
    plain: parseDate,
    formatted(fields) {
      const nanos = resolveInstant(fields, null);
      return nanos && floorQuotient(nanos, NANOSECONDS_PER_DAY);
    },
    example: "2024-02-29",
  }),
  convert: (from, to) => (t.isNumeric(from) ? casting(from, t.INT32, to) : casting(from, to)),
});

function timeOfDay(fields: Fields | undefined): number | undefined {
  const second = fields && resolveSecond(fields);
  if (second === undefined || second >= SECONDS_PER_DAY) return undefined;
  return second * 1e9 + (fields?.nanos ?? 0);
}

export const toTime = conversion({
  name: "to_time",
  expects: "a string or a timestamp",
  kinds: ["timestamp"],
  returns: () => t.timeType("ns"),
  reader() {
    const [long, short] = ["%T%.f", "%R"].map((format) => formatScanner(formatItems(format)));
    return {
      plain: (text) => timeOfDay(long(text) ?? short(text)),
      formatted: timeOfDay,
      example: "13:05:09",
    };
  },
  convert: casting,
});

export const toTimestampSeconds = toTimestampIn("seconds", "s");
export const toTimestampMillis = toTimestampIn("millis", "ms");
export const toTimestampMicros = toTimestampIn("micros", "us");
export const toTimestampNanos = toTimestampIn("nanos", "ns");
