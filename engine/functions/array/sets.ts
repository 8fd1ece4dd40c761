import { booleanColumn, type Column, type ListColumn } from "../../columns/column.js";
import { RowEncoder } from "../../columns/keys/row-encoder.js";
import { compactList } from "../../columns/take.js";
import { allValid, withNulls } from "../../columns/validity.js";
import { BOOLEAN, type DataType } from "../../types/data-type.js";
import { defineScalar } from "../define.js";
import { choose } from "../operators/choose.js";
import { concatenate } from "../operators/concatenate.js";
import { flipped } from "../operators/masks.js";
import { takes } from "../signature.js";
import { onConstantList } from "./constant-list.js";
import {
  fewWholes,
  firstFlagged,
  firstOccurrences,
  flagsWhereFound,
  keepItems,
  occurs,
} from "./items.js";
import {
  type Definition,
  LIST_OR_NULL,
  onList,
  passingNull,
  sameList,
  takesItems,
} from "./parameters.js";

// Here null is an item like any other, and a null list makes the result null.

/** Flags each item of `list` that the same row of `other` holds too. Both are compact. */
function sharedItems(list: ListColumn, other: ListColumn): Uint8Array {
  const [wholes, others] = [list, other].map(fewWholes);
  if (wholes && others) return sharedWholes(list.offsets, wholes, other.offsets, others);
  const encoder = new RowEncoder([list.items.type]);
  const otherIds = encoder.encode([other.items], other.items.length);
  const ids = encoder.encode([list.items], list.items.length, false);
  const lastRow = new Int32Array(encoder.size).fill(-1);
  const flags = new Uint8Array(ids.length);
  for (let row = 0, i = 0, k = 0; row < list.length; row++) {
    for (; k < other.offsets[row + 1]; k++) lastRow[otherIds[k]] = row;
    for (; i < list.offsets[row + 1]; i++) flags[i] = +(ids[i] >= 0 && lastRow[ids[i]] === row);
  }
  return flags;
}

function sharedWholes(
  offsets: Int32Array,
  values: Float64Array,
  otherOffsets: Int32Array,
  others: Float64Array,
): Uint8Array {
  const flags = new Uint8Array(values.length);
  for (let row = 0, item = 0; item < flags.length; row++) {
    const start = otherOffsets[row];
    const end = otherOffsets[row + 1];
    for (const stop = offsets[row + 1]; item < stop; item++)
      flags[item] = occurs(values[item], others, start, end);
  }
  return flags;
}

function distinct(list: ListColumn): ListColumn {
  return keepItems(list, firstOccurrences(list));
}

function ofTwoLists(
  compute: (a: ListColumn, b: ListColumn) => Column,
  returns?: DataType,
): Omit<Definition, "name"> {
  return {
    strict: true,
    signature: takesItems({ required: [LIST_OR_NULL, LIST_OR_NULL] }, returns),
    kernel: () => (lists) => {
      const valid = allValid(lists);
      const [a, b] = lists.map((list) => compactList(withNulls(list as ListColumn, valid)));
      return compute(a, b);
    },
  };
}

export const arrayDistinct = defineScalar(
  passingNull({
    name: "array_distinct",
    aliases: ["list_distinct"],
    strict: true,
    signature: takes([LIST_OR_NULL], sameList),
    kernel: onList((list) => distinct(compactList(list))),
  }),
);

export const arrayUnion = defineScalar({
  name: "array_union",
  aliases: ["list_union"],
  strict: true,
  signature: takesItems({ required: [LIST_OR_NULL, LIST_OR_NULL] }),
  kernel(call, context) {
    const join = concatenate.kernel(call, context);
    return (lists, length) =>
      withNulls(distinct(join(lists, length) as ListColumn), allValid(lists));
  },
});

export const arrayIntersect = defineScalar({
  name: "array_intersect",
  aliases: ["list_intersect"],
  ...ofTwoLists((a, b) => {
    const size = ({ offsets }: ListColumn, row: number): number => offsets[row + 1] - offsets[row];
    const firstLeads = new Uint8Array(a.length).map((_, row) => +(size(a, row) >= size(b, row)));
    const [longer, shorter] = [choose(firstLeads, a, b), choose(firstLeads, b, a)] as ListColumn[];
    return distinct(keepItems(longer, sharedItems(longer, shorter)));
  }),
});

export const arrayExcept = defineScalar({
  name: "array_except",
  aliases: ["list_except"],
  ...ofTwoLists((a, b) => distinct(keepItems(a, flipped(sharedItems(a, b))))),
});

/**
 * A test of the items of one list, given which of them the other list holds. `sets` are the
 * positions that the other list may have, and one that is constant is hashed only once.
 */
function membership(
  sets: readonly number[],
  test: (list: ListColumn, shared: Uint8Array) => Uint8Array,
): Omit<Definition, "name"> {
  const outcome = (list: ListColumn, shared: Uint8Array): Column =>
    booleanColumn(BOOLEAN, test(list, shared), list.valid);
  const general = ofTwoLists((set, list) => outcome(list, sharedItems(list, set)), BOOLEAN);
  return {
    ...general,
    kernel(call, context) {
      for (const k of sets) {
        const hashed = onConstantList(call, k, (find, other) => {
          const list = compactList(other as ListColumn);
          return outcome(list, flagsWhereFound(find(list.items)));
        });
        if (hashed) return hashed;
      }
      return general.kernel(call, context);
    },
  };
}

export const arrayHasAll = defineScalar({
  name: "array_has_all",
  aliases: ["list_has_all"],
  ...membership([0], (values, held) =>
    flipped(flagsWhereFound(firstFlagged(values, flipped(held)))),
  ),
});

export const arrayHasAny = defineScalar({
  name: "array_has_any",
  aliases: ["list_has_any", "arrays_overlap"],
  ...membership([0, 1], (list, held) => flagsWhereFound(firstFlagged(list, held))),
});
