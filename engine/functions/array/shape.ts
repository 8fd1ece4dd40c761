import { booleanColumn, type Column, type ListColumn, numberColumn } from "../../columns/column.js";
import { compactList, takeInts } from "../../columns/take.js";
import { bothValid } from "../../columns/validity.js";
import { fromValues } from "../../columns/values.js";
import { BOOLEAN, listType, UINT64 } from "../../types/data-type.js";
import { defineScalar } from "../define.js";
import { INTEGER, type Parameter, takes } from "../signature.js";
import { countsOf } from "./items.js";
import { dimensionsOf, LIST, LIST_OR_NULL, onList } from "./parameters.js";

const LIST_OR_MAP: Parameter = {
  expects: "a list or a map",
  accept: (type) => (type.kind === "map" ? type : LIST_OR_NULL.accept(type)),
};

export const arrayLength = defineScalar({
  name: "array_length",
  aliases: ["list_length"],
  strict: true,
  signature: takes({ required: [LIST], optional: [INTEGER] }, UINT64),
  kernel: onList((list, dimension?: Column) => {
    if (!dimension) return numberColumn(UINT64, sizesOf(list.offsets), list.valid);
    const valid = bothValid(list.valid, dimension.valid);
    const sizes = Array.from(countsOf(dimension), (wanted, row) =>
      valid === null || valid[row] ? (shapeAt(list, row)[wanted - 1] ?? null) : null,
    );
    return fromValues(UINT64, sizes);
  }),
});

export const arrayDims = defineScalar({
  name: "array_dims",
  aliases: ["list_dims"],
  strict: true,
  signature: takes([LIST], listType(UINT64)),
  kernel: onList((list) => {
    const shapes = Array.from({ length: list.length }, (_, row) => shapeAt(list, row));
    return fromValues(
      listType(UINT64),
      shapes.map((shape) => (shape[0] === 0 ? null : shape)),
    );
  }),
});

export const arrayNdims = defineScalar({
  name: "array_ndims",
  aliases: ["list_ndims"],
  strict: true,
  signature: takes([LIST_OR_NULL], UINT64),
  kernel: onList(({ type, length, valid }) =>
    numberColumn(UINT64, new Float64Array(length).fill(dimensionsOf(type)), valid),
  ),
});

export const cardinality = defineScalar({
  name: "cardinality",
  strict: true,
  signature: takes([LIST_OR_MAP], UINT64),
  kernel: onList((list) => numberColumn(UINT64, sizesOf(leafOffsets(list)), list.valid)),
});

export const empty = defineScalar({
  name: "empty",
  aliases: ["array_empty", "list_empty"],
  strict: true,
  signature: takes([LIST], BOOLEAN),
  kernel: onList(({ offsets, length, valid }) => {
    const flags = new Uint8Array(length);
    for (let row = 0; row < length; row++) flags[row] = +(offsets[row] === offsets[row + 1]);
    return booleanColumn(BOOLEAN, flags, valid);
  }),
});

function sizesOf(offsets: Int32Array): Float64Array {
  const sizes = new Float64Array(offsets.length - 1);
  for (let row = 0; row < sizes.length; row++) sizes[row] = offsets[row + 1] - offsets[row];
  return sizes;
}

function leafOffsets(list: ListColumn): Int32Array {
  if (list.items.type.kind !== "list") return list.offsets;
  const { offsets, items } = compactList(list);
  return takeInts(leafOffsets(compactList(items as ListColumn)), offsets);
}

/** Follows first items down, until a list is empty or null, which has the size 0. */
function shapeAt({ offsets, items, valid }: ListColumn, row: number): number[] {
  const size = valid === null || valid[row] ? offsets[row + 1] - offsets[row] : 0;
  if (size === 0 || items.type.kind !== "list") return [size];
  return [size, ...shapeAt(items as ListColumn, offsets[row])];
}
