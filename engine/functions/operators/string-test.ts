import {
  booleanColumn,
  type BooleanColumn,
  type Column,
  type PooledColumn,
  type Validity,
} from "../../columns/column.js";
import { Interner } from "../../columns/interner.js";
import { eachRow } from "../../columns/loops.js";
import { rowsWhere } from "../../columns/validity.js";
import { oncePerEntry } from "../../text/dictionary.js";
import { BOOLEAN } from "../../types/data-type.js";

type Members = readonly (string | Uint8Array)[];

/** Gives 1 for each string that is one of `members`; what it gives a null is arbitrary. */
export function memberTest(members: Members): (column: Column) => Uint8Array {
  const find = memberFinder(members);
  const test = oncePerEntry((column) => booleanColumn(BOOLEAN, find(column)));
  return (column) => (test(column) as BooleanColumn).values;
}

/**
 * Flags the strings that are among `members`, and sets their `positions` there, from 1.
 * The length and the first and last bytes rule out most strings without a look at the rest.
 */
export function memberFinder(
  members: Members,
): (column: PooledColumn, positions?: Float64Array) => Uint8Array {
  const firsts: number[] = [];
  const strings = new Interner();
  const filter = new Uint8Array(FILTER_SIZE);
  for (const [k, member] of members.entries()) {
    const bytes = new Uint8Array(Buffer.from(member));
    firsts[strings.code(bytes, 0, bytes.length, true)] ??= k + 1;
    filter[fingerprint(bytes, 0, bytes.length)] = 1;
  }
  return ({ codes, pool: { bytes, offsets }, valid, length }, positions) => {
    const found = new Uint8Array(length);
    const present = presentCodes(codes, valid);
    if (offsets.length > 1) prefilter(length, present, offsets, bytes, filter, found);
    for (const row of rowsWhere(found)) {
      const code = present[row];
      const member = strings.code(bytes, offsets[code], offsets[code + 1], false);
      if (member < 0) found[row] = 0;
      else if (positions) positions[row] = firsts[member];
    }
    return found;
  };
}

const FILTER_SIZE = 2 ** 12;

function fingerprint(bytes: Uint8Array, start: number, end: number): number {
  return end > start
    ? (((end - start) << 7) ^ (bytes[start] << 4) ^ bytes[end - 1]) & (FILTER_SIZE - 1)
    : 0;
}

const prefilter = eachRow(
  (
    row,
    codes: Int32Array,
    offsets: Int32Array,
    bytes: Uint8Array,
    filter: Uint8Array,
    out: Uint8Array,
  ) => {
    out[row] = filter[fingerprint(bytes, offsets[codes[row]], offsets[codes[row] + 1])];
  },
);

/** With 0 for the arbitrary code under a null. */
function presentCodes(codes: Int32Array, valid: Validity): Int32Array {
  if (valid === null) return codes;
  const present = new Int32Array(codes.length);
  for (let row = 0; row < present.length; row++) present[row] = codes[row] & -valid[row];
  return present;
}
