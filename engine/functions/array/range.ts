import { type Column, listColumn } from "../../columns/column.js";
import { allValid } from "../../columns/validity.js";
import { fromValues, reader } from "../../columns/values.js";
import { listType } from "../../types/data-type.js";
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
        seriesLists(name, itemOf([returns]) as SeriesType, columns, length),
  });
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
