import {
  booleanColumn,
  type BooleanColumn,
  type Column,
  type Validity,
} from "../../columns/column.js";
import { Interner } from "../../columns/interner.js";
import { eachRow } from "../../columns/loops.js";
import { oncePerEntry } from "../../text/dictionary.js";
import { BOOLEAN } from "../../types/data-type.js";

/**
 * Gives 1 for each string that is one of `members`; what it gives a null is arbitrary.
 * The length and the first and last bytes rule out most strings without a look at the rest.
 */
export function memberTest(
  members: readonly (string | Uint8Array)[],
): (column: Column) => Uint8Array {
  const strings = new Interner();
  const filter = new Uint8Array(FILTER_SIZE);
  for (const member of members) {
    const bytes = new Uint8Array(Buffer.from(member));
    strings.code(bytes, 0, bytes.length, true);
    filter[fingerprint(bytes, 0, bytes.length)] = 1;
  }
  const test = oncePerEntry(({ codes, pool: { bytes, offsets }, valid, length }) => {
    const found = new Uint8Array(length);
    const present = presentCodes(codes, valid);
    if (offsets.length > 1) prefilter(length, present, offsets, bytes, filter, found);
    for (let row = found.indexOf(1); row >= 0; row = found.indexOf(1, row + 1)) {
      const code = present[row];
      found[row] = +(strings.code(bytes, offsets[code], offsets[code + 1], false) >= 0);
    }
    return booleanColumn(BOOLEAN, found);
  });
  return (column) => (test(column) as BooleanColumn).values;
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
