import { PlanError } from "../errors.js";
import { castColumn } from "../cast/index.js";
import { fromValues, reader } from "../columns/values.js";
import { comparator } from "../types/compare.js";
import { type DataType, FLOAT64, INT64, INTERVAL, isNumeric } from "../types/data-type.js";
import { typeName } from "../types/type-name.js";
import type { Exact, Value } from "../types/value.js";
import { checkNullTreatment } from "./aggregate-rules.js";
import {
  type Frame,
  type FrameBound,
  literal,
  type LiteralNode,
  typeOf,
  type WindowNode,
} from "./node.js";
import { updated } from "./traverse.js";

/** Refuses the options that a bound window call cannot honour, and settles its frame. */
export function checkWindow(node: WindowNode): WindowNode {
  const { fn } = node;
  checkNullTreatment(node);
  if (fn.kind === "window") {
    const ignoresNulls = node.nullTreatment === "ignore" && !fn.canIgnoreNulls;
    const option = node.distinct
      ? "distinct"
      : node.filter
        ? "a filter"
        : ignoresNulls && "a null treatment";
    if (option) throw new PlanError(`The window function ${fn.name} does not take ${option}.`);
  }
  return updated(node, { frame: node.frame ? checkFrame(node.frame, node) : defaultFrame(node) });
}

/** As in Python: up to the row itself, or without an ordering the whole partition. */
function defaultFrame({ orderBy }: WindowNode): Frame {
  const start: FrameBound = { kind: "unbounded" };
  return { units: "rows", start, end: orderBy.length === 0 ? start : { kind: "current" } };
}

function checkFrame(frame: Frame, { orderBy }: WindowNode): Frame {
  if (frame.units === "groups" && orderBy.length === 0) {
    throw new PlanError("A GROUPS frame needs an ordering. Add orderBy, or use a ROWS frame.");
  }
  const [start, end] = [frame.start, frame.end].map((bound): FrameBound => {
    if (!("offset" in bound)) return bound;
    if (frame.units !== "range") return { ...bound, offset: castOffset(bound.offset, INT64) };
    const measured = orderBy.length === 1 && isNumeric(typeOf(orderBy[0].expr));
    // No distance at all needs no unit, and is how `WindowFrame` spells the current row.
    if (!measured && bound.offset.value === 0) return { kind: "current" };
    if (orderBy.length !== 1) {
      throw new PlanError(
        `A RANGE frame with an offset needs exactly one sort key to measure along, but has ${orderBy.length}.`,
      );
    }
    return { ...bound, offset: castOffset(bound.offset, distanceType(typeOf(orderBy[0].expr))) };
  });
  if (startsAfterEnd(start, end)) {
    throw new PlanError("A window frame cannot start after it ends. Swap its bounds.");
  }
  return { units: frame.units, start, end };
}

/** The type of a distance between two values of a sort key. */
function distanceType(key: DataType): DataType {
  if (key.kind === "int" || key.kind === "null") return INT64;
  if (isNumeric(key)) return key.kind === "float" ? FLOAT64 : key;
  if (key.kind === "date" || key.kind === "timestamp" || key.kind === "time") return INTERVAL;
  if (key.kind === "duration") return key;
  throw new PlanError(
    `A RANGE frame with an offset needs a numeric or temporal sort key, but got ${typeName(key)}. Use a ROWS or GROUPS frame.`,
  );
}

function castOffset(offset: LiteralNode, type: DataType): LiteralNode {
  const fractional =
    type.kind === "int" && offset.type.kind === "float" && !Number.isInteger(offset.value);
  const mismatched = type.kind === "interval" && isNumeric(offset.type);
  const column = fromValues(offset.type, [offset.value]);
  const value = fractional || mismatched ? null : reader(castColumn(column, type, true))(0);
  const parts = (Array.isArray(value) ? value : [value]) as (Exact | null)[];
  if (parts.every((part) => part !== null && part >= 0)) return literal(type, value);
  const wanted =
    type.kind === "interval" ? 'an interval such as "1 day"' : `a value of ${typeName(type)}`;
  throw new PlanError(
    `This window frame's offset must be ${wanted} that is not negative, but got ${String(offset.value)}.`,
  );
}

function startsAfterEnd(start: FrameBound, end: FrameBound): boolean {
  if (start.kind === "unbounded" || end.kind === "unbounded") return false;
  const side = { preceding: -1, current: 0, following: 1 };
  if (start.kind !== end.kind) return side[start.kind] > side[end.kind];
  if (!("offset" in start && "offset" in end)) return false;
  const values: [Value, Value] = [start.offset.value, end.offset.value];
  return comparator(start.offset.type)(...values) * side[start.kind] > 0;
}
