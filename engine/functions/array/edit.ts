import type { Column, ListColumn } from "../../columns/column.js";
import { compactList, parentRows, take } from "../../columns/take.js";
import { allValid, withNulls } from "../../columns/validity.js";
import { defineScalar } from "../define.js";
import { choose } from "../operators/choose.js";
import { flipped } from "../operators/masks.js";
import { INTEGER, takes } from "../signature.js";
import { countsOf, itemMatcher, keepItems } from "./items.js";
import {
  type Definition,
  ITEM,
  LIST_OR_NULL,
  onList,
  passingNull,
  sameList,
  takesItems,
} from "./parameters.js";

/** How many matches to change: the first, as many as a last argument says, or all. */
type Extent = "" | "_n" | "_all";

/** Leaves flagged only as many of each list's first matches as the extent asks for. */
function limitMatches(
  list: ListColumn,
  flags: Uint8Array,
  extent: Extent,
  count?: Column,
): Uint8Array {
  if (extent === "_all") return flags;
  const { offsets, length } = list;
  const limits = count && countsOf(count);
  for (let row = 0; row < length; row++) {
    let left = limits ? limits[row] : 1;
    for (let item = offsets[row]; item < offsets[row + 1]; item++) {
      if (left > 0) left -= flags[item];
      else flags[item] = 0;
    }
  }
  return flags;
}

function remover(extent: Extent): Definition {
  return passingNull({
    name: `array_remove${extent}`,
    aliases: [`list_remove${extent}`],
    strict: true,
    signature: takesItems({
      required: [LIST_OR_NULL, ITEM, ...(extent === "_n" ? [INTEGER] : [])],
    }),
    kernel({ args }) {
      const match = itemMatcher(args[1]);
      return (columns) => {
        const [loose, value, count] = columns;
        const list = compactList(withNulls(loose as ListColumn, allValid(columns)));
        return keepItems(list, flipped(limitMatches(list, match(list, value), extent, count)));
      };
    },
  });
}

function replacer(extent: Extent): Definition {
  const required = [LIST_OR_NULL, ITEM, ITEM, ...(extent === "_n" ? [INTEGER] : [])];
  return passingNull({
    name: `array_replace${extent}`,
    aliases: [`list_replace${extent}`],
    signature: takesItems({ required }),
    kernel({ args }) {
      const match = itemMatcher(args[1]);
      return ([loose, from, to, count]) => {
        const list = compactList(withNulls(loose as ListColumn, count?.valid ?? null));
        const flags = limitMatches(list, match(list, from), extent, count);
        return { ...list, items: choose(flags, take(to, parentRows(list)), list.items) };
      };
    },
  });
}

export const arrayRemove = defineScalar(remover(""));

export const arrayRemoveN = defineScalar(remover("_n"));

export const arrayRemoveAll = defineScalar(remover("_all"));

export const arrayReplace = defineScalar(replacer(""));

export const arrayReplaceN = defineScalar(replacer("_n"));

export const arrayReplaceAll = defineScalar(replacer("_all"));

export const arrayCompact = defineScalar(
  passingNull({
    name: "array_compact",
    aliases: ["list_compact"],
    strict: true,
    signature: takes([LIST_OR_NULL], sameList),
    kernel: onList((loose) => {
      const list = compactList(loose);
      return list.items.valid ? keepItems(list, list.items.valid) : list;
    }),
  }),
);
