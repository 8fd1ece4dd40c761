import { type Column, listColumn, type ListColumn } from "../../columns/column.js";
import { compactList, takeInts } from "../../columns/take.js";
import { sequence } from "../../columns/validity.js";
import { comparisonType } from "../../types/coercion.js";
import { type DataType, listType, NULL } from "../../types/data-type.js";
import { defineScalar } from "../define.js";
import { concatenate } from "../operators/concatenate.js";
import { matchParameters, takes, unify } from "../signature.js";
import {
  dimensionsOf,
  ITEM,
  itemOf,
  leafOf,
  LIST_OR_NULL,
  onList,
  passingNull,
  takesItems,
} from "./parameters.js";

export const arrayAppend = defineScalar({
  name: "array_append",
  aliases: ["list_append", "array_push_back", "list_push_back"],
  signature: takesItems({ required: [LIST_OR_NULL, ITEM] }),
  kernel: concatenate.kernel,
});

export const arrayPrepend = defineScalar({
  name: "array_prepend",
  aliases: ["list_prepend", "array_push_front", "list_push_front"],
  signature: takesItems({ required: [ITEM, LIST_OR_NULL] }),
  kernel: concatenate.kernel,
});

export const arrayConcat = defineScalar({
  name: "array_concat",
  aliases: ["array_cat", "list_concat", "list_cat"],
  signature(args) {
    const parameters = { required: [LIST_OR_NULL], rest: LIST_OR_NULL };
    const lists = matchParameters(this.name, args, parameters);
    if (args.every(({ type }) => type.kind === "null")) {
      return { args: args.map(() => NULL), returns: NULL };
    }
    const leaf = unify(`The items of ${this.name}`, lists.map(leafOf), comparisonType);
    const most = Math.max(...lists.map(dimensionsOf));
    return {
      args: args.map(({ type }) => nest(leaf, dimensionsOf(type) || most)),
      returns: nest(leaf, most),
    };
  },
  kernel(call, context) {
    if (call.returns.kind === "null") return ([first]) => first;
    const join = concatenate.kernel(call, context);
    const depth = dimensionsOf(call.returns);
    return (lists, length) =>
      lists.map((list) => deepen(list, depth)).reduce((a, b) => join([a, b], length));
  },
});

function nest(leaf: DataType, depth: number): DataType {
  return depth === 0 ? leaf : listType(nest(leaf, depth - 1));
}

function deepen(column: Column, depth: number): Column {
  if (dimensionsOf(column.type) === depth) return column;
  return deepen(listColumn(listType(column.type), sequence(column.length + 1), column), depth);
}

export const flatten = defineScalar(
  passingNull({
    name: "flatten",
    strict: true,
    signature: takes([LIST_OR_NULL], (types) =>
      dimensionsOf(types[0]) > 1 ? itemOf(types) : types[0],
    ),
    kernel: onList((list) => {
      if (list.items.type.kind !== "list") return list;
      const outer = compactList(list);
      const inner = compactList(outer.items as ListColumn);
      return listColumn(
        inner.type,
        takeInts(inner.offsets, outer.offsets),
        inner.items,
        list.valid,
      );
    }),
  }),
);
