import {
  type BigColumn,
  bigColumn,
  booleanColumn,
  type BooleanColumn,
  numberColumn,
  type NumberColumn,
} from "../columns/column.js";
import { isWide, strideOf, widened } from "../columns/wide.js";
import { eachRow } from "../columns/loops.js";
import type { NumericType } from "../types/coercion.js";
import {
  BINARY,
  BOOLEAN,
  type DataType,
  type FloatType,
  type IntType,
} from "../types/data-type.js";
import { type Exact, exactRange, toExact } from "../types/value.js";
import { byValue, type Conversion, scaleDown, scaleUp, settle, toWhole } from "./conversion.js";
import { powerOfTen, quotient, roundedQuotient, safeRange } from "./exact.js";
import { floatPowerOfTen, narrowFloats, roundHalfAway } from "./floats.js";
import { nearestDoubles } from "./int64.js";

/**
 * Between integers, floats and decimals. A temporal type on either side stands for its count of
 * ticks. A fraction is cut off for an integer, and rounded for a decimal.
 */
export function betweenNumbers(from: DataType, to: DataType): Conversion {
  if (to.kind === "float") return toFloat(from, to);
  if (from.kind === "float") return fromFloat(to);
  const shift = scaleOf(to) - scaleOf(from);
  if (shift > 0) return scaleUp(to, powerOfTen(shift));
  if (shift === 0) return relabel(from, to);
  return scaleDown(to, powerOfTen(-shift), to.kind === "decimal" ? roundedQuotient : quotient);
}

export function scaleOf(type: DataType): number {
  return type.kind === "decimal" ? type.scale : 0;
}

/** Keeps the whole numbers as they are. Nothing is read when `to` holds every value of `from`. */
function relabel(from: DataType, to: DataType): Conversion {
  const [[least, greatest], [lowest, highest]] = [exactRange(from), exactRange(to)];
  const checked = scaleUp(to, 1);
  if (least < lowest || greatest > highest) return checked;
  return (column) => {
    if (column.layout === "number") return numberColumn(to, column.values, column.valid);
    const { values, valid } = column as BigColumn;
    if (to.kind === "decimal") return bigColumn(to, widened(values, strideOf(to)), valid);
    return isWide(values) ? checked(column) : bigColumn(to, values, valid);
  };
}

function toFloat(from: DataType, to: FloatType): Conversion {
  const divisor = floatPowerOfTen(scaleOf(from));
  const unchanged = divisor === 1 && to.bits >= (from.kind === "float" ? from.bits : 64);
  return (input) => {
    const column = input as NumberColumn | BigColumn;
    const source = column.layout === "number" ? column.values : nearestDoubles(column);
    if (unchanged) return numberColumn(to, source, column.valid);
    const values = new Float64Array(source.length);
    for (let i = 0; i < values.length; i++) values[i] = source[i] / divisor;
    return numberColumn(to, narrowFloats(values, to), column.valid);
  };
}

function fromFloat(to: DataType): Conversion {
  const factor = floatPowerOfTen(scaleOf(to));
  const rounds = to.kind === "decimal";
  const [least, greatest] = safeRange(to);
  const whole = (value: number): number =>
    (rounds ? roundHalfAway(value * factor) : Math.trunc(value)) + 0;
  const slow = toWhole(to, (value: number) =>
    Number.isFinite(whole(value)) ? toExact(BigInt(whole(value))) : undefined,
  );
  return (column) => {
    const { values: source, valid } = column as NumberColumn;
    const values = new Float64Array(source.length);
    (rounds ? roundAll : truncateAll)(values.length, source, factor, values);
    return settle(values, valid, least, greatest) ? numberColumn(to, values, valid) : slow(column);
  };
}

const roundAll = eachRow((i, values: Float64Array, factor: number, out: Float64Array) => {
  out[i] = roundHalfAway(values[i] * factor) + 0;
});

const truncateAll = eachRow((i, values: Float64Array, _factor: number, out: Float64Array) => {
  out[i] = Math.trunc(values[i]) + 0;
});

export function booleanToNumber(to: NumericType): Conversion {
  return (column) =>
    numberColumn(to, new Float64Array((column as BooleanColumn).values), column.valid);
}

/** Everything but zero is true. */
export const numberToBoolean: Conversion = (column) => {
  const values = column.layout === "big" ? nearestDoubles(column) : (column as NumberColumn).values;
  const flags = new Uint8Array(values.length);
  for (let i = 0; i < flags.length; i++) flags[i] = values[i] === 0 ? 0 : 1;
  return booleanColumn(BOOLEAN, flags, column.valid);
};

/** An integer's own bytes, the least significant first. */
export function integerToBinary({ bits }: IntType): Conversion {
  return byValue(
    BINARY,
    (value: Exact) => new Uint8Array(BigInt64Array.of(BigInt(value)).buffer, 0, bits / 8),
  );
}
