import { booleanColumn, type PooledColumn } from "../../columns/column.js";
import { sameText } from "../../columns/equal-keys.js";
import { eachRow } from "../../columns/loops.js";
import { take } from "../../columns/take.js";
import { BOOLEAN } from "../../types/data-type.js";
import type { Compute } from "./kernel.js";

/**
 * Whether the first argument starts, or ends, with a constant. It reads so little of each string
 * that to copy them for a kernel would cost several times as much.
 */
export function affixTest(affix: string, atEnd: boolean): Compute {
  const wanted = new DataView(new TextEncoder().encode(affix).buffer);
  return ([column], length) => {
    const all = column.length === length ? column : take(column, new Int32Array(length));
    const { codes, pool, valid } = all as PooledColumn;
    const { bytes, offsets } = pool;
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const flags = new Uint8Array(length);
    const present = valid ?? flags.slice().fill(1);
    testAffix(length, codes, present, offsets, view, wanted, wanted.byteLength, +atEnd, flags);
    return booleanColumn(BOOLEAN, flags, valid);
  };
}

const testAffix = eachRow(
  (
    row,
    codes: Int32Array,
    present: Uint8Array,
    offsets: Int32Array,
    view: DataView,
    wanted: DataView,
    size: number,
    atEnd: number,
    flags: Uint8Array,
  ) => {
    if (present[row] === 0) return;
    const start = offsets[codes[row]];
    const spare = offsets[codes[row] + 1] - start - size;
    flags[row] = +(spare >= 0 && sameText(view, start + spare * atEnd, wanted, 0, size));
  },
);
