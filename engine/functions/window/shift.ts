import { concat, takeOrNull } from "../../columns/combine.js";
import { rowsWhere } from "../../columns/validity.js";
import { reader } from "../../columns/values.js";
import { INT64 } from "../../types/data-type.js";
import { defineWindow } from "../define.js";
import type { WindowFunction, WindowRows } from "../definition.js";
import { ANY, INTEGER, matchParameters } from "../signature.js";

/** Finds the row that lies some steps from a row, or any place outside the rows if none does. */
function stepper(valid: Uint8Array | null): (row: number, steps: number) => number {
  if (valid === null) return (row, steps) => row + steps;
  const present = rowsWhere(valid);
  const before = new Int32Array(valid.length + 1);
  for (let row = 0; row < valid.length; row++) before[row + 1] = before[row] + valid[row];
  return (row, steps) => {
    if (steps === 0) return row;
    return present[steps < 0 ? before[row] + steps : before[row + 1] + steps - 1] ?? -1;
  };
}

/** For each row, where its result is in the values followed by the defaults; -1 for null. */
function sourceRows(rows: WindowRows, direction: 1 | -1, ignoreNulls: boolean): Int32Array {
  const { length, partitions } = rows;
  const [values, offsets, defaults] = rows.args;
  const step = stepper(ignoreNulls ? values.valid : null);
  const offsetAt = offsets ? reader(offsets) : () => 1;
  const sources = new Int32Array(length).fill(-1);
  for (let k = 0; k + 1 < partitions.length; k++) {
    for (let row = partitions[k]; row < partitions[k + 1]; row++) {
      const offset = offsetAt(row);
      if (offset === null) continue;
      const source = step(row, Number(offset) * direction);
      if (source >= partitions[k] && source < partitions[k + 1]) sources[row] = source;
      else if (defaults && (defaults.valid?.[row] ?? 1)) sources[row] = length + row;
    }
  }
  return sources;
}

function shift(name: string, direction: 1 | -1): WindowFunction {
  return defineWindow({
    name,
    canIgnoreNulls: true,
    signature(args) {
      const types = matchParameters(name, args, { required: [ANY], optional: [INTEGER, ANY] });
      const returns = types[0].kind === "null" ? (types[2] ?? types[0]) : types[0];
      return { args: [returns, INT64, returns].slice(0, args.length), returns };
    },
    evaluate(rows, { returns, ignoreNulls }) {
      const [values, , defaults] = rows.args;
      const sources = sourceRows(rows, direction, ignoreNulls);
      const usesDefaults = sources.some((source) => source >= rows.length);
      return takeOrNull(usesDefaults ? concat(returns, [values, defaults]) : values, sources);
    },
  });
}

export const lag = shift("lag", -1);

export const lead = shift("lead", 1);
