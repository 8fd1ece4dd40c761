import { floatPowerOfTen } from "../cast/floats.js";
import * as t from "../types/data-type.js";
import type { DataType } from "../types/data-type.js";
import { exactRange } from "../types/value.js";
import type { CallSite } from "./call-site.js";
import { fromText, toText } from "./cast-text.js";
import * as numbers from "./numbers.js";
import { nested, type Template } from "./term.js";
import { EPOCH_DAY, fromTicks, fromWallClock, ticksOf, wallClock } from "./time.js";

/** Converts `$0` to the site's type. A `safe` cast gives null for a value that does not fit. */
export function castTemplate(site: CallSite, from: DataType, safe: boolean): Template | null {
  const { dialect, returns: to } = site;
  if (dialect.isNative) return site.embed(dialect.cast(site.fill("$0").text, to, safe));
  dialect.typeName(to);
  if (from.kind === "utf8") return fromText(site, safe);
  if (to.kind === "utf8") return toText(site, "$0", from);
  if (from.kind === "boolean" && t.isNumeric(to)) {
    return to.kind === "decimal" ? null : site.cast(site.cast("$0", t.INT32));
  }
  if (t.isNumeric(from) && to.kind === "boolean") return "$0 <> 0";
  if (t.isNumeric(from) && t.isNumeric(to)) return betweenNumbers(site, from, safe);
  if (isWidening(from, to)) return site.cast("$0");
  return temporal(site, from, safe);
}

/** Whether every value stays as it is, down to the items of lists and the fields of structs. */
function isWidening(from: DataType, to: DataType): boolean {
  if (from.kind === "null") return true;
  if (from.kind === "list" && to.kind === "list") return isWidening(from.item, to.item);
  if (from.kind === "struct" && to.kind === "struct") {
    const matches = ({ name, type }: t.Field, k: number): boolean =>
      name === to.fields[k].name && isWidening(type, to.fields[k].type);
    return from.fields.length === to.fields.length && from.fields.every(matches);
  }
  if (from.kind === "int" && to.kind === "int") {
    const [[least, greatest], [lowest, highest]] = [exactRange(from), exactRange(to)];
    return least >= lowest && greatest <= highest;
  }
  if (t.isNumeric(from) && to.kind === "float") return to.bits === 64 || from.kind === "int";
  return from.kind === to.kind && ["utf8", "boolean", "binary"].includes(from.kind);
}

function betweenNumbers(site: CallSite, from: DataType, safe: boolean): Template | null {
  const { dialect, returns: to } = site;
  if (to.kind === "float" || isWidening(from, to)) return site.cast("$0");
  if (from.kind === "float") return fromFloat(site, from, safe);
  if (to.kind === "int") {
    const unit = numbers.powerOfTen(numbers.scaleOf(from));
    const whole =
      unit === "1" ? "$0" : dialect.quotient(numbers.digitsOf(site, "$0", from), unit, true);
    if (!safe) return numbers.narrowed(site, whole);
    return `CASE WHEN ${numbers.inRange(whole, to)} THEN ${site.cast(whole)} END`;
  }
  if (!safe) return site.cast("$0");
  if (!dialect.lacks.has("A try_cast from text")) return dialect.cast("$0", to, true);
  const { precision, scale } = to as t.DecimalType;
  const fits = `abs(round(CAST($0 AS NUMERIC), ${scale})) < ${numbers.powerOfTen(precision - scale)}`;
  return `CASE WHEN ${fits} THEN ${site.cast("$0")} END`;
}

function fromFloat(site: CallSite, from: t.FloatType, safe: boolean): Template {
  const { dialect, returns: to } = site;
  const value = from.bits === 64 ? "$0" : site.cast("$0", t.FLOAT64);
  const whole = nested(
    to.kind === "decimal"
      ? numbers.roundedHalfAway(site, `${value} * ${site.double(floatPowerOfTen(to.scale))}`)
      : dialect.truncated(value),
  );
  const [least, greatest] = exactRange(to);
  const exact = greatest < 2n ** 63n ? site.cast(whole, t.INT64) : numbers.wholeDigits(site, whole);
  const result = to.kind === "decimal" ? dialect.scaled(exact, to) : site.cast(exact);
  // As a double, the greatest Int64 is one more than itself.
  const above = site.double(Number(BigInt(greatest) + 1n));
  const fits = `${whole} >= ${site.double(Number(least))} AND ${whole} < ${above}`;
  if (safe) return `CASE WHEN ${fits} THEN ${result} END`;
  const checksItself = to.kind === "int" && dialect.hasInteger(to) && to.signed && to.bits < 64;
  return checksItself ? site.cast(whole) : site.guard(fits, result, "Out of range for a cast");
}

function temporal(site: CallSite, from: DataType, safe: boolean): Template | null {
  const { dialect, returns: to } = site;
  const isCounted = (type: DataType) => type.kind === "timestamp" || type.kind === "duration";
  const mayNotFit = (type: DataType): boolean => "unit" in type && type.unit === "ns";
  if (safe && (mayNotFit(to) || mayNotFit(from) || from.kind === "int" || to.kind === "int"))
    return null;

  if (from.kind === "int" && to.kind === "date") return `${EPOCH_DAY} + ${site.int32(0)}`;
  if (from.kind === "date" && to.kind === "int")
    return site.cast(dialect.daysBetween("$0", EPOCH_DAY));
  if (from.kind === "int" && isCounted(to)) return fromTicks(site, site.cast("$0", t.INT64), to);
  if (isCounted(from) && (to.kind === "int" || to.kind === "float")) {
    const ticks = ticksOf(site, "$0", from, from.unit);
    return to.kind === "int" ? numbers.narrowed(site, ticks) : site.cast(ticks);
  }
  if (from.kind === "date" && to.kind === "timestamp") {
    return fromWallClock(site, wallClock(site, "$0", from), to);
  }
  if (from.kind === "timestamp" && to.kind === "date")
    return site.cast(wallClock(site, "$0", from));
  if (from.kind === "time" && to.kind === "time") return isFiner(to.unit, from.unit) ? "$0" : null;
  if (from.kind === "timestamp" && to.kind === "time") {
    return isFiner(to.unit, from.unit) ? site.cast(wallClock(site, "$0", from)) : null;
  }
  if (!isCounted(from) || !isCounted(to) || from.kind !== to.kind) return null;

  const rescaled = isFiner(to.unit, from.unit)
    ? "$0"
    : fromTicks(site, ticksOf(site, "$0", from, to.unit), { ...from, unit: to.unit });
  if (from.kind !== "timestamp" || to.kind !== "timestamp") return rescaled;
  if (from.timezone === null) return fromWallClock(site, rescaled, to);
  return to.timezone === null ? dialect.wallClock(rescaled, "'UTC'") : rescaled;
}

/** Whether `unit` holds every value that an engine can have in `other`. */
function isFiner(unit: t.TimeUnit, other: t.TimeUnit): boolean {
  return t.TICKS_PER_SECOND[unit] >= Math.min(t.TICKS_PER_SECOND[other], 1e6);
}
