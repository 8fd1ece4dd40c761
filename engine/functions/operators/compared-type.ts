import type { Column } from "../../columns/column.js";
import { fromValues, toValues } from "../../columns/values.js";
import { comparisonType } from "../../types/coercion.js";
import { BOOLEAN, type DataType, decimalType, timestampType } from "../../types/data-type.js";
import { sameType, typeName } from "../../types/type-name.js";
import type { Value } from "../../types/value.js";
import { canCast, castColumn } from "../../cast/index.js";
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
  const constants = constantsByType(args);
  const fitting = candidates(columns[0].type, common).find((type) =>
    constants.every((column) => fits(column, type, common)),
  );
  return fitting ?? common;
}

/** A column for each type of constant, so that a long IN list is cast in one go. */
function constantsByType(args: readonly Argument[]): Column[] {
  const groups = new Map<string, { type: DataType; values: Value[] }>();
  for (const { type, constant } of args) {
    if (constant === undefined) continue;
    const group = groups.get(typeName(type)) ?? { type, values: [] };
    groups.set(typeName(type), group);
    group.values.push(constant);
  }
  return [...groups.values()].map(({ type, values }) => fromValues(type, values));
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
  if (own.kind === "timestamp") return [timestampType(own.unit, common.timezone)];
  return own.kind === "date" ? [own] : [];
}

function fits(constants: Column, narrow: DataType, common: DataType): boolean {
  if (!canCast(constants.type, narrow)) return false;
  const narrowed = castColumn(constants, narrow, true);
  const roundTrips = (target: DataType): boolean[] => {
    const [direct, indirect] = [constants, narrowed].map((column) =>
      toValues(castColumn(column, target, true)),
    );
    return direct.map((value, row) => value !== null && value === indirect[row]);
  };
  const exact = roundTrips(common);
  // A float such as 1234.56 means that decimal, whatever noise a scale of 15 would show in it.
  const asWritten = constants.type.kind === "float" ? roundTrips(constants.type) : exact;
  return exact.every((same, row) => same || asWritten[row] || constants.valid?.[row] === 0);
}
