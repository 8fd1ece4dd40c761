import { types as is } from "node:util";
import { isPlainObject } from "../arguments.js";
import {
  type Column,
  listColumn,
  numberColumn,
  structColumn,
  type Validity,
} from "../columns/column.js";
import { fromValues } from "../columns/values.js";
import { describeValue, FusebookError, PlanError, quote, suggest } from "../errors.js";
import { canCast, castColumn } from "../cast/index.js";
import * as t from "../types/data-type.js";
import type { DataType } from "../types/data-type.js";
import { typeName } from "../types/type-name.js";
import { exactRange, type Value } from "../types/value.js";

type Shape = "number" | "string" | "boolean" | "date" | "bytes" | "list" | "object" | "map";

const TYPED_ARRAYS: Readonly<Record<string, DataType>> = {
  Int8Array: t.INT8,
  Int16Array: t.INT16,
  Int32Array: t.INT32,
  BigInt64Array: t.INT64,
  Uint8Array: t.UINT8,
  Uint8ClampedArray: t.UINT8,
  Uint16Array: t.UINT16,
  Uint32Array: t.UINT32,
  BigUint64Array: t.UINT64,
  Float32Array: t.FLOAT32,
  Float64Array: t.FLOAT64,
};

/**
 * A column of JavaScript values, where `undefined` is null. The type follows from all the values,
 * unless it is `declared`. `what` starts each error, as in `Column "a"`.
 */
export function columnFromJs(
  what: string,
  values: ArrayLike<unknown>,
  declared?: DataType,
): Column {
  const column = is.isTypedArray(values)
    ? fromTypedArray(values)
    : fromArray(
        what,
        Array.from(values, (value) => value ?? null),
        declared,
      );
  return declared ? asDeclared(what, column, declared) : column;
}

function fromTypedArray(values: NodeJS.TypedArray): Column {
  const type = TYPED_ARRAYS[values[Symbol.toStringTag]];
  return is.isBigInt64Array(values) || is.isBigUint64Array(values)
    ? fromValues(type, [...values])
    : numberColumn(type, new Float64Array(values));
}

function fromArray(what: string, values: unknown[], declared?: DataType): Column {
  switch (commonShape(what, values)) {
    case undefined:
      return fromValues(declared ?? t.NULL, values as Value[]);
    case "string":
      return fromValues(t.UTF8, values as Value[]);
    case "boolean":
      return fromValues(t.BOOLEAN, values as Value[]);
    case "bytes":
      return fromValues(t.BINARY, values as Value[]);
    case "number":
      return fromNumbers(what, values as (number | bigint | null)[], declared);
    case "date":
      return fromValues(
        t.timestampType("ms", declared?.kind === "timestamp" ? declared.timezone : null),
        values.map((date) => date && (date as Date).getTime()) as Value[],
      );
    case "list":
      return fromLists(what, values as (Iterable<unknown> | null)[], declared);
    case "map":
      return fromMaps(what, values as (Map<unknown, unknown> | null)[], declared);
    case "object": {
      const objects = values as (Record<string, unknown> | null)[];
      if (declared?.kind !== "map") return fromObjects(what, objects, declared);
      return fromMaps(
        what,
        objects.map((object) => object && new Map(Object.entries(object))),
        declared,
      );
    }
  }
}

function shapeOf(value: unknown): Shape | undefined {
  const kind = typeof value;
  if (kind === "number" || kind === "string" || kind === "boolean") return kind;
  if (kind === "bigint") return "number";
  if (is.isDate(value)) return Number.isNaN(value.getTime()) ? undefined : "date";
  if (is.isUint8Array(value)) return "bytes";
  if (Array.isArray(value) || is.isTypedArray(value)) return "list";
  return is.isMap(value) ? "map" : isPlainObject(value) ? "object" : undefined;
}

function commonShape(what: string, values: unknown[]): Shape | undefined {
  let first: unknown;
  let common: Shape | undefined;
  for (let index = 0; index < values.length; index++) {
    const value = values[index];
    if (value === null) continue;
    const shape = shapeOf(value);
    if (shape === common && shape) continue;
    const place = values.length > 1 ? ` at index ${index}` : "";
    if (!shape) {
      const found = is.isDate(value) ? "an invalid Date" : describeValue(value);
      throw new PlanError(
        `${what} has ${found}${place}. Use numbers, bigints, strings, booleans, dates, bytes, arrays, maps, plain objects or null.`,
      );
    }
    if (common) {
      throw new PlanError(
        `${what} mixes types: it has ${describeValue(first)}, and ${describeValue(value)}${place}. Convert the values to one type first.`,
      );
    }
    [first, common] = [value, shape];
  }
  return common;
}

const WHOLE_TYPES = [t.INT64, t.UINT64, t.decimalType(38, 0), t.decimalType(76, 0)];

