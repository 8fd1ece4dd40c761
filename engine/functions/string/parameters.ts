import { listNames, PlanError, quote, suggest } from "../../errors.js";
import { UTF8 } from "../../types/data-type.js";
import type { Value } from "../../types/value.js";
import { canCast } from "../../cast/index.js";
import { castTo } from "../signature.js";

/** For the functions in which DataFusion reads any value as its text; the others take `TEXT`. */
export const AS_TEXT = castTo(UTF8, "a string", (type) => canCast(type, UTF8));

/** The value of an argument that must be the same string for every row. */
export function constantText(owner: string, what: string, constant: Value | undefined): string {
  if (typeof constant === "string") return constant;
  const got = constant === undefined ? "an expression that varies" : String(constant);
  throw new PlanError(`The ${what} of ${owner} must be a constant string, but got ${got}.`);
}

/** The value of an argument that must be a constant, and one of `choices`. */
export function constantChoice<T extends string>(
  owner: string,
  what: string,
  constant: Value | undefined,
  choices: readonly T[],
): T {
  const text = constantText(owner, what, constant);
  const choice = choices.find((each) => each === text);
  if (choice !== undefined) return choice;
  throw new PlanError(
    `${owner} has no ${what} ${quote(text)}.${suggest(text, choices)} It takes ${listNames(choices, 20)}.`,
  );
}
