import { get } from "../memory";
import { find } from "./bytes";
import { argumentCount, endOf, flags, isConstant, slotsOf, startOf } from "./rows";

// Where the rows' strings lie one after another, one search of all their text costs a fraction of a
// search for each row, whose end is a branch that cannot be predicted.

/**
 * Flags the rows whose first argument contains one of the others. False, having done nothing,
 * unless those are constant and not empty, and the rows are in order and close together.
 */
export function sweep(count: u32): bool {
  if (isConstant(0)) return false;
  for (let k: u32 = 1; k < argumentCount(); k++)
    if (!isConstant(k) || startOf(k) == endOf(k)) return false;
  const slots = slotsOf(0);
  // Less one, so that a null's 0 is the greatest.
  let beforeFirst = u32.MAX_VALUE;
  let last: u32 = 0;
  let size: u32 = 0;
  for (let row: u32 = 0; row < count; row++) {
    const start = get(slots, 2 * row);
    const end = get(slots, 2 * row + 1);
    if (start - 1 < max<u32>(last, 1) - 1) return false;
    beforeFirst = min(beforeFirst, start - 1);
    last = max(last, end);
    size += end - start;
  }
  if (size == 0 || (last - beforeFirst) / 2 > size) return false;
  memory.fill(flags(), 0, count);
  for (let k: u32 = 1; k < argumentCount(); k++)
    flagHolders(slots, beforeFirst + 1, last, startOf(k), endOf(k) - startOf(k));
  return true;
}

function flagHolders(slots: u32, at: u32, end: u32, needle: u32, length: u32): void {
  for (let row: u32 = 0; (at = find(at, end, needle, length));) {
    while (get(slots, 2 * row + 1) < at + length) row++;
    // A hit that starts earlier spans two rows.
    const isInside = get(slots, 2 * row) <= at;
    if (isInside) store<u8>(flags() + row, 1);
    at = get(slots, 2 * row + <u32>isInside);
  }
}
