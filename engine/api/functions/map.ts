import { types } from "node:util";
import { isPlainObject } from "../../arguments.js";
import { PlanError } from "../../errors.js";
import { unpair } from "../../functions/map/build.js";
import * as definitions from "../../functions/map/index.js";
import { type Expr, lit, type Operand } from "../expr.js";
import { makeArray } from "./array.js";
import { callScalar, scalar } from "./builder.js";

/**
 * A map, from an object or a `Map`, from an array of keys and one of values, or from keys and
 * values that alternate: `f.makeMap({ a: col("x"), b: 2 })`. Keys must differ, and not be null.
 */
export function makeMap(
  ...args:
    | [entries: Readonly<Record<string, Operand>> | ReadonlyMap<Operand, Operand>]
    | [keys: readonly Operand[], values: readonly Operand[]]
    | [...keysAndValues: Operand[]]
): Expr {
  const [keys, values] = keysAndValues(args) as Operand[][];
  if (keys.length !== values.length || [...keys, ...values].some((part) => part === undefined)) {
    throw new PlanError("makeMap needs a value for each key. For SQL's NULL, pass null.");
  }
  return callScalar(definitions.map, [makeArray(...keys.map(asKey)), makeArray(...values)]);
}

/** A key is often named after the column that gives its value. */
function asKey(key: Operand): Operand {
  return typeof key === "string" ? lit(key) : key;
}

function keysAndValues(args: readonly unknown[]): unknown[][] {
  const [first] = args;
  if (args.length === 1 && isPlainObject(first)) return [Object.keys(first), Object.values(first)];
  if (args.length === 1 && types.isMap(first)) return [[...first.keys()], [...first.values()]];
  return args.length === 2 && args.every(Array.isArray) ? [...args] : unpair(args);
}

/** The keys of a map, as a list. */
export const mapKeys = scalar<[map: Operand]>(definitions.mapKeys);

/** The values of a map, as a list. */
export const mapValues = scalar<[map: Operand]>(definitions.mapValues);

/** The entries of a map, as a list of structs with the fields `key` and `value`. */
export const mapEntries = scalar<[map: Operand]>(definitions.mapEntries);

/** A list of one item: the key's value, or null if the map lacks it. `getField` gives the value. */
export const mapExtract = scalar<[map: Operand, key: Operand]>(definitions.mapExtract);

/** Another name for `mapExtract`. */
export const elementAt = mapExtract;
