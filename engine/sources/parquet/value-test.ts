import type { ColumnFilter } from "../../tables/table-source.js";
import type { Value } from "../../types/value.js";
import type { Arena } from "../../wasm/arena.js";
import type { Leaf } from "./schema.js";
import { doublesKernel, FAILED } from "./values.js";
import type { Workbench } from "./workbench.js";

/**
 * Narrows a list of `count` rows, in place, to those whose values may pass, and says how many are
 * left. `values` and `indexes` are as in `Picks`, and no listed row is null.
 */
export type ValueTest = (values: number, indexes: number, rows: number, count: number) => number;

/** For `keepStrings` in wasm/assembly/parquet-filters.ts. */
const OUTCOMES = { "<": 1, "=": 2, "<=": 3, ">": 4, "!=": 5, ">=": 6 };

/** Undefined if none of the filters can be tested on the leaf's stored values. */
export function valueTest(
  bench: Workbench,
  leaf: Leaf,
  filters: readonly ColumnFilter[],
): ValueTest | undefined {
  const comparisons = filters.filter(({ operator }) => !operator.endsWith("Null"));
  const { kind } = leaf.type;
  const isStrings = leaf.physical === "BYTE_ARRAY" && (kind === "utf8" || kind === "binary");
  const tests = isStrings
    ? comparisons.flatMap((filter) => stringTest(bench.arena, filter) ?? [])
    : numberTests(bench, leaf, comparisons);
  if (tests.length <= 1) return tests[0];
  return (values, indexes, rows, count) =>
    tests.reduce((left, test) => test(values, indexes, rows, left), count);
}

/**
 * Values past 2^53 are compared as the nearest doubles. Rounding keeps their order, so that loses
 * no row, as long as a bound that was itself rounded is taken as inclusive.
 */
function numberTests(bench: Workbench, leaf: Leaf, filters: readonly ColumnFilter[]): ValueTest[] {
  const { arena, picked } = bench;
  const kernel = doublesKernel(leaf);
  const usable = filters.filter(({ values }) => !values.some(Number.isNaN));
  if (!kernel || usable.length === 0) return [];
  let [least, greatest] = [-Infinity, Infinity];
  const exceptions: number[] = [];
  const sets: HashSet[] = [];
  for (const { operator, values } of usable) {
    const value = Number(values[0]);
    if (operator === "in") sets.push(numberSet(arena, values));
    if (["=", ">", ">="].includes(operator)) least = Math.max(least, value);
    if (["=", "<", "<="].includes(operator)) greatest = Math.min(greatest, value);
    if (!["<", ">", "!="].includes(operator) || typeof values[0] === "bigint") continue;
    if (operator === "!=" || leaf.type.kind === "float") exceptions.push(value);
    else if (operator === ">") least = Math.max(least, value + 1);
    else greatest = Math.min(greatest, value - 1);
  }
  return Array.from({ length: Math.max(1, exceptions.length, sets.length) }, (_, k) => {
    const { address: set = 0, bits = 0 } = sets[k] ?? {};
    const except = exceptions[k] ?? NaN;
    return (values, indexes, rows, count) => {
      const doubles = bench.output.reserve(count * 8);
      const { kernels } = arena;
      if (indexes) kernels.pickWords(indexes, rows, count, picked);
      const outcome = kernels[kernel](values, indexes ? picked : rows, count, doubles, leaf.width);
      if (outcome === FAILED) return count;
      return kernels.keepNumbers(rows, count, doubles, least, greatest, except, set, bits);
    };
  });
}

function stringTest(arena: Arena, { operator, values }: ColumnFilter): ValueTest | undefined {
  // Half a surrogate pair has no UTF-8.
  if (values.some((value) => typeof value === "string" && /\p{Surrogate}/u.test(value)))
    return undefined;
  const operands = values.map((value) => Buffer.from(value as string));
  const operand = arena.allocate(operands.reduce((most, { length }) => Math.max(most, length), 0));
  if (operator !== "in") {
    const [bytes] = operands;
    const outcomes = OUTCOMES[operator as keyof typeof OUTCOMES];
    arena.bytes.set(bytes, operand);
    return (strings, indexes, rows, count) =>
      arena.kernels.keepStrings(rows, count, strings, indexes, operand, bytes.length, outcomes);
  }
  const { address, bits } = emptySet(arena, operands.length);
  for (const bytes of operands) {
    arena.bytes.set(bytes, operand);
    arena.kernels.addString(address, bits, operand, bytes.length);
  }
  return (strings, indexes, rows, count) =>
    arena.kernels.keepListedStrings(rows, count, strings, indexes, address, bits);
}

interface HashSet {
  readonly address: number;
  readonly bits: number;
}

/** With 32 to 64 bits a member, it lets about one stranger in 50 by. */
function emptySet(arena: Arena, members: number): HashSet {
  const bits = Math.min(28, Math.max(15, 37 - Math.clz32(members)));
  const address = arena.allocate(2 ** bits / 8);
  arena.view(address, 2 ** bits / 8).fill(0);
  return { address, bits };
}

function numberSet(arena: Arena, values: readonly Value[]): HashSet {
  const set = emptySet(arena, values.length);
  for (const value of values) arena.kernels.addNumber(set.address, set.bits, Number(value));
  return set;
}
