import { type Column, listColumn, type ListColumn, numberColumn } from "../../columns/column.js";
import { concat } from "../../columns/combine.js";
import { compactList, take } from "../../columns/take.js";
import { sequence } from "../../columns/validity.js";
import { PlanError } from "../../errors.js";
import { comparisonType } from "../../types/coercion.js";
import { BINARY, type DataType, listType, type ListType, UTF8 } from "../../types/data-type.js";
import { sameType, typeName } from "../../types/type-name.js";
import type { ScalarFunction, Signature } from "../definition.js";
import { overStrings, strictly } from "../string/kernel.js";
import { either } from "./masks.js";

/** Joins strings, or lists; beside a list, a value with fewer dimensions is one more item. */
export const concatenate: ScalarFunction = {
  kind: "scalar",
  name: "||",
  display: (args) => args.join(" || "),
  signature([{ type: a }, { type: b }]) {
    const signature = a.kind === "list" || b.kind === "list" ? ofLists(a, b) : ofStrings(a, b);
    if (signature) return signature;
    throw new PlanError(
      `|| joins strings or lists, but got ${typeName(a)} and ${typeName(b)}. Cast one to a string.`,
    );
  },
  kernel(call) {
    const { returns } = call;
    if (returns.kind !== "list") return overStrings(call, strictly({ kernel: "concat", returns }));
    return ([a, b]) => joinLists(returns, asLists(a, returns), asLists(b, returns));
  },
};

function ofStrings(a: DataType, b: DataType): Signature | undefined {
  const type = a.kind === "utf8" || b.kind === "utf8" ? UTF8 : comparisonType(a, b);
  return type === UTF8 || type?.kind === BINARY.kind
    ? { args: [type, type], returns: type }
    : undefined;
}

function dimensions(type: DataType): number {
  return type.kind === "list" ? 1 + dimensions(type.item) : 0;
}

function ofLists(a: DataType, b: DataType): Signature | undefined {
  const most = Math.max(dimensions(a), dimensions(b));
  const isItem = (type: DataType): boolean =>
    dimensions(type) < most && !(type.kind === "list" && type.item.kind === "null");
  const [left, right] = [a, b].map((type) => (isItem(type) ? listType(type) : type));
  const returns = comparisonType(left, right);
  if (returns?.kind !== "list") return undefined;
  return { args: [a, b].map((type) => (isItem(type) ? returns.item : returns)), returns };
}

function asLists(column: Column, type: ListType): ListColumn {
  if (sameType(column.type, type)) return compactList(column as ListColumn);
  return listColumn(type, sequence(column.length + 1), column);
}

/** A null list counts as empty, unless both are null. */
function joinLists(type: ListType, a: ListColumn, b: ListColumn): Column {
  const offsets = new Int32Array(a.length + 1);
  for (let row = 0; row < offsets.length; row++) offsets[row] = a.offsets[row] + b.offsets[row];
  const valid = a.valid && b.valid && either(a.valid, b.valid);
  const [x, y] = [a.items, b.items];
  if (x.layout === "number" && y.layout === "number" && !x.valid && !y.valid) {
    const values = alternateNumbers(a.offsets, x.values, b.offsets, y.values);
    return listColumn(type, offsets, numberColumn(type.item, values), valid);
  }
  const sources = new Int32Array(offsets[a.length]);
  for (let row = 0, at = 0; row < a.length; row++) {
    for (let k = a.offsets[row]; k < a.offsets[row + 1]; k++) sources[at++] = k;
    for (let k = b.offsets[row]; k < b.offsets[row + 1]; k++) sources[at++] = x.length + k;
  }
  return listColumn(type, offsets, take(concat(type.item, [x, y]), sources), valid);
}

function alternateNumbers(
  aEnds: Int32Array,
  a: Float64Array,
  bEnds: Int32Array,
  b: Float64Array,
): Float64Array {
  const values = new Float64Array(a.length + b.length);
  for (let row = 1, i = 0, k = 0; row < aEnds.length; row++) {
    for (const end = aEnds[row]; i < end; i++) values[i + k] = a[i];
    for (const end = bEnds[row]; k < end; k++) values[i + k] = b[k];
  }
  return values;
}
