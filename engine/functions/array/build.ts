import {
  byteSize,
  type Column,
  listColumn,
  type ListColumn,
  structColumn,
  totalByteSize,
} from "../../columns/column.js";
import { concat } from "../../columns/combine.js";
import { compactList } from "../../columns/take.js";
import { bothValid } from "../../columns/validity.js";
import { ExecutionError } from "../../errors.js";
import { comparisonType } from "../../types/coercion.js";
import { type DataType, listType, NULL, structType } from "../../types/data-type.js";
import { defineScalar } from "../define.js";
import { ANY, INTEGER, takes, unify } from "../signature.js";
import {
  checkItemCount,
  countsOf,
  gatherLists,
  haveSameSizes,
  interleave,
  offsetsOf,
} from "./items.js";
import { ITEM, itemOf, LIST, LIST_OR_NULL, onList, takesItems } from "./parameters.js";

export const makeArray = defineScalar({
  name: "make_array",
  aliases: ["make_list"],
  signature(args) {
    // In DataFusion, structs get the last one's order of fields.
    const types = [NULL, ...args.map(({ type }) => type).reverse()];
    const item = unify("The items of a list", types, comparisonType);
    return { args: args.map(() => item), returns: listType(item) };
  },
  kernel:
    ({ returns }) =>
    (columns, length) =>
      interleave(itemOf([returns]), columns, length),
});

export const arrayRepeat = defineScalar({
  name: "array_repeat",
  aliases: ["list_repeat"],
  needsGuard: true,
  signature: takes([ANY, INTEGER], ([value]) => listType(value)),
  kernel:
    () =>
    ([value, count], length) => {
      const counts = countsOf(count);
      const offsets = offsetsOf(
        length,
        count.valid,
        (row) => Math.max(counts[row], 0),
        (total) => checkItemCount("array_repeat", total, byteSize(value) / (length || 1)),
      );
      return gatherLists(value, offsets, count.valid, (row) => row);
    },
});

export const arrayResize = defineScalar({
  name: "array_resize",
  aliases: ["list_resize"],
  needsGuard: true,
  signature: takesItems({ required: [LIST, INTEGER], optional: [ITEM] }),
  kernel: onList((list, size, padding) => resize(compactList(list), size, padding)),
});

function resize(list: ListColumn, size: Column, padding?: Column): Column {
  const { offsets: from, items, length } = list;
  const sizes = countsOf(size);
  const valid = bothValid(list.valid, size.valid);
  const sizeAt = (row: number): number => {
    if (sizes[row] >= 0) return sizes[row];
    throw new ExecutionError(`array_resize needs a size of at least 0, but got ${sizes[row]}.`);
  };
  const parts = padding ? [items, padding] : [items];
  const offsets = offsetsOf(length, valid, sizeAt, (total) =>
    checkItemCount("array_resize", total, totalByteSize(parts.slice(1)) / (length || 1)),
  );
  return gatherLists(concat(items.type, parts), offsets, valid, (row, k) =>
    from[row] + k < from[row + 1] ? from[row] + k : padding ? items.length + row : -1,
  );
}

export const arraysZip = defineScalar({
  name: "arrays_zip",
  aliases: ["list_zip"],
  signature: takes({ required: [LIST_OR_NULL], rest: LIST_OR_NULL }, (lists) =>
    listType(structType(lists.map((list, k) => ({ name: `${k + 1}`, type: itemOf([list]) })))),
  ),
  kernel:
    ({ returns }) =>
    (lists, length) =>
      zip(returns, (lists as ListColumn[]).map(compactList), length),
});

function zip(type: DataType, lists: readonly ListColumn[], length: number): Column {
  const [first] = lists;
  const areAlike = lists.every((list) => haveSameSizes(list, first));
  const offsets = areAlike
    ? first.offsets
    : offsetsOf(length, null, (row) =>
        lists.reduce((most, list) => Math.max(most, list.offsets[row + 1] - list.offsets[row]), 0),
      );
  const fields = lists.map(({ offsets: from, items }) =>
    areAlike
      ? items
      : gatherLists(items, offsets, null, (row, k) =>
          from[row] + k < from[row + 1] ? from[row] + k : -1,
        ).items,
  );
  const valid = lists
    .map((list) => list.valid)
    .reduce((a, b) => a && b && a.map((present, row) => present | b[row]));
  return listColumn(type, offsets, structColumn(itemOf([type]), offsets[length], fields), valid);
}
