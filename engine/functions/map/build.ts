import { showValue } from "../../cast/format-value.js";
import { type Column, listColumn, type ListColumn, structColumn } from "../../columns/column.js";
import { compactList } from "../../columns/take.js";
import { withNulls } from "../../columns/validity.js";
import { reader } from "../../columns/values.js";
import { ExecutionError, PlanError } from "../../errors.js";
import { comparisonType } from "../../types/coercion.js";
import { itemType, mapType, type MapType, NULL } from "../../types/data-type.js";
import { firstOccurrences, interleave } from "../array/items.js";
import { itemOf } from "../array/parameters.js";
import { defineScalar } from "../define.js";
import type { Argument } from "../definition.js";
import { unify } from "../signature.js";

/** The keys and the values of a sequence in which they alternate. */
export function unpair<T>(alternating: readonly T[]): [keys: T[], values: T[]] {
  if (alternating.length % 2 === 1) {
    throw new PlanError(
      `A map needs a value for each key, but got an odd number of arguments: ${alternating.length}.`,
    );
  }
  return [alternating.filter((_, k) => k % 2 === 0), alternating.filter((_, k) => k % 2 === 1)];
}

/** `make_map(key, value, key, value…)` in SQL. */
export const makeMap = defineScalar({
  name: "make_map",
  needsGuard: true,
  display: (args) =>
    `map(${unpair(args)
      .map((side) => `make_array(${side.join(",")})`)
      .join(",")})`,
  signature(args) {
    const [keys, values] = unpair(args.map(({ type }) => type));
    const key = unify("The keys of a map", [NULL, ...keys], comparisonType);
    const value = unify("The values of a map", [NULL, ...values], comparisonType);
    return { args: args.map((_, k) => (k % 2 === 0 ? key : value)), returns: mapType(key, value) };
  },
  kernel({ returns }) {
    const type = returns as MapType;
    return (args, length) => {
      const [keys, values] = unpair(args);
      return pairUp(
        type,
        interleave(type.key, keys, length),
        interleave(type.value, values, length),
      );
    };
  },
});

function areTwoLists(args: readonly Argument[]): boolean {
  return args.length === 2 && args.every(({ type }) => type.kind === "list");
}

/** `map(keys, values)` in SQL; anything but two lists is read as by make_map. */
export const map = defineScalar({
  name: "map",
  needsGuard: true,
  signature(args, settings) {
    if (!areTwoLists(args)) return makeMap.signature(args, settings);
    const [keys, values] = args.map(({ type }) => type);
    return { args: [keys, values], returns: mapType(itemOf([keys]), itemOf([values])) };
  },
  kernel(call, context) {
    if (!areTwoLists(call.args)) return makeMap.kernel(call, context);
    return ([keys, values]) =>
      pairUp(
        call.returns as MapType,
        compactList(keys as ListColumn),
        compactList(withNulls(values as ListColumn, keys.valid)),
      );
  },
});

/** Both lists are compact. */
function pairUp(type: MapType, keys: ListColumn, values: ListColumn): Column {
  const { offsets, items, valid } = keys;
  const end = offsets.findIndex((offset, row) => offset !== values.offsets[row]);
  if (end >= 0) {
    const [keyCount, valueCount] = [offsets, values.offsets].map(
      (ends) => ends[end] - ends[end - 1],
    );
    throw new ExecutionError(
      `A map needs a value for each key, but the lists have ${keyCount} and ${valueCount} items.`,
    );
  }
  if (items.valid?.includes(0)) {
    throw new ExecutionError("A map's key cannot be null. Filter out such rows, or use coalesce.");
  }
  const repeated = firstOccurrences(keys).indexOf(0);
  if (repeated >= 0) {
    const key = showValue(type.key, reader(items)(repeated));
    throw new ExecutionError(`A map's keys must differ, but ${key} appears twice.`);
  }
  const entries = structColumn(itemType(type), items.length, [items, values.items]);
  return listColumn(type, offsets, entries, valid);
}
