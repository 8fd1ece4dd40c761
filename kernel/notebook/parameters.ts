// A notebook's parameters, which reach it as a cell of declarations.
import { Script } from "node:vm";
import { parse } from "yaml";
import { readText } from "../text-file.js";
import { reasonOf, UserError } from "../user-error.js";

type Pairs = readonly (readonly [name: string, text: string])[];

/** The command line's ways to give parameters. Each overrides those before it. */
export interface ParameterOptions {
  readonly paramFile?: readonly string[];
  readonly paramYaml?: readonly string[];
  readonly param?: Pairs;
  readonly rawParam?: Pairs;
}

/** Python's spellings too, so that a command written for papermill means the same. */
const words = new Map<string, unknown>([
  ...["true", "True"].map((word) => [word, true] as const),
  ...["false", "False"].map((word) => [word, false] as const),
  ...["null", "None"].map((word) => [word, null] as const),
]);

export function parametersOf(options: ParameterOptions): Map<string, unknown> {
  const { paramFile = [], paramYaml = [], param = [], rawParam = [] } = options;
  return new Map([
    ...paramFile.flatMap((path) => entriesOf(readText(path), path)),
    ...paramYaml.flatMap((text) => entriesOf(text, "--param-yaml")),
    ...param.map(([name, text]) => [name, valueOf(text)] as const),
    ...rawParam,
  ]);
}

/** `let`, since a constant would have a literal type that later cells could compare with no other. */
export function declarationsOf(parameters: ReadonlyMap<string, unknown>): string {
  const lines = [...parameters].map(([name, value]) => {
    if (isVariableName(name)) return `let ${name} = ${literalOf(value, name)};`;
    throw new UserError(`${JSON.stringify(name)} cannot be a parameter: it is no variable's name.`);
  });
  return ["// Parameters", ...lines].join("\n");
}

/** The parameters that the code of the defaults does not mention, which are likely misspelt. */
export function unknownNames(parameters: ReadonlyMap<string, unknown>, code: string): string[] {
  const mentioned = new Set(code.match(/[\p{ID_Continue}$]+/gu));
  return [...parameters.keys()].filter((name) => !mentioned.has(name));
}

/** A code such as 00420 stays text, and so does a number too large to be one. */
function valueOf(text: string): unknown {
  if (words.has(text)) return words.get(text);
  if (/^-?(0|[1-9]\d*)$/.test(text)) return BigInt(text);
  const isNumber = /^-?((0|[1-9]\d*)(\.\d+)?|\.\d+)(e[+-]?\d+)?$/i.test(text);
  return isNumber && Number.isFinite(Number(text)) ? Number(text) : text;
}

function entriesOf(text: string, source: string): [string, unknown][] {
  let found: unknown;
  try {
    found = parse(text, { intAsBigInt: true, mapAsMap: true, merge: true, logLevel: "error" });
  } catch (error) {
    const reason = reasonOf(error).split("\n")[0].replace(/:$/, "");
    throw new UserError(`${source} is neither YAML nor JSON: ${reason}.`);
  }
  if (found === null) return [];
  if (found instanceof Map) return [...found].map(([name, value]) => [String(name), value]);
  throw new UserError(`${source} must give names and values, such as "year: 2024".`);
}

function literalOf(value: unknown, name: string, within: readonly unknown[] = []): string {
  if (within.includes(value)) throw new UserError(`The parameter ${name} contains itself.`);
  const inner = (item: unknown): string => literalOf(item, name, [...within, value]);
  if (typeof value === "bigint") return `${value}${Number.isSafeInteger(Number(value)) ? "" : "n"}`;
  if (typeof value === "number") return String(value);
  if (Array.isArray(value)) return `[${value.map(inner).join(", ")}]`;
  if (value instanceof Map) {
    const keyOf = (key: string): string =>
      key === "__proto__" ? `["${key}"]` : JSON.stringify(key);
    return `{ ${[...value].map(([key, item]) => `${keyOf(String(key))}: ${inner(item)}`).join(", ")} }`;
  }
  if (value === null || typeof value !== "object") return JSON.stringify(value);
  throw new UserError(`The parameter ${name} has a YAML type that JSON lacks. Give it as text.`);
}

function isVariableName(name: string): boolean {
  if (!/^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(name)) return false;
  try {
    // Only parsed, to find the reserved words.
    new Script(`"use strict"; async () => { let ${name}; }`);
    return true;
  } catch {
    return false;
  }
}
