import type { Column, PooledColumn } from "../../columns/column.js";
import { take } from "../../columns/take.js";
import type { KernelName } from "../../text/kernels.js";
import { constantArgument, runKernel } from "../../text/run.js";
import { BINARY, BOOLEAN, type DataType, INT64, UTF8 } from "../../types/data-type.js";
import type { Call, Kernel } from "../definition.js";
import { affixTest } from "../string/affixes.js";
import { type Compute, overStrings, withConstants } from "../string/kernel.js";
import { unpackLists } from "../../text/lists.js";
import { compileAutomaton } from "./automaton.js";
import { compileRegex, partsOf } from "./program.js";
import { parseRegex, type Regex, type RegexNode } from "./syntax.js";

// A constant pattern in everyday syntax runs on the column's bytes, in the kernels for text.

/** What a function does with a pattern: a kernel, and its arguments after the pattern. */
export interface Search {
  readonly kernel: KernelName;
  readonly returns: DataType;
  readonly captures: boolean;
  readonly args: readonly (number | Uint8Array)[];
}

/** Undefined where the function's other arguments need the general way. */
export type Searcher = (regex: Regex) => Search | undefined;

/** Fewer rows do not repay its making. */
const ROWS_FOR_AUTOMATON = 4096;

/**
 * `general` is the kernel that takes any pattern and any text. It also serves a batch with a row
 * too long for the search's tables, and raises the errors.
 */
export function nativeKernel(
  call: Call,
  pattern: string,
  flags: string,
  searcher: Searcher,
  general: Kernel,
): Kernel {
  if (!/^[imsU]*$/.test(flags)) return general;
  const regex = parseRegex(flags ? `(?${flags})${pattern}` : pattern);
  const search = regex && searcher(regex);
  const program = search && compileRegex(regex, search.captures);
  if (!program) return general;
  if (search.kernel === "regexMatches") {
    const plain = asPlainSearch(regex);
    if (plain) return overStrings(call, plain);
  }

  const { returns } = search;
  let { kernel } = search;
  const constants = [program.bytes, ...search.args].map(constantArgument);
  const { classes } = program;
  const fallback: Compute = () => {
    throw new TooLong();
  };
  let rowsSeen = 0;
  return overStrings(call, ([text, ...others], length) => {
    const isDue = rowsSeen < ROWS_FOR_AUTOMATON && (rowsSeen += length) >= ROWS_FOR_AUTOMATON;
    const automaton = isDue && kernel === "regexMatches" && compileAutomaton(regex.root);
    if (automaton) {
      kernel = "regexDecides";
      constants.push(...[automaton.table, automaton.certainty].map(constantArgument));
    }
    try {
      const found = runKernel(
        { kernel, returns, classes, fallback },
        [text, ...constants],
        length,
        text.valid,
      );
      return kernel === "regexGroups" ? groupLists(found as PooledColumn) : found;
    } catch (error) {
      if (!(error instanceof TooLong)) throw error;
      return general([text, ...others.map((other) => take(other, new Int32Array(length)))], length);
    }
  });
}

class TooLong extends Error {}

/** Each is a pass over the text, so with more of them the matcher is quicker. */
const MOST_NEEDLES = 6;

/** Plain text, perhaps anchored, is a comparison or a search. So is a choice of a few texts. */
function asPlainSearch({ root }: Regex): Compute | undefined {
  const needles = needlesOf(root);
  if (needles && needles.length > 1 && needles.length <= MOST_NEEDLES)
    return withConstants({ kernel: "contains", returns: BOOLEAN }, () =>
      needles.map(constantArgument),
    );
  const parts = partsOf(root);
  const isAnchor = (at: number, which: string): boolean => {
    const part = parts.at(at);
    return part?.kind === "assertion" && part.which === which;
  };
  const [atStart, atEnd] = [isAnchor(0, "textStart"), isAnchor(-1, "textEnd")];
  const text = parts[+atStart];
  if (parts.length !== 1 + +atStart + +atEnd || text.kind !== "literal") return undefined;
  if (atStart !== atEnd) return affixTest(text.text, atEnd);
  const kernel = atStart ? "equal" : "contains";
  return withConstants({ kernel, returns: BOOLEAN }, () => [constantArgument(text.text)]);
}

/** The texts that a node matches, if it is only a choice among them. */
function needlesOf(node: RegexNode): string[] | undefined {
  const [only, ...others] = partsOf(node);
  if (others.length > 0) return undefined;
  if (only?.kind === "literal") return [only.text];
  if (only?.kind !== "choice") return undefined;
  const choices = only.parts.map(needlesOf);
  return choices.every((texts) => texts !== undefined) ? choices.flat() : undefined;
}

export const testing: Searcher = () => ({
  kernel: "regexMatches",
  returns: BOOLEAN,
  captures: false,
  args: [],
});

export const capturing: Searcher = () => ({
  kernel: "regexGroups",
  returns: BINARY,
  captures: true,
  args: [],
});

export function counting(start: number): Searcher {
  return () =>
    start < 1
      ? undefined
      : { kernel: "regexCount", returns: INT64, captures: false, args: [start] };
}

/** A group is always one of the first match. */
export function locating(start: number, n: number, group: number): Searcher {
  const captures = group > 0;
  const args = [start, captures ? 1 : n, Math.max(group, 0)];
  return () =>
    Math.min(start, n) < 1
      ? undefined
      : { kernel: "regexPosition", returns: INT64, captures, args };
}

/** In the template, `$1`, `$name` and `${name}` stand for groups, and `$$` for a dollar sign. */
export function replacing(template: string, isGlobal: boolean): Searcher {
  return ({ groups }) => {
    const parts = [{ group: -1, text: "" }];
    for (const [token, bare, braced] of template.matchAll(/\$\$|\$(\w+)|\$\{([^}]*)\}|[^]/gu)) {
      const name = bare ?? braced;
      if (name === undefined) parts[parts.length - 1].text += token === "$$" ? "$" : token;
      else
        parts.push({
          group: /^\+?\d+$/.test(name) ? Math.min(+name, groups.length) : groups.indexOf(name),
          text: "",
        });
    }
    const encoded = parts.flatMap(({ group, text }) => [
      new Uint8Array(Int32Array.of(group, Buffer.byteLength(text)).buffer),
      Buffer.from(text),
    ]);
    const captures = parts.some(({ group }) => group > 0);
    return {
      kernel: "regexReplace",
      returns: UTF8,
      captures,
      args: [Buffer.concat(encoded), +isGlobal],
    };
  };
}

/** A row without a match has no items, and is null. */
function groupLists(found: PooledColumn): Column {
  const { offsets } = found.pool;
  const valid = new Uint8Array(found.length);
  for (let row = 0; row < valid.length; row++) valid[row] = +(offsets[row] < offsets[row + 1]);
  return unpackLists(found, valid);
}
