import { checkOptions } from "../../arguments.js";
import { PlanError } from "../../errors.js";
import type { ScalarFunction } from "../../functions/definition.js";
import * as definitions from "../../functions/regex/index.js";
import { type Expr, lit, type Operand } from "../expr.js";
import { callScalar } from "./builder.js";

/** The first optional argument, or in its place all the optional arguments by name. */
type OrNamed<Name extends string> = Operand | { readonly [key in Name]?: Operand };

/**
 * `defaults` has the optional arguments in order, and stands in for one that is skipped.
 * With `passAll` it does so at the end too, which shows in the result's default name.
 */
function withOptional<Args extends unknown[]>(
  fn: ScalarFunction,
  requiredCount: number,
  defaults: Readonly<Record<string, Operand>>,
  passAll = false,
): (...args: Args) => Expr {
  const names = Object.keys(defaults);
  return (...args) => {
    if (args[1] instanceof RegExp) {
      throw new PlanError(
        `${fn.name} takes its pattern as a string, in Rust's syntax, and not as a RegExp. Write it with String.raw, and give flags as a further argument.`,
      );
    }
    let rest = args.slice(requiredCount) as (Operand | undefined)[];
    if (rest.length === 1 && rest[0]?.constructor === Object) {
      const options = rest[0] as Record<string, Operand>;
      checkOptions(fn.name, options, names);
      rest = names.map((name) => options[name]);
    }
    const given = rest.findLastIndex((arg) => arg !== undefined) + 1;
    const length = passAll ? Math.max(given, names.length) : given;
    const optional = Array.from({ length }, (_, k) =>
      rest[k] === undefined ? defaults[names[k]] : rest[k],
    );
    return callScalar(fn, [...(args.slice(0, requiredCount) as Operand[]), ...optional]);
  };
}

/**
 * Whether a regular expression matches anywhere in the string. Patterns are strings in the syntax
 * of Rust's regex crate, which has no lookaround and no backreferences. `flags` has any of
 * i (ignore case), m (^ and $ at each line), s (. matches a line break), x (ignore white space),
 * R (lines end in CRLF) and U (repeats are lazy).
 */
export const regexpLike = withOptional<
  [string: Operand, pattern: Operand, flags?: OrNamed<"flags">]
>(definitions.regexpLike, 2, { flags: "" });

/** A list of the first match's groups, or of the whole match if it has none; null without a match. */
export const regexpMatch = withOptional<
  [string: Operand, pattern: Operand, flags?: OrNamed<"flags">]
>(definitions.regexpMatch, 2, { flags: "" });

/** Replaces the first match, or all with the flag g. `\1`, `${1}` and `${name}` stand for groups. */
export const regexpReplace = withOptional<
  [string: Operand, pattern: Operand, replacement: Operand, flags?: OrNamed<"flags">]
>(definitions.regexpReplace, 3, { flags: "" });

/**
 * The number of matches that do not overlap, from the character at `start`, 1 by default.
 * Optional arguments may also go by name, as in `{ flags: "i" }`.
 */
export const regexpCount = withOptional<
  [string: Operand, pattern: Operand, start?: OrNamed<"start" | "flags">, flags?: Operand]
>(definitions.regexpCount, 2, { start: 1, flags: "" });

const ONE = lit(1, "Int32");

/**
 * The position, from 1, of match number `n` when searching from `start`; 0 if there is none.
 * With `subExpr`, it is the position of that group in the first match.
 * Optional arguments may also go by name, as in `{ n: 2 }`.
 */
export const regexpInstr = withOptional<
  [
    string: Operand,
    pattern: Operand,
    start?: OrNamed<"start" | "n" | "flags" | "subExpr">,
    n?: Operand,
    flags?: Operand,
    subExpr?: Operand,
  ]
>(definitions.regexpInstr, 2, { start: ONE, n: ONE, flags: "", subExpr: lit(0, "Int32") }, true);
