import type { Column, ListColumn } from "../../columns/column.js";
import { takeOrNull } from "../../columns/combine.js";
import { compactList } from "../../columns/take.js";
import { allValid, bothValid } from "../../columns/validity.js";
import { ExecutionError } from "../../errors.js";
import { defineScalar } from "../define.js";
import { presence } from "../operators/masks.js";
import { INTEGER, takes } from "../signature.js";
import { countsOf, firstFlagged, gatherLists, offsetsOf } from "./items.js";
import { itemOf, LIST, LIST_OR_NULL, onList, sameList } from "./parameters.js";

export const arrayElement = defineScalar({
  name: "array_element",
  aliases: ["array_extract", "list_element", "list_extract"],
  strict: true,
  display: ([list, position]) => `${list}[${position}]`,
  signature: takes([LIST_OR_NULL, INTEGER], itemOf),
  kernel: onList((list, position) => {
    const { offsets, length } = list;
    const positions = countsOf(position);
    const valid = bothValid(list.valid, position.valid);
    const sources = new Int32Array(length).fill(-1);
    for (let row = 0; row < length; row++) {
      if (valid !== null && !valid[row]) continue;
      const wanted = positions[row];
      const item = wanted < 0 ? offsets[row + 1] + wanted : offsets[row] + wanted - 1;
      if (item >= offsets[row] && item < offsets[row + 1]) sources[row] = item;
    }
    return takeOrNull(list.items, sources);
  }),
});

export const arraySlice = defineScalar({
  name: "array_slice",
  aliases: ["list_slice"],
  strict: true,
  display: ([list, ...bounds]) => `${list}[${bounds.join(":")}]`,
  signature: takes({ required: [LIST, INTEGER, INTEGER], optional: [INTEGER] }, sameList),
  kernel: onList(sliceLists),
});

function sliceLists(list: ListColumn, ...bounds: Column[]): Column {
  const { offsets: from, length } = list;
  const [begins, ends, strides = new Float64Array(length).fill(1)] = bounds.map(countsOf);
  const valid = allValid([list, ...bounds]);
  const starts = new Int32Array(length);
  const offsets = offsetsOf(length, valid, (row) => {
    const size = from[row + 1] - from[row];
    const first = Math.max(begins[row] < 0 ? size + begins[row] : begins[row] - 1, 0);
    const last = ends[row] < 0 ? size + ends[row] : Math.min(ends[row], size) - 1;
    if (first >= size || last < 0) return 0;
    if (strides[row] === 0) throw new ExecutionError("The stride of array_slice cannot be 0.");
    starts[row] = from[row] + first;
    return Math.max(Math.floor((last - first) / strides[row]) + 1, 0);
  });
  return gatherLists(list.items, offsets, valid, (row, k) => starts[row] + k * strides[row]);
}

export const arrayPopFront = defineScalar({
  name: "array_pop_front",
  aliases: ["list_pop_front"],
  strict: true,
  signature: takes([LIST], sameList),
  kernel: onList((list) => shorten(list, 1)),
});

export const arrayPopBack = defineScalar({
  name: "array_pop_back",
  aliases: ["list_pop_back"],
  strict: true,
  signature: takes([LIST], sameList),
  kernel: onList((list) => shorten(list, 0)),
});

/** Each list with one item fewer, starting at its item `skip`. */
function shorten({ offsets: from, items, length, valid }: ListColumn, skip: 0 | 1): Column {
  const offsets = offsetsOf(length, valid, (row) => Math.max(from[row + 1] - from[row] - 1, 0));
  return gatherLists(items, offsets, valid, (row, k) => from[row] + skip + k);
}

export const arrayAnyValue = defineScalar({
  name: "array_any_value",
  aliases: ["list_any_value"],
  strict: true,
  signature: takes([LIST], itemOf),
  kernel: onList((loose) => {
    const list = compactList(loose);
    return takeOrNull(list.items, firstFlagged(list, presence(list.items)));
  }),
});
