import type { RRegex } from "rregex";
import { ExecutionError } from "../../errors.js";
import { BOOLEAN, type DataType, INT64, listType, UTF8 } from "../../types/data-type.js";
import type { Value } from "../../types/value.js";
import type { Call, Kernel, ScalarFunction } from "../definition.js";
import { rowwise } from "../../columns/rowwise.js";
import { INTEGER, type Parameters, takes, TEXT } from "../signature.js";
import { type Entry, entrywise, type Step } from "../string/entrywise.js";
import { AS_TEXT } from "../string/parameters.js";
import { countCodePoints, forward } from "../string/utf8.js";
import {
  capturing,
  counting,
  locating,
  nativeKernel,
  replacing,
  type Searcher,
  testing,
} from "./native.js";
import { Patterns } from "./patterns.js";

/** `native` takes the arguments after the pattern, if they and the pattern are constants. */
function regexFunction(
  name: string,
  parameters: Parameters,
  returns: DataType,
  native: (...constants: never[]) => [flags: string, searcher: Searcher],
  general: (call: Call, patterns: Patterns) => Kernel,
): ScalarFunction {
  return {
    kind: "scalar",
    name,
    signature: takes(parameters, returns),
    kernel(call) {
      const others = call.args.slice(1).map(({ constant }) => constant);
      const kernel = general(call, new Patterns(name));
      if (others.some((value) => value === undefined || value === null)) return kernel;
      const [pattern, ...rest] = others.map((value) =>
        typeof value === "bigint" ? Number(value) : value,
      );
      return nativeKernel(call, pattern as string, ...native(...(rest as never[])), kernel);
    },
  };
}

/** For regexp_like and regexp_match, in which null flags are no flags. */
function byRow(
  call: Call,
  patterns: Patterns,
  compute: (regex: RRegex, text: string) => Value,
): Kernel {
  const apply = (text: string | null, pattern: string | null, flags?: string | null): Value =>
    text === null || pattern === null ? null : compute(patterns.get(pattern, flags), text);
  return rowwise(call, apply, { nulls: "pass" });
}

export const regexpLike = regexFunction(
  "regexp_like",
  { required: [TEXT, TEXT], optional: [TEXT] },
  BOOLEAN,
  (flags: string = "") => [flags, testing],
  (call, patterns) => {
    if (call.args.length > 2 && typeof call.args[2].constant !== "string") {
      return byRow(call, patterns, (regex, text) => regex.isMatch(text));
    }
    return entrywise(call, (pattern: string, flags?: string) => {
      const regex = patterns.get(pattern, flags);
      return (entry) => +regex.isMatch(entry.text());
    });
  },
);

export const regexpMatch = regexFunction(
  "regexp_match",
  { required: [AS_TEXT, AS_TEXT], optional: [TEXT] },
  listType(UTF8),
  (flags: string = "") => [flags, capturing],
  (call, patterns) =>
    byRow(call, patterns, (regex, text) => {
      // Groups that took no part in the match are left out, here and in DataFusion.
      const groups = regex.captures(text)?.get.map((group) => group.value);
      if (!groups) return null;
      return groups.length > 1 ? groups.slice(1) : groups;
    }),
);

/** `\1` is another way to write `${1}`. */
function templateOf(replacement: string): string {
  return replacement.replace(/\\\\?(\d+)/g, (_, group) => `\${${group}}`);
}

export const regexpReplace = regexFunction(
  "regexp_replace",
  { required: [AS_TEXT, AS_TEXT, AS_TEXT], optional: [TEXT] },
  UTF8,
  (replacement: string, flags: string = "") => [
    flags.replaceAll("g", ""),
    replacing(templateOf(replacement), flags.includes("g")),
  ],
  (call, patterns) =>
    entrywise(call, (pattern: string, replacement: string, flags: string = "") => {
      const regex = patterns.get(pattern, flags.replaceAll("g", ""));
      const template = templateOf(replacement);
      // A limit of 0 is none.
      const limit = flags.includes("g") ? 0 : 1;
      return (entry) => entry.write(regex.replacen(entry.text(), limit, template));
    }),
);

export const regexpCount = regexFunction(
  "regexp_count",
  { required: [AS_TEXT, AS_TEXT], optional: [INTEGER, TEXT] },
  INT64,
  (start: number = 1, flags: string = "") => [flags, counting(start)],
  (call, patterns) =>
    entrywise(call, (pattern: string, start: number = 1, flags?: string) => {
      checkFromOne("regexp_count", "start", start);
      const regex = patterns.get(pattern, flags);
      return fromPosition(start, (text) => regex.findAll(text).length);
    }),
);

export const regexpInstr = regexFunction(
  "regexp_instr",
  { required: [AS_TEXT, AS_TEXT], optional: [INTEGER, INTEGER, TEXT, INTEGER] },
  INT64,
  (start: number = 1, n: number = 1, flags: string = "", group: number = 0) => [
    flags,
    locating(start, n, group),
  ],
  (call, patterns) =>
    entrywise(
      call,
      (pattern: string, start: number = 1, n: number = 1, flags?: string, group: number = 0) => {
        checkFromOne("regexp_instr", "start", start);
        checkFromOne("regexp_instr", "n", n);
        const locate =
          group > 0
            ? groupLocator(patterns, pattern, flags, group)
            : matchLocator(patterns.get(pattern, flags), n);
        return fromPosition(start, (text, { bytes }, from) => {
          const offset = locate(text);
          return offset === undefined ? 0 : start + countCodePoints(bytes, from, from + offset);
        });
      },
    ),
);

function checkFromOne(owner: string, what: string, value: number): void {
  if (value < 1) throw new ExecutionError(`${owner} counts ${what} from 1, but got ${value}.`);
}

/** Searches the text from a position, which is at the offset `from`; gives 0 if it is past the end. */
function fromPosition(
  position: number,
  search: (text: string, entry: Entry, from: number) => number,
): Step {
  return (entry) => {
    const { bytes, start, end } = entry;
    if (position === 1) return search(entry.text(), entry, start);
    if (position - 1 > countCodePoints(bytes, start, end)) return 0;
    const from = forward(bytes, start, end, position - 1);
    return search(Buffer.from(bytes.subarray(from, end)).toString(), entry, from);
  };
}

type Locator = (text: string) => number | undefined;

function matchLocator(regex: RRegex, n: number): Locator {
  return (text) => (n === 1 ? regex.find(text) : regex.findAll(text)[n - 1])?.start;
}

const GROUP_NAME = "fusebook_group";

/**
 * Finds a group of the first match. The library numbers only the groups that took part, so this
 * one is given a name; which bracket opens it is for the library's own parser to say.
 */
function groupLocator(
  patterns: Patterns,
  pattern: string,
  flags: string | undefined,
  group: number,
): Locator {
  const brackets = [...pattern.matchAll(/\\.|\((?!\?)/gs)].filter(([token]) => token === "(");
  const named = brackets.map(
    ({ index }) => `${pattern.slice(0, index)}(?<${GROUP_NAME}>${pattern.slice(index + 1)}`,
  );
  for (const candidate of [pattern, ...named]) {
    const regex = patterns.get(candidate, flags);
    const name = regex.captureNames()[group];
    if (name) return (text) => regex.captures(text)?.name[name]?.start;
  }
  return () => undefined;
}
