import * as aggregate from "./aggregate/index.js";
import * as array from "./array/index.js";
import * as conditional from "./conditional/index.js";
import * as datetime from "./datetime/index.js";
import type { AggregateFunction, ScalarFunction } from "./definition.js";
import * as hashing from "./hashing/index.js";
import * as map from "./map/index.js";
import * as math from "./math/index.js";
import * as meta from "./meta/index.js";
import * as regex from "./regex/index.js";
import { type FunctionDefinition, FunctionRegistry } from "./registry.js";
import * as string from "./string/index.js";
import * as struct from "./struct/index.js";
import * as table from "./table/index.js";
import * as window from "./window/index.js";

/** A family's index lists its functions, and exports nothing else. */
const FAMILIES: readonly Readonly<Record<string, FunctionDefinition>>[] = [
  aggregate,
  array,
  conditional,
  datetime,
  hashing,
  map,
  math,
  meta,
  regex,
  string,
  struct,
  table,
  window,
];

export const builtins = new FunctionRegistry();
for (const definition of FAMILIES.flatMap(Object.values)) builtins.register(definition);

export function builtinScalar(name: string): ScalarFunction {
  return builtins.find("scalar", name) ?? missing(name);
}

export function builtinAggregate(name: string): AggregateFunction {
  return builtins.find("aggregate", name) ?? missing(name);
}

function missing(name: string): never {
  throw new Error(`There is no built-in function ${name}.`);
}
