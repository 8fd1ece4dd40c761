import type { Column } from "../../columns/column.js";
import { toValues } from "../../columns/values.js";
import { boundCall, castTo } from "../../expr/bind.js";
import { compile } from "../../expr/compile.js";
import type { ExprNode, Frame, FrameBound, LiteralNode } from "../../expr/node.js";
import type { EvaluationContext } from "../../functions/definition.js";
import { add, subtract } from "../../functions/operators/index.js";
import { compareNumbers } from "../../types/compare.js";
import { TICKS_PER_SECOND, timestampType } from "../../types/data-type.js";
import type { Exact } from "../../types/value.js";
import { type Arrangement, type Ranges, runRanges } from "./arrangement.js";

type Edge = keyof Ranges;

/** Each row's frame. It lies within the row's partition, and may be empty. */
export function frameRanges(frame: Frame, rows: Arrangement, context: EvaluationContext): Ranges {
  const partitions = runRanges(rows.partitions);
  const edge = (bound: FrameBound, which: Edge): Int32Array => {
    if (bound.kind === "unbounded") return partitions[which].slice();
    const sign = bound.kind === "preceding" ? -1 : 1;
    const steps = "offset" in bound ? sign * Number(bound.offset.value) : 0;
    if (frame.units === "rows") return rowEdges(partitions, steps + Number(which === "ends"));
    if (frame.units === "groups" || !("offset" in bound)) {
      return groupEdges(rows.peerGroups, partitions, steps + Number(which === "ends"));
    }
    const forward = (sign === 1) !== rows.orders[0].descending;
    return valueEdges(
      rows,
      partitions,
      which,
      shiftedKeys(rows.keys[0], bound.offset, forward, context),
    );
  };
  const starts = edge(frame.start, "starts");
  const ends = edge(frame.end, "ends");
  for (let row = 0; row < rows.length; row++) ends[row] = Math.max(starts[row], ends[row]);
  return { starts, ends };
}

function rowEdges({ starts, ends }: Ranges, steps: number): Int32Array {
  return starts.map((start, row) => Math.min(Math.max(row + steps, start), ends[row]));
}

function groupEdges(boundaries: Int32Array, { starts, ends }: Ranges, steps: number): Int32Array {
  let group = 0;
  return starts.map((start, row) => {
    if (boundaries[group + 1] === row) group++;
    const target = Math.min(Math.max(group + steps, 0), boundaries.length - 1);
    return Math.min(Math.max(boundaries[target], start), ends[row]);
  });
}

/** Each row's sort key, and the key at its frame's edge. */
interface ShiftedKeys {
  readonly keys: readonly (Exact | null)[];
  readonly targets: readonly (Exact | null)[];
}

function shiftedKeys(
  key: Column,
  offset: LiteralNode,
  forward: boolean,
  context: EvaluationContext,
): ShiftedKeys {
  const { type, length } = key;
  if (type.kind === "date" || type.kind === "timestamp") {
    // A date is its midnight, so that an offset in hours keeps its meaning.
    const ref: ExprNode = { kind: "ref", id: 0, type, label: "" };
    const instant = type.kind === "date" ? castTo(ref, timestampType("ms")) : ref;
    const shifted = boundCall(forward ? add : subtract, [instant, offset], context);
    const [keys, targets] = [
      instant,
      castTo(shifted, instant.kind === "cast" ? instant.type : type),
    ].map(
      (expr) =>
        toValues(compile(expr, [0], context).evaluate({ length, columns: [key] })) as Exact[],
    );
    return { keys, targets };
  }
  // Not the operators: an edge may lie outside the key's type, and a time must not wrap.
  const keys = toValues(key) as (Exact | null)[];
  const size =
    type.kind === "time" ? timeTicks(offset, TICKS_PER_SECOND[type.unit]) : (offset.value as Exact);
  const delta = forward ? size : -size;
  const shift = (value: Exact): Exact => {
    const sum = Number(value) + Number(delta);
    const plain = typeof value === "number" && typeof delta === "number";
    return type.kind === "float" || (plain && Number.isSafeInteger(sum))
      ? sum
      : BigInt(value) + BigInt(delta);
  };
  return { keys, targets: keys.map((value) => (value === null ? null : shift(value))) };
}

function timeTicks({ value }: LiteralNode, perSecond: number): number {
  const [months, days, nanos] = (value as Exact[]).map(Number);
  return Math.floor(((months * 30 + days) * 86_400e9 + nanos) / (1e9 / perSecond));
}

/** Finds each edge by binary search. A row with a null key has the other nulls as its frame. */
function valueEdges(
  rows: Arrangement,
  partitions: Ranges,
  which: Edge,
  { keys, targets }: ShiftedKeys,
): Int32Array {
  const { descending, nullsFirst } = rows.orders[0];
  const compare = (a: Exact | null, b: Exact | null): number => {
    if (a === null || b === null)
      return (Number(a === null) - Number(b === null)) * (nullsFirst ? -1 : 1);
    return descending ? compareNumbers(b, a) : compareNumbers(a, b);
  };
  const passesEquals = which === "ends";
  return partitions.starts.map((low, row) => {
    for (let high = partitions.ends[row]; low < high;) {
      const middle = (low + high) >>> 1;
      const order = compare(keys[middle], targets[row]);
      if (order < 0 || (order === 0 && passesEquals)) low = middle + 1;
      else high = middle;
    }
    return low;
  });
}
