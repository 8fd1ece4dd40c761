import { type Column, numberColumn } from "../../columns/column.js";
import { takeOrNull } from "../../columns/combine.js";
import { RowEncoder } from "../../columns/keys/row-encoder.js";
import type { DataType } from "../../types/data-type.js";
import type { Slider } from "./traits.js";

export function countSlider(type: DataType, frameCount: number): Slider {
  const counts = new Float64Array(frameCount);
  let count = 0;
  return {
    add: () => count++,
    remove: () => count--,
    emit: (frame) => (counts[frame] = count),
    finish: () => numberColumn(type, counts),
  };
}

/** Each frame's `n`th row, from 1; a negative `n` counts from the end. */
export function positionSlider(column: Column, n: number, frameCount: number): Slider {
  const rows = new Int32Array(frameCount);
  return {
    add() {},
    remove() {},
    emit(frame, start, end) {
      const row = n < 0 ? end + n : start + n - 1;
      rows[frame] = row >= start && row < end ? row : -1;
    },
    finish: () => takeOrNull(column, rows),
  };
}

/** Shows `inner` one row for each different value in the frame. The order of rows is lost. */
export function distinctSlider(inner: Slider, args: readonly Column[]): Slider {
  const encoder = new RowEncoder(args.map((arg) => arg.type));
  const { ids, firstRows } = encoder.add(args, args[0].length);
  const copies = new Int32Array(firstRows.length);
  return {
    add(row) {
      if (copies[ids[row]]++ === 0) inner.add(firstRows[ids[row]]);
    },
    remove(row) {
      if (--copies[ids[row]] === 0) inner.remove(firstRows[ids[row]]);
    },
    emit: (frame, start, end) => inner.emit(frame, start, end),
    finish: () => inner.finish(),
  };
}
