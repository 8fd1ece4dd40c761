import { describeValue, listNames, PlanError, quote, suggest } from "./errors.js";

// JavaScript callers have no type checker, so the public methods check what they are given.

/** True for an object literal, also one made in another realm, such as a notebook cell's. */
export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== "object" || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** Refuses an option that `owner` does not have, since ignoring it would hide a mistake. */
export function checkOptions(owner: string, options: unknown, known: readonly string[]): void {
  if (options === undefined) return;
  if (!isPlainObject(options)) {
    throw new PlanError(
      `${owner} takes its options as an object with ${listNames(known)}, but got ${describeValue(options)}.`,
    );
  }
  for (const [name, value] of Object.entries(options)) {
    if (value === undefined || known.includes(name)) continue;
    throw new PlanError(
      `${owner} has no option ${quote(name)}.${suggest(name, known)} Its options are ${listNames(known, 40)}.`,
    );
  }
}

export function checkCount(what: string, value: unknown, least = 0): number {
  if (typeof value === "number" && Number.isSafeInteger(value) && value >= least) return value;
  throw new PlanError(
    `${what} must be a whole number of at least ${least}, but got ${describeValue(value)}.`,
  );
}

export function checkString(what: string, value: unknown): string {
  if (typeof value === "string") return value;
  throw new PlanError(`${what} must be a string, but got ${describeValue(value)}.`);
}

export function checkFlag(what: string, value: unknown, fallback: boolean): boolean {
  if (value === undefined) return fallback;
  if (typeof value === "boolean") return value;
  throw new PlanError(`${what} must be true or false, but got ${describeValue(value)}.`);
}

export function checkChoice<T extends string>(
  what: string,
  value: unknown,
  choices: readonly T[],
): T {
  const choice = choices.find((candidate) => candidate === value);
  if (choice !== undefined) return choice;
  throw new PlanError(
    `${what} must be one of ${listNames(choices)}, but got ${describeValue(value)}.`,
  );
}

/** One item or a list of them, as a list. */
export function asList<T>(items: T | readonly T[] | null | undefined): readonly T[] {
  if (items === undefined || items === null) return [];
  return Array.isArray(items) ? items : [items as T];
}

/** Arguments given one by one or as arrays, and the options object that may follow them. */
export function withTrailingOptions<Item, Options extends object>(
  owner: string,
  args: readonly unknown[],
  known: readonly string[],
): { items: Item[]; options: Options } {
  const last = args.at(-1);
  const options = isPlainObject(last) ? last : undefined;
  checkOptions(owner, options, known);
  return {
    items: (options ? args.slice(0, -1) : args).flat() as Item[],
    options: (options ?? {}) as Options,
  };
}
