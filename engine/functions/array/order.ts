import {
  type Column,
  type ListColumn,
  numberColumn,
  type NumberColumn,
  type PooledColumn,
} from "../../columns/column.js";
import { takeOrNull } from "../../columns/combine.js";
import { compareBytes } from "../../columns/pool.js";
import { sortedRows, type SortOrder } from "../../columns/sort.js";
import { compactList, parentRows, take } from "../../columns/take.js";
import { allValid, sequence, simplifyValidity, withNulls } from "../../columns/validity.js";
import { reader } from "../../columns/values.js";
import { ExecutionError, listNames, quote } from "../../errors.js";
import { compareNumbers } from "../../types/compare.js";
import { INT32 } from "../../types/data-type.js";
import { defineScalar } from "../define.js";
import { presence } from "../operators/masks.js";
import { takes, TEXT } from "../signature.js";
import { fewWholes, gatherLists, longest } from "./items.js";
import {
  type Definition,
  itemOf,
  LIST,
  LIST_OR_NULL,
  onList,
  passingNull,
  sameList,
} from "./parameters.js";

const ASCENDING: SortOrder = { descending: false, nullsFirst: false };
const DIRECTIONS = ["ASC", "DESC"];
const NULL_PLACES = ["NULLS FIRST", "NULLS LAST"];

type ItemComparator = (a: number, b: number) => number;

function stringComparator({ codes, pool: { bytes, offsets } }: PooledColumn): ItemComparator {
  return (a, b) => {
    const x = codes[a];
    const y = codes[b];
    return compareBytes(bytes, offsets[x], offsets[x + 1], bytes, offsets[y], offsets[y + 1]);
  };
}

/** Ranking all of a batch's strings costs far more than sorting each list, unless they repeat. */
function sortedStrings(
  { offsets, length }: ListColumn,
  items: PooledColumn,
  order: SortOrder,
): Int32Array {
  const [ascending, present] = [stringComparator(items), presence(items)];
  const [sign, nullSign] = [order.descending ? -1 : 1, order.nullsFirst ? 1 : -1];
  const compare: ItemComparator = (a, b) =>
    present[a] & present[b] ? sign * ascending(a, b) : nullSign * (present[a] - present[b]);
  const sorted = sequence(items.length);
  for (let row = 0; row < length; row++)
    sorted.subarray(offsets[row], offsets[row + 1]).sort(compare);
  return sorted;
}

const SHORT_LIST = 32;

/** An item's place is the number of those that go before it, which is counted with no branch. */
function sortedByRank(offsets: Int32Array, values: Float64Array, sign: number): Int32Array {
  const sorted = new Int32Array(values.length);
  for (let row = 0, item = 0; item < sorted.length; row++) {
    for (const start = item, end = offsets[row + 1]; item < end; item++) {
      const value = sign * values[item];
      let place = start;
      for (let other = start; other < item; other++) place += +(sign * values[other] <= value);
      for (let other = item + 1; other < end; other++) place += +(sign * values[other] < value);
      sorted[place] = item;
    }
  }
  return sorted;
}

function sortedByInsertion(offsets: Int32Array, values: Float64Array, sign: number): Int32Array {
  const sorted = new Int32Array(values.length);
  for (let row = 0, item = 0; item < sorted.length; row++) {
    for (const start = offsets[row], end = offsets[row + 1]; item < end; item++) {
      let at = item;
      for (; at > start && sign * compareNumbers(values[sorted[at - 1]], values[item]) > 0; at--)
        sorted[at] = sorted[at - 1];
      sorted[at] = item;
    }
  }
  return sorted;
}

/** The items of a compact list, sorted within each row: one sort serves the whole batch. */
function sortedItems(list: ListColumn, order: SortOrder): Int32Array {
  const { items } = list;
  if (items.layout === "pooled" && items.pool.size * 4 > items.length) {
    return sortedStrings(list, items, order);
  }
  const wholes = fewWholes(list);
  if (wholes) return sortedByRank(list.offsets, wholes, order.descending ? -1 : 1);
  if (items.layout === "number" && items.valid === null && longest(list.offsets) <= SHORT_LIST) {
    return sortedByInsertion(list.offsets, items.values, order.descending ? -1 : 1);
  }
  const rows = numberColumn(INT32, new Float64Array(parentRows(list)));
  return sortedRows([rows, items], [ASCENDING, order], items.length);
}

