import { bigints, bigValues, type Column, type NumberColumn } from "../../columns/column.js";
import { boundCall, castTo } from "../../expr/bind.js";
import { compile } from "../../expr/compile.js";
import type { ExprNode, LiteralNode } from "../../expr/node.js";
import type { EvaluationContext } from "../../functions/definition.js";
import { add, subtract } from "../../functions/operators/index.js";
import { compareNumbers } from "../../types/compare.js";
import { TICKS_PER_SECOND, timestampType } from "../../types/data-type.js";
import type { Exact } from "../../types/value.js";
import type { Arrangement } from "./arrangement.js";

/** Each row's sort key, and the key at its frame's edge. Both are arbitrary under a null. */
interface ShiftedKeys {
  readonly keys: ArrayLike<Exact>;
  readonly targets: ArrayLike<Exact>;
}

/**
 * One edge of each row's RANGE frame, `offset` after the row if `sign` is 1 and before it if -1.
 * The edge of a row with a null key is that of the other nulls.
 */
export function valueEdges(
  { keys: [key], orders: [order], partitions, length }: Arrangement,
  offset: LiteralNode,
  sign: 1 | -1,
  isEnd: boolean,
  context: EvaluationContext,
): Int32Array {
  const direction = order.descending ? -1 : 1;
  const shifted = shiftedKeys(key, offset, sign === direction, context);
  const edges = new Int32Array(length);
  const { valid } = key;
  for (let k = 0; k + 1 < partitions.length; k++) {
    let low = partitions[k];
    let high = partitions[k + 1];
    if (valid !== null) {
      while (low < high && !valid[low]) low++;
      while (low < high && !valid[high - 1]) high--;
      edges.fill(isEnd ? low : partitions[k], partitions[k], low);
      edges.fill(isEnd ? partitions[k + 1] : high, high, partitions[k + 1]);
    }
    walk(shifted, low, high, direction, Number(isEnd), edges);
  }
  return edges;
}

/** Each edge is found from the one before. `ties` is 1 to pass the keys that equal the target. */
function walk(
  { keys, targets }: ShiftedKeys,
  low: number,
  high: number,
  direction: number,
  ties: number,
  edges: Int32Array,
): void {
  for (let row = low, edge = low; row < high; row++) {
    const target = targets[row];
    while (edge < high && compareNumbers(keys[edge], target) * direction < ties) edge++;
    while (edge > low && compareNumbers(keys[edge - 1], target) * direction >= ties) edge--;
    edges[row] = edge;
  }
}

function shiftedKeys(
  key: Column,
  offset: LiteralNode,
  upward: boolean,
  context: EvaluationContext,
): ShiftedKeys {
  const { type, length } = key;
  if (key.layout !== "number" && key.layout !== "big") return { keys: [], targets: [] };
  if (type.kind === "date" || type.kind === "timestamp") {
    // A date is its midnight, so that an offset in hours keeps its meaning.
    const instantType = type.kind === "date" ? timestampType("ms") : type;
    const instant = castTo({ kind: "ref", id: 0, type, label: "" }, instantType);
    const moved = boundCall(upward ? add : subtract, [instant, offset], context);
    const evaluate = (expr: ExprNode): ArrayLike<Exact> => {
      const column = compile(expr, [0], context).evaluate({ length, columns: [key] });
      return column.layout === "big" ? bigints(column.values) : (column as NumberColumn).values;
    };
    return { keys: evaluate(instant), targets: evaluate(castTo(moved, instantType)) };
  }
  // Not the operators: an edge may lie outside the key's type, and a time must not wrap.
  const size =
    type.kind === "time" ? timeTicks(offset, TICKS_PER_SECOND[type.unit]) : (offset.value as Exact);
  const delta = upward ? size : -size;
  if (key.layout === "number" && typeof delta === "number") {
    // A whole sum is rounded only past 2^53, where it is beyond every key either way.
    const targets = new Float64Array(length);
    for (let row = 0; row < length; row++) targets[row] = key.values[row] + delta;
    return { keys: key.values, targets };
  }
  const keys = bigints(bigValues(key));
  const wide = BigInt(delta);
  return { keys, targets: Array.from(keys, (value) => value + wide) };
}

function timeTicks({ value }: LiteralNode, perSecond: number): number {
  const [months, days, nanos] = (value as Exact[]).map(Number);
  return Math.floor(((months * 30 + days) * 86_400e9 + nanos) / (1e9 / perSecond));
}
