import { powerOfTen, quotient, times } from "../../cast/exact.js";
import { maxPrecision } from "../../types/coercion.js";
import { type DataType, decimalType, INT64, UINT64 } from "../../types/data-type.js";
import { defineAggregate } from "../define.js";
import { DOUBLE, type Parameter, takes } from "../signature.js";
import { ExactSums, IntervalSums } from "./state/exact-sums.js";
import { FloatMeans, FloatSums } from "./state/float-sums.js";

const AVERAGED: Parameter = {
  expects: "a number or a duration",
  accept: (type) =>
    type.kind === "decimal" || type.kind === "duration" ? type : DOUBLE.accept(type),
};

const SUMMED: Parameter = {
  expects: "a number, a duration or an interval",
  accept(type) {
    if (type.kind === "int") return type.signed ? INT64 : UINT64;
    return type.kind === "interval" ? type : AVERAGED.accept(type);
  },
};

/** A decimal with more digits in all and after the point, as far as its width allows. */
function widened(type: DataType, digits: number, places: number): DataType {
  if (type.kind !== "decimal") return type;
  const most = maxPrecision(type);
  return decimalType(Math.min(type.precision + digits, most), Math.min(type.scale + places, most));
}

function scaleOf(type: DataType): number {
  return type.kind === "decimal" ? type.scale : 0;
}

export const sum = defineAggregate({
  name: "sum",
  signature: takes([SUMMED], ([type]) => widened(type, 10, 0)),
  accumulator({ returns }) {
    if (returns.kind === "float") return new FloatSums();
    if (returns.kind === "interval") return new IntervalSums();
    return new ExactSums("sum", returns);
  },
});

export const avg = defineAggregate({
  name: "avg",
  aliases: ["mean"],
  signature: takes([AVERAGED], ([type]) => widened(type, 4, 4)),
  accumulator({ args, returns }) {
    if (returns.kind === "float") return new FloatMeans();
    const shift = powerOfTen(scaleOf(returns) - scaleOf(args[0].type));
    return new ExactSums("avg", returns, (total, count) => quotient(times(total, shift), count));
  },
});
