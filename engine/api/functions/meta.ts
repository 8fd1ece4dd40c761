import { resolveType, type TypeLike } from "../../convert/arrow-type.js";
import type { ScalarFunction } from "../../functions/definition.js";
import * as definitions from "../../functions/meta/index.js";
import { typeName } from "../../types/type-name.js";
import { Expr, type Operand } from "../expr.js";
import { scalar } from "./builder.js";

function castByName(definition: ScalarFunction): (value: Operand, type: TypeLike | Expr) => Expr {
  const build = scalar<[Operand, Operand]>(definition);
  return (value, type) =>
    build(
      value,
      typeof type === "string" || type instanceof Expr ? type : typeName(resolveType(type)),
    );
}

/** The value as another type, such as `"Timestamp(ms)"`. One that does not fit is an error. */
export const arrowCast = castByName(definitions.arrowCast);

/** Like `arrowCast`, but a value that does not fit becomes null. */
export const arrowTryCast = castByName(definitions.arrowTryCast);

/** The value, cast to the type of `example`, whose own values do not matter. */
export const castToType = scalar<[value: Operand, example: Operand]>(definitions.castToType);

/** Like `castToType`, but a value that does not fit becomes null. */
export const tryCastToType = scalar<[value: Operand, example: Operand]>(definitions.tryCastToType);

/** The name of the value's type, such as `Int64` or `List(Utf8)`. */
export const arrowTypeof = scalar<[value: Operand]>(definitions.arrowTypeof);

/** Fusebook's version, with the processor and the system that it runs on. */
export const version = scalar<[]>(definitions.version);