/** Reads which of two keywords each row holds, in any letter case; 0 if there is no such column. */
function keywordReader(keywords: readonly string[], column?: Column): (row: number) => number {
  if (!column) return () => 0;
  const read = reader(column);
  let [last, choice] = [keywords[0], 0];
  return (row) => {
    const text = read(row) as string;
    if (text !== last) [last, choice] = [text, keywords.indexOf(text.toUpperCase())];
    if (choice >= 0) return choice;
    throw new ExecutionError(
      `array_sort expects one of ${listNames(keywords)}, but got ${quote(text)}.`,
    );
  };
}

function sortLists(loose: ListColumn, ...keywords: Column[]): Column {
  const list = compactList(withNulls(loose, allValid(keywords)));
  const { offsets, items, valid } = list;
  const directionAt = keywordReader(DIRECTIONS, keywords[0]);
  const nullPlaceAt = keywordReader(NULL_PLACES, keywords[1]);
  const byOrder: Int32Array[] = [];
  const orderAt = (row: number): Int32Array => {
    const [direction, nullPlace] = [directionAt(row), nullPlaceAt(row)];
    return (byOrder[direction * 2 + nullPlace] ??= sortedItems(list, {
      descending: direction === 1,
      nullsFirst: nullPlace === 0,
    }));
  };
  const isUniform = ({ codes, valid }: PooledColumn): boolean =>
    valid === null && codes.every((code) => code === codes[0]);
  if (items.length > 0 && (keywords as PooledColumn[]).every(isUniform)) {
    return { ...list, items: take(items, orderAt(0)) };
  }
  let sorted: Int32Array;
  return gatherLists(items, offsets, valid, (row, k) => {
    if (k === 0) sorted = orderAt(row);
    return sorted[offsets[row] + k];
  });
}

export const arraySort = defineScalar(
  passingNull({
    name: "array_sort",
    aliases: ["list_sort"],
    strict: true,
    signature: takes({ required: [LIST_OR_NULL], optional: [TEXT, TEXT] }, sameList),
    kernel: onList(sortLists),
  }),
);

export const arrayReverse = defineScalar(
  passingNull({
    name: "array_reverse",
    aliases: ["list_reverse"],
    strict: true,
    signature: takes([LIST_OR_NULL], sameList),
    kernel: onList((loose) => {
      const list = compactList(loose);
      return { ...list, items: take(list.items, reversedItems(list.offsets)) };
    }),
  }),
);

function reversedItems(offsets: Int32Array): Int32Array {
  const sources = new Int32Array(offsets[offsets.length - 1]);
  for (let row = 0, at = 0; at < sources.length; row++) {
    for (let item = offsets[row + 1] - 1; item >= offsets[row]; item--) sources[at++] = item;
  }
  return sources;
}

/** Compares two items of one row, neither of which is null. */
function itemComparator(list: ListColumn): ItemComparator {
  const { items } = list;
  if (items.layout === "pooled") return stringComparator(items);
  if (items.layout === "number") return (a, b) => compareNumbers(items.values[a], items.values[b]);
  const ranks = new Int32Array(items.length);
  sortedItems(list, ASCENDING).forEach((item, rank) => (ranks[item] = rank));
  return (a, b) => ranks[a] - ranks[b];
}

function extremeWholes(offsets: Int32Array, { type, values }: NumberColumn, sign: number): Column {
  const extremes = new Float64Array(offsets.length - 1);
  const valid = new Uint8Array(extremes.length);
  for (let row = 0, item = 0; row < extremes.length; row++) {
    const end = offsets[row + 1];
    if (item === end) continue;
    let best = item;
    while (++item < end) best ^= (best ^ item) & -+(sign * values[item] > sign * values[best]);
    extremes[row] = values[best];
    valid[row] = 1;
  }
  return numberColumn(type, extremes, simplifyValidity(valid));
}

function extreme(which: "min" | "max"): Definition {
  const sign = which === "max" ? 1 : -1;
  return {
    name: `array_${which}`,
    aliases: [`list_${which}`],
    strict: true,
    signature: takes([LIST], itemOf),
    kernel: onList((loose) => {
      const list = compactList(loose);
      const { offsets, items, length } = list;
      if (items.layout === "number" && items.type.kind !== "float" && items.valid === null)
        return extremeWholes(offsets, items, sign);
      const [compare, present] = [itemComparator(list), presence(items)];
      const winners = new Int32Array(length);
      for (let row = 0; row < length; row++) {
        let best = -1;
        for (let item = offsets[row]; item < offsets[row + 1]; item++) {
          if (!present[item]) continue;
          if (best < 0 || sign * compare(item, best) > 0) best = item;
        }
        winners[row] = best;
      }
      return takeOrNull(items, winners);
    }),
  };
}

export const arrayMin = defineScalar(extreme("min"));

export const arrayMax = defineScalar(extreme("max"));
