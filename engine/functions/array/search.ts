import { booleanColumn, type Column, type ListColumn, numberColumn } from "../../columns/column.js";
import { compactList } from "../../columns/take.js";
import { bothValid } from "../../columns/validity.js";
import { ExecutionError } from "../../errors.js";
import { BOOLEAN, listType, UINT64 } from "../../types/data-type.js";
import { defineScalar } from "../define.js";
import { INTEGER } from "../signature.js";
import { onConstantList } from "./constant-list.js";
import {
  countsOf,
  firstFlagged,
  flagsWhereFound,
  itemMatcher,
  keepItems,
  positionsIn,
} from "./items.js";
import { ITEM, LIST, LIST_OR_NULL, takesItems } from "./parameters.js";

export const arrayHas = defineScalar({
  name: "array_has",
  aliases: ["list_has", "array_contains", "list_contains"],
  strict: true,
  signature: takesItems({ required: [LIST_OR_NULL, ITEM] }, BOOLEAN),
  kernel(call) {
    const hashed = onConstantList(call, 0, (find, values) =>
      booleanColumn(BOOLEAN, flagsWhereFound(find(values)), values.valid),
    );
    if (hashed) return hashed;
    const match = itemMatcher(call.args[1]);
    return ([loose, values]) => {
      const list = compactList(loose as ListColumn);
      const found = flagsWhereFound(firstFlagged(list, match(list, values)));
      return booleanColumn(BOOLEAN, found, bothValid(list.valid, values.valid));
    };
  },
});

export const arrayPosition = defineScalar({
  name: "array_position",
  aliases: ["list_position", "array_indexof", "list_indexof"],
  signature: takesItems({ required: [LIST, ITEM], optional: [INTEGER] }, UINT64),
  kernel(call) {
    const { args } = call;
    const hashed = onConstantList(call, 0, (find, values) => {
      const found = find(values);
      const positions = new Float64Array(found).map((at) => at + 1);
      return numberColumn(UINT64, positions, flagsWhereFound(found));
    });
    if (hashed && (args.length < 3 || args[2].constant === 1)) return hashed;
    const match = itemMatcher(args[1]);
    return ([loose, values, start]) => {
      const list = compactList(loose as ListColumn);
      const flags = match(list, values);
      if (start) clearBefore(list, flags, start);
      const found = firstFlagged(list, flags);
      const positions = new Float64Array(list.length);
      for (let row = 0; row < list.length; row++)
        positions[row] = found[row] - list.offsets[row] + 1;
      return numberColumn(UINT64, positions, flagsWhereFound(found));
    };
  },
});

function clearBefore(
  { offsets, length, valid }: ListColumn,
  flags: Uint8Array,
  start: Column,
): void {
  const starts = countsOf(start);
  for (let row = 0; row < length; row++) {
    if (valid !== null && !valid[row]) continue;
    const first = start.valid === null || start.valid[row] ? starts[row] : null;
    const limit = offsets[row + 1] - offsets[row] + 1;
    if (first === null || first < 1 || first > limit) {
      throw new ExecutionError(
        `array_position must start at a position from 1 to ${limit} in this list, but got ${first}.`,
      );
    }
    if (first > 1) flags.fill(0, offsets[row], offsets[row] + first - 1);
  }
}

export const arrayPositions = defineScalar({
  name: "array_positions",
  aliases: ["list_positions"],
  signature: takesItems({ required: [LIST, ITEM] }, listType(UINT64)),
  kernel({ args, returns }) {
    const match = itemMatcher(args[1]);
    return ([loose, values]) => {
      const list = compactList(loose as ListColumn);
      return keepItems(
        { ...list, type: returns, items: positionsIn(list, UINT64) },
        match(list, values),
      );
    };
  },
});
