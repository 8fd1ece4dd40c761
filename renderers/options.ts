import { inspect } from "node:util";
import { closest } from "fastest-levenshtein";

/** Says what a value must be, as in "a positive integer", or nothing if it is that. */
export type Rule = (value: unknown) => string | undefined;

/** A rule from a test and the words for what passes it. */
export function rule(wanted: string, accepts: (value: unknown) => boolean): Rule {
  return (value) => (accepts(value) ? undefined : wanted);
}

export const positiveInteger = rule(
  "a positive integer",
  (value) => Number.isSafeInteger(value) && (value as number) > 0,
);
export const aBoolean = rule("true or false", (value) => typeof value === "boolean");
export const aString = rule("a string", (value) => typeof value === "string");
export const aFunction = rule("a function", (value) => typeof value === "function");

export function isRecord(value: unknown): value is Record<PropertyKey, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Refuses, by name, an option that is unknown or breaks its rule. `noun` is what to call one. */
export function checkOptions(noun: string, options: unknown, rules: Record<string, Rule>): void {
  if (!isRecord(options)) {
    throw new TypeError(`Expected an object of ${noun}s, but got ${describe(options)}.`);
  }
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(rules, name)) {
      const known = Object.keys(rules);
      throw new TypeError(
        `Unknown ${noun} ${JSON.stringify(name)}. Did you mean ${closest(name, known)}? ` +
          `The choices are ${known.join(", ")}.`,
      );
    }
    if (value !== undefined) checkValue(`The ${noun} ${name}`, value, rules[name]);
  }
}

/** Refuses a value that breaks a rule. `subject` starts the message. */
export function checkValue(subject: string, value: unknown, check: Rule): void {
  const wanted = check(value);
  if (wanted) throw new TypeError(`${subject} must be ${wanted}, but got ${describe(value)}.`);
}

function describe(value: unknown): string {
  return inspect(value, {
    depth: 0,
    maxStringLength: 60,
    maxArrayLength: 5,
    breakLength: Infinity,
  });
}