function fromNumbers(
  what: string,
  values: (number | bigint | null)[],
  declared?: DataType,
): Column {
  const isFloat = (value: unknown): boolean =>
    typeof value === "number" && !Number.isSafeInteger(value);
  const wide = values.filter((value) => typeof value === "bigint");
  if (declared?.kind === "float" || values.some(isFloat)) {
    const rounded =
      declared?.kind === "float"
        ? undefined
        : wide.find((value) => BigInt(Number(value)) !== value);
    if (rounded === undefined) {
      return fromValues(
        t.FLOAT64,
        wide.length ? values.map((value) => (value === null ? null : Number(value))) : values,
      );
    }
    throw new PlanError(
      `${what} has both fractions and ${rounded}, which a Float64 cannot hold exactly. Give it a decimal type, with the values as strings.`,
    );
  }
  const type = WHOLE_TYPES.find((candidate) => {
    const [least, greatest] = exactRange(candidate);
    const negative = least === 0 && values.some((value) => value !== null && value < 0);
    return !negative && wide.every((value) => value >= least && value <= greatest);
  });
  if (type) return fromValues(type, values);
  throw new PlanError(`${what} has a whole number of more than 76 digits. Pass it as a string.`);
}

function validityOf(values: unknown[]): Validity {
  return values.includes(null) ? Uint8Array.from(values, (value) => Number(value !== null)) : null;
}

function flatten<T>(lists: (Iterable<T> | null)[]): { offsets: Int32Array; items: T[] } {
  const offsets = new Int32Array(lists.length + 1);
  const items: T[] = [];
  lists.forEach((list, row) => {
    for (const item of list ?? []) items.push(item);
    offsets[row + 1] = items.length;
  });
  return { offsets, items };
}

function fromLists(what: string, lists: (Iterable<unknown> | null)[], declared?: DataType): Column {
  const { offsets, items } = flatten(lists);
  const column = columnFromJs(
    `${what}, in its lists,`,
    items,
    declared?.kind === "list" ? declared.item : undefined,
  );
  return listColumn(t.listType(column.type), offsets, column, validityOf(lists));
}

function fromMaps(
  what: string,
  maps: (Map<unknown, unknown> | null)[],
  declared?: DataType,
): Column {
  const { offsets, items } = flatten(maps);
  const [keys, values] = (["key", "value"] as const).map((part, k) => {
    const parts = items.map((pair) => pair[k]);
    return columnFromJs(
      `${what}, in its ${part}s,`,
      parts,
      declared?.kind === "map" ? declared[part] : undefined,
    );
  });
  if (keys.valid?.includes(0)) throw new PlanError(`${what} has a map with a null key.`);
  const type = t.mapType(keys.type, values.type);
  const entries = structColumn(t.itemType(type), items.length, [keys, values]);
  return listColumn(type, offsets, entries, validityOf(maps));
}

/** The keys of all the objects, in order of first appearance. */
export function keysOf(objects: readonly (object | null)[]): string[] {
  const names = new Set<string>();
  for (const object of objects) for (const name of Object.keys(object ?? {})) names.add(name);
  return [...names];
}

/** One key's value in each object; an inherited one, such as `constructor`, does not count. */
export function valuesOf(
  objects: readonly (Record<string, unknown> | null)[],
  name: string,
): unknown[] {
  return objects.map((object) => (object && Object.hasOwn(object, name) ? object[name] : null));
}

function fromObjects(
  what: string,
  objects: (Record<string, unknown> | null)[],
  declared?: DataType,
): Column {
  const wanted = declared ? t.fieldsOf(declared) : [];
  const found = keysOf(objects);
  const names = wanted.length > 0 ? wanted.map((field) => field.name) : found;
  const stray = found.find((name) => !names.includes(name));
  if (declared && stray !== undefined) {
    throw new PlanError(
      `${what} has the field ${quote(stray)}, which ${typeName(declared)} lacks.${suggest(stray, names)}`,
    );
  }
  const isInterval = declared?.kind === "interval";
  const fields = names.map((name, k) => {
    const values = valuesOf(objects, name);
    const filled = isInterval ? values.map((value) => value ?? 0) : values;
    return columnFromJs(`${what}, in its field ${quote(name)},`, filled, wanted[k]?.type);
  });
  const type = isInterval
    ? declared
    : t.structType(names.map((name, k) => ({ name, type: fields[k].type })));
  return structColumn(type, objects.length, fields, validityOf(objects));
}

function asDeclared(what: string, column: Column, type: DataType): Column {
  const problem = `${what} does not fit the type ${typeName(type)}`;
  if (!canCast(column.type, type))
    throw new PlanError(`${problem}: its values are ${typeName(column.type)}.`);
  // A cast would drop the fraction without a word.
  if (type.kind === "int" && column.layout === "number") {
    const fraction = column.values.find((value) => !Number.isInteger(value));
    if (fraction !== undefined)
      throw new PlanError(`${problem}: ${fraction} is not a whole number.`);
  }
  try {
    return castColumn(column, type);
  } catch (cause) {
    throw cause instanceof FusebookError
      ? new PlanError(`${problem}. ${cause.message}`, { cause })
      : cause;
  }
}
