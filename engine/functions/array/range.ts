import { type Column, listColumn, numberColumn, type NumberColumn } from "../../columns/column.js";
import { allValid } from "../../columns/validity.js";
import { fromValues, reader } from "../../columns/values.js";
import { INT64, listType } from "../../types/data-type.js";
import type { Exact } from "../../types/value.js";
import { defineScalar } from "../define.js";
import type { ScalarFunction } from "../definition.js";
import { checkItemCount, offsetsOf } from "./items.js";
import { itemOf } from "./parameters.js";
import { openSeries, seriesParameters } from "./series-call.js";
import type { SeriesName, SeriesType } from "./series.js";

function seriesFunction(name: SeriesName): ScalarFunction {
  return defineScalar({
    name,
    strict: true,
    needsGuard: true,
    signature(args) {
      const types = seriesParameters(name, args);
      return { args: types, returns: listType(types[0]) };
    },
    kernel:
      ({ returns }) =>
      (columns, length) =>
        integerLists(name, columns, length) ??
        seriesLists(name, itemOf([returns]) as SeriesType, columns, length),
  });
}

/** The usual case, with no object a row: small integers, and a step that is not 0. */
function integerLists(
  name: SeriesName,
  columns: readonly Column[],
  length: number,
): Column | undefined {
  if (columns.some(({ type, layout }) => type.kind !== "int" || layout !== "number"))
    return undefined;
  const bounds = (columns as NumberColumn[]).map(({ values }) => values);
  if (bounds.length === 1) bounds.unshift(new Float64Array(length));
  const [starts, stops, steps = new Float64Array(length).fill(1)] = bounds;
  const valid = allValid(columns);
  const offsets = new Int32Array(length + 1);
  let total = 0;
  for (let row = 0; row < length; row++) {
    if (valid === null || valid[row]) {
      const span = stops[row] - starts[row];
      if (steps[row] === 0 || !Number.isSafeInteger(span)) return undefined;
      const count =
        name === "range" ? Math.ceil(span / steps[row]) : Math.floor(span / steps[row]) + 1;
      total += Math.max(count, 0);
    }
    offsets[row + 1] = total;
  }
  checkItemCount(name, total, 32);
  const values = new Float64Array(total);
  for (let row = 0, at = 0; at < total; row++) {
    for (let value = starts[row]; at < offsets[row + 1]; value += steps[row]) values[at++] = value;
  }
  return listColumn(listType(INT64), offsets, numberColumn(INT64, values), valid);
}

function seriesLists(
  name: SeriesName,
  type: SeriesType,
  columns: readonly Column[],
  length: number,
): Column {
  const readers = columns.map(reader);
  const valid = allValid(columns);
  const values: Exact[] = [];
  // A timestamp is a bigint until the column is made.
  const itemBytes = type.kind === "timestamp" ? 64 : 32;
  const offsets = offsetsOf(length, valid, (row) => {
    const series = openSeries(
      name,
      type,
      readers.map((read) => read(row)),
    );
    const before = values.length;
    checkItemCount(name, before + (series.count ?? 0), itemBytes);
    while (!series.done) {
      series.readInto(values, 4096);
      checkItemCount(name, values.length, itemBytes);
    }
    return values.length - before;
  });
  return listColumn(listType(type), offsets, fromValues(type, values), valid);
}

export const range = seriesFunction("range");

export const generateSeries = seriesFunction("generate_series");
