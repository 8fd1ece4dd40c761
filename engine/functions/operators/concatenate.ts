import { type Column, listColumn, type ListColumn } from "../../columns/column.js";
import { concat } from "../../columns/combine.js";
import { compactList, take } from "../../columns/take.js";
import { sequence } from "../../columns/validity.js";
import { PlanError } from "../../errors.js";
import { comparisonType } from "../../types/coercion.js";
import { BINARY, type DataType, listType, type ListType, UTF8 } from "../../types/data-type.js";
import { sameType, typeName } from "../../types/type-name.js";
import type { ScalarFunction, Signature } from "../definition.js";
import { overStrings, strictly } from "../string/kernel.js";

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
  const sources = new Int32Array(offsets[a.length]);
  for (let row = 0, at = 0; row < a.length; row++) {
    for (let k = a.offsets[row]; k < a.offsets[row + 1]; k++) sources[at++] = k;
    for (let k = b.offsets[row]; k < b.offsets[row + 1]; k++) sources[at++] = a.items.length + k;
  }
  const right = b.valid;
  const valid = right && a.valid && a.valid.map((present, row) => present | right[row]);
  return listColumn(type, offsets, take(concat(type.item, [a.items, b.items]), sources), valid);
}
