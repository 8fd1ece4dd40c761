import { deserialize, serialize } from "node:v8";
import { type Column, pooledColumn, type PooledColumn } from "../../columns/column.js";
import { scatter } from "../../columns/combine.js";
import { Pool } from "../../columns/pool.js";
import { take, takeInts } from "../../columns/take.js";
import { rowsWhere, sequence } from "../../columns/validity.js";
import type { Accumulator } from "../../functions/definition.js";
import { BINARY } from "../../types/data-type.js";
import { accumulate, type AggregateInput, type CompiledAggregate } from "./call.js";

// Partial states as columns, a row a group, which a store can partition like any other rows.

const FIRST = Int32Array.of(0);

export function saveStates(
  call: CompiledAggregate,
  state: Accumulator,
  groupCount: number,
): Column {
  if (state.resultIsState) return state.finish(groupCount);
  if (state.saveColumn) return state.saveColumn(groupCount);
  // Slow, but it serves any state that can be saved.
  const pool = new Pool();
  for (let group = 0; group < groupCount; group++) {
    const alone = call.create();
    alone.merge?.(state, Int32Array.of(group), FIRST, 1);
    const bytes = serialize(alone.save?.());
    pool.add(bytes, 0, bytes.length);
  }
  return pooledColumn(BINARY, sequence(groupCount), pool);
}

/** The states of groups that have one row each. */
export function statesOfRows(
  call: CompiledAggregate,
  input: AggregateInput,
  length: number,
): Column {
  const state = call.create();
  if (state.resultIsState) {
    const [column] = input.columns;
    return input.rows ? scatter(column.type, length, [{ rows: input.rows, column }]) : column;
  }
  accumulate(state, input, sequence(length), length);
  return saveStates(call, state, length);
}

/** Merges each row of `saved` into its group. */
export function mergeStates(
  call: CompiledAggregate,
  state: Accumulator,
  saved: Column,
  groups: Int32Array,
  groupCount: number,
): void {
  if (state.resultIsState) {
    const rows = saved.valid && rowsWhere(saved.valid);
    const column = { ...(rows ? take(saved, rows) : saved), valid: null };
    if (column.length > 0)
      state.update([column], rows ? takeInts(groups, rows) : groups, groupCount);
  } else if (state.loadColumn) {
    const other = call.create();
    other.loadColumn?.(saved);
    state.merge?.(other, sequence(saved.length), groups, groupCount);
  } else {
    const { codes, pool } = saved as PooledColumn;
    codes.forEach((code, row) => {
      const other = call.create();
      other.load?.(deserialize(pool.bytesAt(code).slice()));
      state.merge?.(other, FIRST, groups.subarray(row, row + 1), groupCount);
    });
  }
}
