import {
  type BigColumn,
  bigValues,
  type BooleanColumn,
  type Column,
  type NumberColumn,
} from "../../columns/column.js";
import { equalKeys } from "../../columns/equal-keys.js";
import { eachRow } from "../../columns/loops.js";
import { reader } from "../../columns/values.js";
import { isWide, testOrder, widened } from "../../columns/wide.js";
import { comparator } from "../../types/compare.js";
import { BOOLEAN } from "../../types/data-type.js";
import type { Argument } from "../definition.js";
import { overStrings, strictly } from "../string/kernel.js";
import { flipped } from "./masks.js";
import { memberTest } from "./string-test.js";

export type Relation = "=" | "!=" | "<" | "<=" | ">" | ">=";

/** 1 for each row where the relation holds. What it says of a row with a null is arbitrary. */
export type RelationTest = (a: Column, b: Column) => Uint8Array;

/** Every type has a total order, so `=` and `<` are enough: the rest swap or flip them. */
const FORMS = {
  "=": { less: false, swap: false, flip: 0 },
  "!=": { less: false, swap: false, flip: 1 },
  "<": { less: true, swap: false, flip: 0 },
  ">=": { less: true, swap: false, flip: 1 },
  ">": { less: true, swap: true, flip: 0 },
  "<=": { less: true, swap: true, flip: 1 },
} as const;

/** Compares two columns of one type. */
export function relationTest(relation: Relation, left: Argument, right: Argument): RelationTest {
  const { less, swap, flip } = FORMS[relation];
  if (!swap) return orderTest(less, flip, left, right);
  const test = orderTest(less, flip, right, left);
  return (a, b) => test(b, a);
}

function orderTest(less: boolean, flip: number, left: Argument, right: Argument): RelationTest {
  const holds = (order: number): boolean => (less ? order < 0 : order === 0) !== (flip === 1);
  switch (left.type.kind) {
    case "utf8":
    case "binary": {
      const test = stringsTest(less, left, right);
      return flip ? (a, b) => flipped(test(a, b)) : test;
    }
    case "null":
    case "boolean":
      return (a, b) => booleansTest(holds, a as BooleanColumn, b as BooleanColumn);
    case "list":
    case "map":
    case "struct":
    case "interval":
      return (a, b) => nestedTest(holds, a, b);
    case "float":
      return numbersTest(less ? lessFloats : equalFloats, less, flip);
    default:
      return numbersTest(less ? lessWholes : equalWholes, less, flip);
  }
}

type Loop = (
  length: number,
  a: Float64Array,
  b: Float64Array,
  flip: number,
  out: Uint8Array,
) => void;

function numbersTest(loop: Loop, less: boolean, flip: number): RelationTest {
  return (left, right) => {
    const [a, b] = [left, right] as (NumberColumn | BigColumn)[];
    const out = new Uint8Array(a.length);
    if (a.layout === "number" && b.layout === "number")
      loop(out.length, a.values, b.values, flip, out);
    else {
      const [x, y] = [a, b].map(bigValues);
      if (isWide(x)) testOrder(x, widened(y, x.stride), less ? -1 : 0, flip, out);
      else (less ? lessBigs : equalBigs)(x, y as Longs, flip, out);
    }
    return out;
  };
}

// These loops have no branch, because the outcome of a comparison is often unpredictable.

const equalWholes: Loop = eachRow((i, a, b, flip, out) => {
  out[i] = +(a[i] === b[i]) ^ flip;
});

const lessWholes: Loop = eachRow((i, a, b, flip, out) => {
  out[i] = +(a[i] < b[i]) ^ flip;
});

/** NaN equals itself. */
const equalFloats: Loop = eachRow((i, a, b, flip, out) => {
  const x = a[i];
  const y = b[i];
  out[i] = (x === x ? +(x === y) : +(y !== y)) ^ flip;
});

/** NaN is greater than every other number. */
const lessFloats: Loop = eachRow((i, a, b, flip, out) => {
  const x = a[i];
  const y = b[i];
  out[i] = (y === y ? +(x < y) : +(x === x)) ^ flip;
});

type Longs = BigInt64Array | BigUint64Array;

function equalBigs(a: Longs, b: Longs, flip: number, out: Uint8Array): void {
  for (let i = 0; i < out.length; i++) out[i] = +(a[i] === b[i]) ^ flip;
}

function lessBigs(a: Longs, b: Longs, flip: number, out: Uint8Array): void {
  for (let i = 0; i < out.length; i++) out[i] = +(a[i] < b[i]) ^ flip;
}

type Holds = (order: number) => boolean;

function booleansTest(holds: Holds, a: BooleanColumn, b: BooleanColumn): Uint8Array {
  const byOrder = Uint8Array.of(+holds(-1), +holds(0), +holds(1));
  const out = new Uint8Array(a.length);
  for (let i = 0; i < out.length; i++) out[i] = byOrder[a.values[i] - b.values[i] + 1];
  return out;
}

function stringsTest(less: boolean, left: Argument, right: Argument): RelationTest {
  const constant = (right.constant ?? left.constant ?? null) as string | Uint8Array | null;
  if (!less && constant !== null) {
    const isMember = memberTest([constant]);
    return (a, b) => isMember(right.constant === constant ? a : b);
  }
  if (!less) return (a, b) => equalKeys([a], [b], a.length);
  const compare = strictly({ kernel: "less", returns: BOOLEAN });
  const kernel = overStrings({ args: [left, right] }, compare);
  return (a, b) => (kernel([a, b], Math.max(a.length, b.length)) as BooleanColumn).values;
}

/** Inside a list or a struct, null equals null and comes first. */
function nestedTest(holds: Holds, a: Column, b: Column): Uint8Array {
  const compare = comparator(a.type);
  const [left, right] = [reader(a), reader(b)];
  return new Uint8Array(a.length).map((_, row) => +holds(compare(left(row), right(row))));
}
