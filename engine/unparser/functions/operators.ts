import type { IntType } from "../../types/data-type.js";
import type { CallSite, Rule, Spelling } from "../call-site.js";
import { checkComparable } from "../comparable.js";
import { narrowed } from "../numbers.js";
import type { Template } from "../term.js";
import { arithmetic, type Sign } from "./arithmetic.js";
import { matchOperator } from "./patterns.js";

/** Also in DataFusion, which otherwise gets a function's own name. */
function everywhere(rule: Rule): Spelling {
  return { standard: rule, datafusion: rule };
}

/** The operands of a comparison. The first keeps its type, for the others to take. */
export function compared(site: CallSite, inOrder: boolean): Template[] {
  const { dialect, types } = site;
  checkComparable(dialect, types[0], "Comparing");
  const operands = types.map((_, k) => (k === 0 ? "$0" : site.loose(k)));
  return inOrder ? operands.map((value, k) => dialect.ordered(value, types[k])) : operands;
}

function comparison(symbol: string, inOrder: boolean): Spelling {
  return everywhere((site) => compared(site, inOrder).join(` ${symbol} `));
}

function range(words: string): Spelling {
  return everywhere((site) => {
    const [value, low, high] = compared(site, true);
    return `(${value}) ${words} (${low}) AND (${high})`.replace(/\((\$\d+)\)/g, "$1");
  });
}

function membership(words: string, ifEmpty: string): Spelling {
  return everywhere((site) => {
    const [value, ...items] = compared(site, false);
    return items.length === 0 ? ifEmpty : `${value} ${words} (${items.join(", ")})`;
  });
}

/** Engines differ on a backslash before an ordinary character, or at the end. */
function like(words: string): Spelling {
  const rule = (suffix: string) => (site: CallSite) => {
    const pattern = site.constant(1);
    if (typeof pattern !== "string") return `$0 ${words} $1${suffix}`;
    const plain = pattern.replace(/\\(.?)/gs, (all, next: string) =>
      next === "" ? "\\\\" : "\\%_".includes(next) ? all : next,
    );
    return `$0 ${words} ${site.text(plain)}${plain.includes("\\") ? suffix : ""}`;
  };
  return { standard: rule(""), duckdb: rule(" ESCAPE '\\'"), datafusion: `$0 ${words} $1` };
}

/** A decimal, which stands in for UInt64, has no bits. */
export function hasBits(site: CallSite): boolean {
  const type = site.returns as IntType;
  return site.dialect.hasInteger(type) || type.bits < 64;
}

function bitwise(template: Template): Rule {
  return (site) => (hasBits(site) ? template : null);
}

/** The count wraps at the type's width, as it does in PostgreSQL and Spark for their own types. */
function shift(symbol: string, sparkName: string): Spelling {
  const count = (site: CallSite): Template => {
    return `CAST($1 & ${(site.returns as IntType).bits - 1} AS INTEGER)`;
  };
  const wraps = ({ returns }: CallSite): boolean =>
    returns.kind === "int" && (symbol === ">>" || (returns.signed && returns.bits >= 32));
  const rule = (write: (count: Template) => Template) => (site: CallSite) =>
    hasBits(site) && wraps(site) ? site.cast(write(count(site))) : null;
  const infix = rule((by) => `$0 ${symbol} ${by}`);
  return {
    datafusion: `$0 ${symbol} $1`,
    postgres: infix,
    duckdb: symbol === ">>" ? infix : null,
    spark: rule((by) => `${sparkName}($0, ${by})`),
  };
}

function negation(site: CallSite): Template {
  const { returns } = site;
  if (returns.kind !== "int" || site.dialect.hasInteger(returns)) return "-$0";
  return narrowed(site, "-$0");
}

const SIGNS: readonly Sign[] = ["+", "-", "*", "/", "%"];
const TESTS = ["NULL", "TRUE", "FALSE"].flatMap((word) => [`IS ${word}`, `IS NOT ${word}`]);

export const OPERATORS = new Map<string, Spelling>([
  ...SIGNS.map((sign): [string, Spelling] => [
    sign,
    { standard: (site) => arithmetic(site, sign), datafusion: `$0 ${sign} $1` },
  ]),
  ...TESTS.map((test): [string, Spelling] => [test, everywhere(`$0 ${test}`)]),
  ...["<", "<=", ">", ">="].map((sign): [string, Spelling] => [sign, comparison(sign, true)]),
  ...["LIKE", "NOT LIKE", "ILIKE", "NOT ILIKE"].map((words): [string, Spelling] => [
    words,
    like(words),
  ]),
  ...["~", "~*", "!~", "!~*", "SIMILAR TO", "NOT SIMILAR TO"].map((words): [string, Spelling] => [
    words,
    { standard: (site) => matchOperator(site, words), datafusion: `$0 ${words} $1` },
  ]),
  ...Object.entries<Spelling>({
    "=": comparison("=", false),
    "!=": comparison("<>", false),
    "IS DISTINCT FROM": comparison("IS DISTINCT FROM", false),
    "IS NOT DISTINCT FROM": comparison("IS NOT DISTINCT FROM", false),
    BETWEEN: range("BETWEEN"),
    "NOT BETWEEN": range("NOT BETWEEN"),
    IN: membership("IN", "FALSE"),
    "NOT IN": membership("NOT IN", "TRUE"),
    NOT: everywhere("NOT $0"),
    negation: { standard: negation, datafusion: "-$0" },

    "||": {
      standard: (site) => (site.returns.kind === "list" ? null : "$0 || $1"),
      datafusion: "$0 || $1",
    },
    "&": { standard: bitwise("$0 & $1"), datafusion: "$0 & $1" },
    "|": { standard: bitwise("$0 | $1"), datafusion: "$0 | $1" },
    BIT_XOR: {
      datafusion: "$0 ^ $1",
      duckdb: "xor($0, $1)",
      postgres: bitwise("$0 # $1"),
      spark: bitwise("$0 ^ $1"),
    },
    "<<": shift("<<", "shiftleft"),
    ">>": shift(">>", "shiftright"),
  }),
]);
