import { constantColumn } from "../../columns/values.js";
import { PlanError } from "../../errors.js";
import { type DataType, UTF8 } from "../../types/data-type.js";
import { parseType, typeName } from "../../types/type-name.js";
import { caster } from "../../cast/index.js";
import type { Argument, ScalarFunction } from "../definition.js";
import { ANY, matchParameters, takes } from "../signature.js";

export const arrowTypeof: ScalarFunction = {
  kind: "scalar",
  name: "arrow_typeof",
  signature: takes([ANY], UTF8),
  kernel:
    ({ args }) =>
    (_, length) =>
      constantColumn(UTF8, typeName(args[0].type), length),
};

/** Casts its first argument to the type that `target` reads from its second. */
function castFunction(
  name: string,
  safe: boolean,
  target: (arg: Argument, name: string) => DataType,
): ScalarFunction {
  return {
    kind: "scalar",
    name,
    signature(args) {
      const types = matchParameters(name, args, { required: [ANY, ANY] });
      const returns = target(args[1], name);
      // Refuses a pair of types that has no cast now, and not when the query runs.
      caster(types[0], returns);
      return { args: types, returns };
    },
    needs: ([value]) => new Uint8Array(value.length),
    kernel({ args, returns }) {
      const cast = caster(args[0].type, returns, safe);
      return ([value]) => cast(value);
    },
  };
}

function namedType({ constant }: Argument, name: string): DataType {
  if (typeof constant === "string") return parseType(constant);
  throw new PlanError(
    `${name} takes the name of a type as its second argument: a constant string, such as "Int32".`,
  );
}

export const arrowCast = castFunction("arrow_cast", false, namedType);
export const arrowTryCast = castFunction("arrow_try_cast", true, namedType);
export const castToType = castFunction("cast_to_type", false, ({ type }) => type);
export const tryCastToType = castFunction("try_cast_to_type", true, ({ type }) => type);
