import { floatPowerOfTen } from "../../cast/floats.js";
import * as t from "../../types/data-type.js";
import type { CallSite, Rule, Spellings } from "../call-site.js";
import {
  digitsOf,
  floatQuotient,
  narrowed,
  powerOfTen,
  roundedHalfAway,
  scaleOf,
} from "../numbers.js";
import { nested, type Template } from "../term.js";
import { compared } from "./operators.js";

type OnDoubles = (site: CallSite, ...values: Template[]) => Template;

/** Computes in Float64, and narrows the result if it is Float32. */
function onDoubles(write: OnDoubles): (site: CallSite) => Template {
  return (site) => {
    const isDouble = (type: t.DataType): boolean => type.kind === "float" && type.bits === 64;
    const values = site.types.map((type, k) =>
      isDouble(type) ? `$${k}` : site.cast(`$${k}`, t.FLOAT64),
    );
    const result = write(site, ...values);
    return site.returns.kind === "float" && !isDouble(site.returns) ? site.cast(result) : result;
  };
}

function plain(name: string): Rule {
  return onDoubles((_, ...values) => `${name}(${values.join(", ")})`);
}

/** Outside its domain a function is NaN here, and an error or null elsewhere. */
function within(name: string, outside: (x: Template, site: CallSite) => Template): Rule {
  return onDoubles(
    (site, x) => `CASE WHEN ${outside(x, site)} THEN ${site.double(NaN)} ELSE ${name}(${x}) END`,
  );
}

const periodic = (name: string): Rule =>
  within(name, (x, site) => `abs(${x}) = ${site.double(Infinity)}`);

function logarithm(site: CallSite, x: Template, positive = `ln(${x})`): Template {
  return `CASE WHEN ${x} = 0 THEN ${site.double(-Infinity)} WHEN ${x} < 0 THEN ${site.double(NaN)} ELSE ${positive} END`;
}

function log2(site: CallSite, x: Template): Template {
  return logarithm(
    site,
    x,
    site.dialect.name === "postgres" ? `ln(${x}) / ln(${site.double(2)})` : `log2(${x})`,
  );
}

/** NaN equals itself in every one of these engines. */
function isNan(site: CallSite, x: Template): Template {
  return `${x} = ${site.double(NaN)}`;
}

type Direction = "round" | "trunc" | "floor" | "ceil";

function roundedFloat(site: CallSite, direction: Direction, x: Template): Template {
  const { dialect } = site;
  if (direction === "round")
    return `CASE WHEN ${x} = 0 THEN ${x} ELSE ${roundedHalfAway(site, x)} END`;
  const whole = nested(dialect.truncated(x));
  if (direction === "trunc") return whole;
  if (dialect.name !== "spark") return `${direction}(${x})`;
  const [beyond, step] = direction === "floor" ? [">", "-"] : ["<", "+"];
  return `CASE WHEN ${whole} ${beyond} ${x} THEN ${whole} ${step} 1 ELSE ${whole} END`;
}

/** Of an integer or a decimal, on its digits. */
function roundedExactly(site: CallSite, direction: Direction, places: number): Template {
  const { dialect, returns } = site;
  const [from] = site.types;
  const kept = Math.min(scaleOf(returns), places);
  const [divisor, step] = [from, returns].map((type) => powerOfTen(scaleOf(type) - kept));
  if (divisor === "1") return site.cast("$0");
  const offset = BigInt(divisor) - 1n;
  const nudge = {
    round: ` + CASE WHEN $0 < 0 THEN -1 ELSE 1 END * ${BigInt(divisor) / 2n}`,
    trunc: "",
    floor: ` - CASE WHEN $0 < 0 THEN ${offset} ELSE 0 END`,
    ceil: ` + CASE WHEN $0 > 0 THEN ${offset} ELSE 0 END`,
  }[direction];
  const quotient = dialect.quotient(digitsOf(site, "$0", from) + nudge, divisor, true);
  const digits = step === "1" ? quotient : `${nested(quotient)} * ${step}`;
  return returns.kind === "decimal" ? dialect.scaled(digits, returns) : narrowed(site, digits);
}

function rounding(direction: Direction): Rule {
  return (site) => {
    const places = site.args.length === 1 ? 0 : site.constant(1);
    if (typeof places !== "number" || Math.abs(places) > 22) return null;
    const { returns } = site;
    if (returns.kind !== "float") return roundedExactly(site, direction, places);
    return onDoubles((_, x) => {
      if (places === 0) return roundedFloat(site, direction, x);
      const narrow = (value: Template): Template =>
        returns.bits === 64 ? nested(value) : site.cast(site.cast(value), t.FLOAT64);
      const factor = narrow(site.double(floatPowerOfTen(places)));
      return `${nested(roundedFloat(site, direction, narrow(`${x} * ${factor}`)))} / ${factor}`;
    })(site);
  };
}

