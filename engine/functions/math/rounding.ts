import { toWhole } from "../../cast/conversion.js";
import * as exact from "../../cast/exact.js";
import { floatPowerOfTen, floatRounder, roundHalfAway } from "../../cast/floats.js";
import { showValue } from "../../cast/format-value.js";
import { scaleOf } from "../../cast/numbers.js";
import { eachRow } from "../../columns/loops.js";
import { rowwise } from "../../columns/rowwise.js";
import { ExecutionError } from "../../errors.js";
import { maxPrecision } from "../../types/coercion.js";
import { type DecimalType, decimalType, type FloatType } from "../../types/data-type.js";
import { typeName } from "../../types/type-name.js";
import type { Exact } from "../../types/value.js";
import type { Argument, Call, Kernel, ScalarFunction } from "../definition.js";
import { INTEGER, matchParameters, takes } from "../signature.js";
import { binaryKernel, floatFor, numberAs, unaryKernel } from "./float-function.js";

/** One direction of rounding: to a whole float, and to a whole quotient. */
interface Direction {
  float(value: number): number;
  divide(value: Exact, divisor: Exact): Exact;
  /** Rounds doubles to multiples of 1 / `factor`. */
  readonly loop: (length: number, values: Float64Array, factor: number, out: Float64Array) => void;
}

function directionOf(float: Direction["float"], divide: Direction["divide"]): Direction {
  const loop: Direction["loop"] = eachRow((i, values, factor, out) => {
    const scaled = values[i] * factor;
    out[i] = Math.abs(scaled) < Infinity ? float(scaled) / factor : values[i];
  });
  return { float, divide, loop };
}

const NEAREST = directionOf(roundHalfAway, exact.roundedQuotient);
const TOWARD_ZERO = directionOf(Math.trunc, exact.quotient);
const DOWN = directionOf(Math.floor, exact.floorQuotient);
const UP = directionOf(Math.ceil, (value, divisor) =>
  exact.minus(0, exact.floorQuotient(exact.minus(0, value), divisor)),
);

const FRACTIONAL = numberAs((type) => (type.kind === "decimal" ? type : floatFor(type)));
const ROUNDABLE = numberAs((type) => (type.kind === "float" ? floatFor(type) : type));

/** Keeps the type of its argument, but for an integer, which gives a Float64. */
function directed(name: string, direction: Direction, takesPlaces = false): ScalarFunction {
  return {
    kind: "scalar",
    name,
    strict: true,
    signature: takes(
      { required: [FRACTIONAL], optional: takesPlaces ? [INTEGER] : [] },
      ([type]) => type,
    ),
    kernel: (call) => roundingKernel(name, direction, call),
  };
}

export const ceil = directed("ceil", UP);
export const floor = directed("floor", DOWN);
export const trunc = directed("trunc", TOWARD_ZERO, true);

export const round: ScalarFunction = {
  kind: "scalar",
  name: "round",
  strict: true,
  signature(args) {
    const types = matchParameters(this.name, args, { required: [ROUNDABLE], optional: [INTEGER] });
    const [type] = types;
    return { args: types, returns: type.kind === "decimal" ? roundedType(type, args[1]) : type };
  },
  kernel: (call) => roundingKernel("round", NEAREST, call),
};

/** A decimal loses the decimals that are rounded away, and gains a digit where a carry needs it. */
function roundedType(type: DecimalType, places: Argument | undefined): DecimalType {
  const { precision, scale } = type;
  const wider = decimalType(Math.min(precision + 1, maxPrecision(type)), scale);
  if (places && places.constant === undefined) return wider;
  const count = Number(places?.constant ?? 0);
  if (scale === 0 && count < 0 && count >= -precision) return wider;
  const fewest = scale < 0 ? -precision : 0;
  return decimalType(precision, Math.min(scale, Math.max(count, fewest)));
}

function roundingKernel(name: string, direction: Direction, call: Call): Kernel {
  const { args, returns } = call;
  const places = args.length === 1 ? 0 : args[1].constant;
  if (returns.kind === "float") {
    const at = (count: number): Rounder<number> => floatRounderAt(direction, returns, count);
    if (typeof places === "number") {
      const factor = floatPowerOfTen(clamped(places));
      if (factor > 0 && (returns.bits === 64 || places === 0)) {
        return unaryKernel((values, out) => direction.loop(out.length, values, factor, out));
      }
      const roundOne = at(places);
      return unaryKernel((values, out) => out.set(values.map(roundOne)));
    }
    return binaryKernel(returns, (value, count) => at(count)(value));
  }
  const at = (count: Exact): Rounder<Exact> => exactRounderAt(name, direction, call, count);
  if (typeof places !== "number") {
    const rounders: Rounder<Exact>[] = [];
    return rowwise(call, (value: Exact, count: Exact) =>
      (rounders[clamped(count) + MAX_PLACES] ??= at(count))(value),
    );
  }
  const roundAll = toWhole(returns, at(places));
  return ([values]) => roundAll(values);
}

type Rounder<T> = (value: T) => T;

/** Past this many places either way, every number of every type is unchanged, or zero. */
const MAX_PLACES = 400;

function clamped(places: Exact): number {
  return Math.max(-MAX_PLACES, Math.min(MAX_PLACES, Number(places)));
}

function floatRounderAt(direction: Direction, type: FloatType, places: number): Rounder<number> {
  if (places === 0) return direction.float;
  const narrow = floatRounder(type);
  const factor = narrow(floatPowerOfTen(clamped(places)));
  return (value) => {
    const scaled = narrow(value * factor);
    if (!Number.isFinite(scaled)) return value;
    return factor === 0 ? scaled : direction.float(scaled) / factor;
  };
}

function exactRounderAt(
  name: string,
  direction: Direction,
  call: Call,
  places: Exact,
): Rounder<Exact> {
  const [from, to] = [call.args[0].type, call.returns];
  const kept = Math.min(scaleOf(to), clamped(places));
  const [divisor, step] = [from, to].map((type) => exact.powerOfTen(scaleOf(type) - kept));
  const fits = exact.rangeTest(to);
  return (value) => {
    const result = exact.times(direction.divide(value, divisor), step);
    if (fits(result)) return result;
    throw new ExecutionError(
      `Arithmetic overflow: ${name} of ${showValue(from, value)} does not fit ${typeName(to)}. Cast to a wider type first.`,
    );
  };
}
