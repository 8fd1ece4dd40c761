import {
  type Column,
  listColumn,
  type ListColumn,
  structColumn,
  type StructColumn,
} from "../columns/column.js";
import { compactList } from "../columns/take.js";
import { sequence, withNulls } from "../columns/validity.js";
import { constantColumn, fromValues, reader } from "../columns/values.js";
import { PlanError } from "../errors.js";
import { type DataType, isNumeric, itemType, type StructType } from "../types/data-type.js";
import { sameType, typeName } from "../types/type-name.js";
import type { Value } from "../types/value.js";
import type { Conversion } from "./conversion.js";
import { castFailure } from "./failure.js";
import { checkTimeZone } from "./local-time.js";
import { betweenNumbers, booleanToNumber, integerToBinary, numberToBoolean } from "./numbers.js";
import { temporalConversion } from "./temporal.js";
import { fromText, toText } from "./text.js";

/** Whether there is a cast between the types. It may still fail on some values. */
export function canCast(from: DataType, to: DataType): boolean {
  return findCast(from, to, true) !== undefined;
}

/**
 * The cast for a pair of types, to keep and apply to many batches; a PlanError if there is none.
 * A value that does not convert is an ExecutionError, or null if `safe`.
 */
export function caster(from: DataType, to: DataType, safe = false): (column: Column) => Column {
  const cast = findCast(from, to, safe);
  if (!cast) throw new PlanError(`There is no cast from ${typeName(from)} to ${typeName(to)}.`);
  if (to.kind === "timestamp" && to.timezone !== null) checkTimeZone(to.timezone);
  return cast;
}

export function castColumn(column: Column, to: DataType, safe = false): Column {
  return caster(column.type, to, safe)(column);
}

export function castValue(value: Value, from: DataType, to: DataType, safe = false): Value {
  return reader(castColumn(fromValues(from, [value]), to, safe))(0);
}

function findCast(from: DataType, to: DataType, safe: boolean): Conversion | undefined {
  if (sameType(from, to)) return (column) => column;
  if (from.kind === "null") return (column) => constantColumn(to, null, column.length);
  if (from.kind === "struct" && to.kind === "struct") return castFields(from, to, safe);
  if ((from.kind === "list" || from.kind === "map") && to.kind === from.kind) {
    const castItems = findCast(itemType(from), itemType(to), safe);
    if (!castItems) return undefined;
    return (column) => {
      // Items that belong to no row must not fail the cast.
      const { offsets, items, valid } = compactList(column as ListColumn);
      return listColumn(to, offsets, castItems(items), valid);
    };
  }
  if (to.kind === "list") {
    const castItem = findCast(from, to.item, safe);
    return castItem && ((column) => listColumn(to, sequence(column.length + 1), castItem(column)));
  }
  const convert = scalarConversion(from, to);
  return convert && !safe ? (column) => checkNoneLost(column, convert(column)) : convert;
}

/** Fields pair up by name. One that only `to` has is null, and at least one must be in both. */
function castFields(from: StructType, to: StructType, safe: boolean): Conversion | undefined {
  const sources = to.fields.map(({ name }) =>
    from.fields.findIndex((field) => field.name === name),
  );
  if (sources.every((source) => source < 0)) return undefined;
  const casts = to.fields.map(({ type }, k) =>
    findCast(from.fields[sources[k]]?.type ?? type, type, safe),
  );
  if (!casts.every((cast) => cast !== undefined)) return undefined;
  return (column) => {
    const { fields, length, valid } = column as StructColumn;
    const cast = to.fields.map(({ type }, k) =>
      sources[k] < 0
        ? constantColumn(type, null, length)
        : casts[k](withNulls(fields[sources[k]], valid)),
    );
    return structColumn(to, length, cast, valid);
  };
}

function scalarConversion(from: DataType, to: DataType): Conversion | undefined {
  if (to.kind === "utf8") return toText(from);
  if (from.kind === "utf8") return fromText(to);
  if (isNumeric(from) && isNumeric(to)) return betweenNumbers(from, to);
  if (from.kind === "boolean") {
    return to.kind === "int" || to.kind === "float" ? booleanToNumber(to) : undefined;
  }
  if (to.kind === "boolean") {
    return from.kind === "int" || from.kind === "float" ? numberToBoolean : undefined;
  }
  if (to.kind === "binary") return from.kind === "int" ? integerToBinary(from) : undefined;
  return temporalConversion(from, to);
}

/** Throws for the first value that the conversion turned into null. */
function checkNoneLost(source: Column, result: Column): Column {
  const [before, after] = [source.valid, result.valid];
  if (after === null || after === before) return result;
  for (let row = 0; row < after.length; row++) {
    if (after[row] || (before !== null && !before[row])) continue;
    throw castFailure(reader(source)(row), source.type, result.type);
  }
  return result;
}
