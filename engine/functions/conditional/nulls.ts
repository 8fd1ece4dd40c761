import { truthMask, withNulls } from "../../columns/validity.js";
import { commonType, comparisonType } from "../../types/coercion.js";
import { BOOLEAN, type DataType, FLOAT64, isNumeric, UTF8 } from "../../types/data-type.js";
import type { ScalarFunction } from "../definition.js";
import { choose } from "../operators/choose.js";
import { coalesce, takesAlike } from "../operators/coalesce.js";
import { comparer } from "../operators/comparison.js";
import { flipped, presence } from "../operators/masks.js";
import { ANY, matchParameters, unify } from "../signature.js";

export const nullif: ScalarFunction = {
  kind: "scalar",
  name: "nullif",
  signature: takesAlike({ required: [ANY, ANY] }, comparisonType, UTF8),
  kernel({ args }) {
    const equal = comparer("=", args[0], args[1]);
    return ([value, other]) => withNulls(value, flipped(truthMask(equal(value, other))));
  },
};

/** Unlike in coalesce, a string makes the other argument a string, and a float a decimal a float. */
function nvlType(a: DataType, b: DataType): DataType | undefined {
  const kinds = [a.kind, b.kind];
  if (kinds.includes("utf8") || (kinds.includes("boolean") && [a, b].some(isNumeric))) return UTF8;
  return kinds.includes("float") && kinds.includes("decimal") ? FLOAT64 : commonType(a, b);
}

export const nvl: ScalarFunction = {
  ...coalesce,
  name: "nvl",
  aliases: ["ifnull"],
  signature: takesAlike({ required: [ANY, ANY] }, nvlType, BOOLEAN),
};

export const nvl2: ScalarFunction = {
  kind: "scalar",
  name: "nvl2",
  signature(args) {
    const [test, ...results] = matchParameters(this.name, args, { required: [ANY, ANY, ANY] });
    const returns = unify("The last two arguments of nvl2", results);
    return { args: [test, returns, returns], returns };
  },
  needs: (earlier) => (earlier.length === 1 ? presence(earlier[0]) : flipped(presence(earlier[0]))),
  kernel:
    () =>
    ([test, ifPresent, ifNull]) =>
      choose(presence(test), ifPresent, ifNull),
};
