import { booleanColumn, type Column, type PooledColumn } from "../../columns/column.js";
import { bothValid } from "../../columns/validity.js";
import { BOOLEAN, UTF8 } from "../../types/data-type.js";
import type { ScalarFunction } from "../definition.js";
import { castTo, takes } from "../signature.js";
import { likeNeedle, likeTest } from "./like-pattern.js";
import { flipped } from "./masks.js";
import { type BytesTest, stringTest } from "./string-test.js";

const STRING = castTo(UTF8, "a string", ({ kind }) => kind === "utf8" || kind === "binary");

function patternMatch(name: string, ignoreCase: boolean, negated: boolean): ScalarFunction {
  return {
    kind: "scalar",
    name,
    strict: true,
    display: (args) => args.join(` ${name} `),
    signature: takes([STRING, STRING], BOOLEAN),
    kernel({ args: [, { constant }] }) {
      const fixed =
        typeof constant === "string" &&
        stringTest(likeTest(constant, ignoreCase), ignoreCase ? undefined : likeNeedle(constant));
      return ([values, patterns]) => {
        const found = fixed ? fixed(values) : matchRows(values, patterns, ignoreCase);
        const valid = bothValid(values.valid, patterns.valid);
        return booleanColumn(BOOLEAN, negated ? flipped(found) : found, valid);
      };
    },
  };
}

function matchRows(values: Column, patterns: Column, ignoreCase: boolean): Uint8Array {
  const [text, { codes, pool }] = [values, patterns] as PooledColumn[];
  const { bytes, offsets } = text.pool;
  const valid = bothValid(values.valid, patterns.valid);
  const tests = new Map<number, BytesTest>();
  return new Uint8Array(codes.length).map((_, row) => {
    if (valid !== null && !valid[row]) return 0;
    const test = tests.get(codes[row]) ?? likeTest(pool.text(codes[row]), ignoreCase);
    tests.set(codes[row], test);
    return +test(bytes, offsets[text.codes[row]], offsets[text.codes[row] + 1]);
  });
}

export const like = patternMatch("LIKE", false, false);
export const notLike = patternMatch("NOT LIKE", false, true);
export const ilike = patternMatch("ILIKE", true, false);
export const notIlike = patternMatch("NOT ILIKE", true, true);
