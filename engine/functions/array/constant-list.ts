import type { Column } from "../../columns/column.js";
import { RowEncoder } from "../../columns/keys/row-encoder.js";
import { fromValues } from "../../columns/values.js";
import type { Argument, Call, Kernel } from "../definition.js";
import { itemOf } from "./parameters.js";

/** For each value, the first position from 0 at which a list holds it, or -1. Null finds null. */
export type Finder = (values: Column) => Int32Array;

/**
 * A kernel that hashes the list at `position`, the first or the second argument, once, so that the
 * cost of a row does not grow with its length. Undefined if the list varies or is null.
 */
export function onConstantList(
  { args }: Call,
  position: number,
  compute: (find: Finder, other: Column) => Column,
): Kernel | undefined {
  const find = constantFinder(args[position]);
  if (!find) return undefined;
  const kernel: Kernel = (columns) => compute(find, columns[1 - position]);
  return Object.assign(kernel, { ignores: position });
}

function constantFinder({ type, constant }: Argument): Finder | undefined {
  if (!Array.isArray(constant)) return undefined;
  const item = itemOf([type]);
  const known = new RowEncoder([item]);
  const ids = known.encode([fromValues(item, constant)], constant.length);
  const firsts = new Int32Array(known.size);
  for (let at = ids.length - 1; at >= 0; at--) firsts[ids[at]] = at;
  return (values) =>
    known.encode([values], values.length, false).map((id) => (id < 0 ? -1 : firsts[id]));
}
