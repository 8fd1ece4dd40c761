import type { DataType, TimestampType } from "../types/data-type.js";
import { UTF8 } from "../types/data-type.js";
import { typeName } from "../types/type-name.js";
import { type CallSite, spell } from "./call-site.js";
import { inRange, narrowed } from "./numbers.js";
import type { Template } from "./term.js";
import { CLOCK, fixedOffset, fromWallClock, wallClock } from "./time.js";

// Each engine reads more kinds of text than Fusebook does, and not the same ones, so text is
// matched against a pattern before the engine's cast sees it.

const DECIMAL = String.raw`[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)`;
const DAY = "[0-9]{4}-[0-9]{2}-[0-9]{2}";
const TRUE_WORDS = "'t', 'tr', 'tru', 'true', 'y', 'ye', 'yes', 'on', '1'";
const FALSE_WORDS = "'f', 'fa', 'fal', 'fals', 'false', 'n', 'no', 'of', 'off', '0'";

export function fromText(site: CallSite, safe: boolean): Template | null {
  const { dialect, returns: to } = site;
  const matches = (pattern: string): Template => dialect.matches("$0", site.text(pattern));
  const where = (test: Template, result: Template): Template =>
    safe
      ? `CASE WHEN ${test} THEN ${result} END`
      : site.guard(test, result, `Cannot cast to ${typeName(to)}`);
  const engineCast = (type: DataType): Template => {
    if (safe) dialect.need("A try_cast from text");
    return dialect.cast("$0", type, safe);
  };

  switch (to.kind) {
    case "binary":
      return (
        spell(
          { standard: site.cast("$0"), duckdb: "encode($0)", postgres: "convert_to($0, 'UTF8')" },
          site,
        ) ?? null
      );
    case "boolean": {
      const isOneOf = (words: string): Template => `lower(trim($0)) IN (${words})`;
      return where(isOneOf(`${TRUE_WORDS}, ${FALSE_WORDS}`), isOneOf(TRUE_WORDS));
    }
    case "int": {
      const whole = `CAST($0 AS ${dialect.wideInteger})`;
      const fitting = `CASE WHEN ${inRange(whole, to)} THEN ${site.cast(whole)} END`;
      return where(
        matches(String.raw`^\s*[+-]?0*[0-9]{1,20}\s*$`),
        safe ? fitting : narrowed(site, whole),
      );
    }
    case "float":
      return where(
        matches(String.raw`(?i)^\s*(${DECIMAL}(e[+-]?[0-9]+)?|nan|[+-]?inf(inity)?)\s*$`),
        engineCast(to),
      );
    case "decimal":
      return where(matches(String.raw`^\s*${DECIMAL}\s*$`), engineCast(to));
    case "date":
    case "timestamp": {
      const [pattern, result] =
        to.kind === "date"
          ? [DAY, engineCast(to)]
          : [clockPattern(to), fromWallClock(site, engineCast(CLOCK), to)];
      if (result === null) return null;
      // Fusebook reads further forms, which must not turn into null here.
      const read = site.unless(
        `NOT ${matches(`^${pattern}$`)}`,
        result,
        `a ${to.kind} that is not plain ISO 8601`,
      );
      return safe ? `CASE WHEN ${matches("^[+-]?[0-9]{4}")} THEN ${read} END` : read;
    }
    default:
      return null;
  }
}

/** With no more decimals than both the unit and the engine keep. */
function clockPattern({ unit }: TimestampType): string {
  const fraction = { s: "0+", ms: "[0-9]{1,3}0*", us: "[0-9]{1,6}0*", ns: "[0-9]{1,6}0*" }[unit];
  return String.raw`${DAY}([T ]([01][0-9]|2[0-3]):[0-9]{2}:[0-5][0-9](\.${fraction})?)?`;
}

/** Floats are missing: each engine has its own rule for when to write an exponent. */
export function toText(site: CallSite, value: Template, from: DataType): Template | null {
  const { dialect } = site;
  const plain = site.cast(value, UTF8);
  switch (from.kind) {
    case "utf8":
      return value;
    case "null":
    case "boolean":
    case "int":
      return plain;
    case "decimal":
      // DuckDB leaves out the zero before the point of a type that has no whole digits.
      return from.scale < from.precision ? plain : null;
    case "date":
      return dialect.name === "postgres" ? `to_char(${value}, 'YYYY-MM-DD')` : plain;
    case "timestamp": {
      if (from.timezone !== null && fixedOffset(from.timezone) !== 0) return null;
      const clock = wallClock(site, value, from);
      const full = spell(
        {
          duckdb: `strftime(${clock}, '%Y-%m-%dT%H:%M:%S.%f')`,
          postgres: `to_char(${clock}, 'YYYY-MM-DD"T"HH24:MI:SS.US')`,
          spark: `date_format(${clock}, ${site.text("yyyy-MM-dd'T'HH:mm:ss.SSSSSS")})`,
        },
        site,
      );
      const short = `regexp_replace(${full}, '([.]000)?000$', '')`;
      return from.timezone === null ? short : `${short} || 'Z'`;
    }
    default:
      return null;
  }
}
