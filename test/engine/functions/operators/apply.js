import { bigColumn, bigValues } from "#engine/columns/column.js";
import { constantColumn, fromValues, toValues } from "#engine/columns/values.js";
import { castColumn, castValue } from "#engine/cast/index.js";
import { parseType } from "#engine/types/type-name.js";

const SETTINGS = { timeZone: null, now: 0 };

export function column(type, values) {
  return fromValues(parseType(type), values);
}

/** A column of `type`, written as text. */
export function parsed(type, texts) {
  return castColumn(column("Utf8", texts), parseType(type));
}

export function constant(type, value) {
  return { type: parseType(type), constant: value };
}

export function asText(result) {
  return toValues(castColumn(result, parseType("Utf8")));
}

/** The same values in the "big" layout. */
export function widened(whole) {
  return bigColumn(whole.type, bigValues(whole), whole.valid);
}

/** Runs a function as the evaluator does. Each argument is a column or a `constant`. */
export function apply(fn, ...args) {
  const { length } = args.find((arg) => "length" in arg);
  const signature = fn.signature(args, SETTINGS);
  const cast = args.map((arg, k) => {
    const type = signature.args[k];
    if ("length" in arg) return castColumn(arg, type);
    const value = castValue(arg.constant, arg.type, type);
    return { ...constantColumn(type, value, length), constant: value };
  });
  return fn.kernel({ args: cast, returns: signature.returns }, SETTINGS)(cast, length);
}
