import { comparisonType } from "../../types/coercion.js";
import { comparator } from "../../types/compare.js";
import { BOOLEAN, type DataType, decimalType } from "../../types/data-type.js";
import { sameType } from "../../types/type-name.js";
import { canCast, castValue } from "../cast/index.js";
import type { Argument, Signature } from "../definition.js";
import { unify } from "../signature.js";

/**
 * The signature of a predicate that compares all its arguments. Where constants fit the type of
 * the one column, they take that type, so that no row is cast and a scan can use the predicate.
 */
export function comparing(name: string, args: readonly Argument[]): Signature {
  const types = args.map(({ type }) => type);
  const common = unify(`The operands of ${name}`, types, comparisonType);
  const type = types.every((own) => sameType(own, common)) ? common : narrowest(args, common);
  return { args: args.map(() => type), returns: BOOLEAN };
}

function narrowest(args: readonly Argument[], common: DataType): DataType {
  const columns = args.filter((arg) => arg.constant === undefined);
  if (columns.length !== 1) return common;
  const constants = args.filter((arg) => arg !== columns[0]);
  const fitting = candidates(columns[0].type, common).find((type) =>
    constants.every((constant) => fits(constant, type, common)),
  );
  return fitting ?? common;
}

/** Types that hold the column's values in the same order as `common` does, the cheapest first. */
function candidates(own: DataType, common: DataType): DataType[] {
  if (own.kind === "decimal" && common.kind === "decimal") {
    const whole = Math.max(own.precision - own.scale, common.precision - common.scale);
    const scales = Array.from({ length: common.scale - own.scale }, (_, k) => own.scale + k);
    const wider = scales.map((scale) => decimalType(Math.min(whole + scale, 76), scale));
    return [own, ...wider];
  }
  if (own.kind === "int") return common.kind === "int" || common.kind === "decimal" ? [own] : [];
  if (common.kind !== "timestamp") return [];
  const sameClock =
    own.kind === "timestamp" ? own.timezone === common.timezone : own.kind === "date";
  return sameClock ? [own] : [];
}

function fits({ type, constant }: Argument, narrow: DataType, common: DataType): boolean {
  if (!canCast(type, narrow)) return false;
  if (constant === null || constant === undefined) return true;
  const narrowed = castValue(constant, type, narrow, true);
  if (narrowed === null) return false;
  const survives = (target: DataType): boolean => {
    const [direct, indirect] = [
      castValue(constant, type, target, true),
      castValue(narrowed, narrow, target, true),
    ];
    return direct !== null && comparator(target)(direct, indirect) === 0;
  };
  // A float such as 1234.56 means that decimal, whatever noise a scale of 15 would show in it.
  return survives(common) || (type.kind === "float" && survives(type));
}