function extreme(name: string): Rule {
  return (site) => {
    if (site.args.length === 1) return "$0";
    const result = `${name}(${compared(site, true).join(", ")})`;
    const collated = site.dialect.name === "postgres" && site.returns.kind === "utf8";
    return collated ? `${result} COLLATE "default"` : site.cast(result);
  };
}

const ofIntegers =
  (name: string): Rule =>
  (site) =>
    site.returns.kind === "int" ? site.cast(`${name}($0, $1)`) : null;

export const MATH: Spellings = {
  ...Object.fromEntries(
    ["cbrt", "exp", "atan", "sinh", "cosh", "tanh", "degrees", "radians"].map((name) => [
      name,
      plain(name),
    ]),
  ),
  abs: (site) =>
    site.returns.kind === "int" && !site.dialect.hasInteger(site.returns)
      ? narrowed(site, "abs($0)")
      : site.cast("abs($0)"),
  signum: onDoubles(
    (site, x) =>
      `CASE WHEN ${isNan(site, x)} THEN ${x} WHEN ${x} = 0 THEN 0 ELSE ${site.cast(`sign(${x})`, t.FLOAT64)} END`,
  ),
  round: rounding("round"),
  trunc: rounding("trunc"),
  floor: rounding("floor"),
  ceil: rounding("ceil"),
  sqrt: onDoubles((site, x) =>
    site.guard(`${x} >= 0`, `sqrt(${x})`, "The square root of a negative number"),
  ),
  power: {
    standard: (site) =>
      site.guard(
        "NOT ($0 = 0 AND $1 < 0) OR $0 IS NULL",
        "CASE WHEN $0 = 1 AND $1 IS NOT NULL THEN $0 ELSE power($0, $1) END",
        "Zero to a negative power",
        "$1",
      ),
    postgres: (site) =>
      `CASE WHEN $0 < 0 AND $1 <> trunc($1) THEN CASE WHEN $0 > ${site.double(-Infinity)} THEN ${site.double(NaN)} ELSE power(-$0, $1) END ELSE power($0, $1) END`,
  },
  ln: onDoubles((site, x) => logarithm(site, x)),
  log2: onDoubles(log2),
  log10: onDoubles((site, x) => logarithm(site, x, `log10(${x})`)),
  log: onDoubles((site, first, second) => {
    const [base, x] = second === undefined ? [10, first] : [site.constant(0), second];
    if (base === 10) return logarithm(site, x, `log10(${x})`);
    return base === 2
      ? log2(site, x)
      : floatQuotient(site, logarithm(site, x), logarithm(site, first));
  }),
  sin: periodic("sin"),
  cos: periodic("cos"),
  tan: periodic("tan"),
  cot: onDoubles((site, x) =>
    floatQuotient(
      site,
      site.double(1),
      `CASE WHEN abs(${x}) = ${site.double(Infinity)} THEN ${site.double(NaN)} ELSE tan(${x}) END`,
    ),
  ),
  asin: within("asin", (x) => `abs(${x}) > 1`),
  acos: within("acos", (x) => `abs(${x}) > 1`),
  acosh: within("acosh", (x) => `${x} < 1`),
  atanh: within("atanh", (x) => `abs(${x}) > 1`),
  asinh: plain("asinh"),
  atan2: {
    standard: plain("atan2"),
    // Spark's own drops the sign of a zero, which decides between π and -π.
    spark: onDoubles((_, y, x) => {
      const onAxis = `sign(power(${y}, -1)) * CASE WHEN ${x} < 0 OR power(${x}, -1) < 0 THEN pi() ELSE 0 END`;
      return `CASE WHEN ${y} = 0 AND NOT isnan(${x}) AND ${x} IS NOT NULL THEN ${onAxis} ELSE atan2(${y}, ${x}) END`;
    }),
  },
  isnan: onDoubles(isNan),
  iszero: "$0 = 0",
  nanvl: (site) => site.cast(`CASE WHEN ${isNan(site, "$0")} THEN $1 ELSE $0 END`),
  gcd: { standard: ofIntegers("gcd"), spark: null },
  lcm: { standard: ofIntegers("lcm"), spark: null },
  factorial: (site) =>
    site.guard(
      "$0 BETWEEN 0 AND 20",
      site.cast(`factorial(${site.int32(0)})`),
      "factorial takes 0 to 20",
    ),
  random: { standard: "random()", spark: "rand()" },

  greatest: extreme("greatest"),
  least: extreme("least"),
  nullif: (site) => `CASE WHEN ${compared(site, false).join(" = ")} THEN NULL ELSE $0 END`,
  coalesce: (site) => `coalesce(${site.all.join(", ")})`,
  nvl: "coalesce($0, $1)",
  nvl2: "CASE WHEN $0 IS NULL THEN $2 ELSE $1 END",
};
