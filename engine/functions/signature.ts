import { PlanError } from "../errors.js";
import { commonType } from "../types/coercion.js";
import {
  BINARY,
  BOOLEAN,
  type DataType,
  FLOAT64,
  INT64,
  isNumeric,
  UTF8,
} from "../types/data-type.js";
import { typeName } from "../types/type-name.js";
import type { Argument, Signature } from "./definition.js";

/** What one position of a function accepts. */
export interface Parameter {
  /** For messages: "a number". */
  readonly expects: string;
  /** The type to cast such an argument to, or undefined if it is not accepted. */
  accept(type: DataType): DataType | undefined;
}

/** Casts the Null type, and whatever passes `test`, to `target`. */
export function castTo(
  target: DataType,
  expects: string,
  test: (type: DataType) => boolean,
): Parameter {
  return { expects, accept: (type) => (type.kind === "null" || test(type) ? target : undefined) };
}

export const ANY: Parameter = { expects: "any value", accept: (type) => type };
export const TEXT = castTo(UTF8, "a string", (type) => type.kind === "utf8");
export const BYTES = castTo(
  BINARY,
  "a string or binary",
  ({ kind }) => kind === "utf8" || kind === "binary",
);
export const FLAG = castTo(BOOLEAN, "a boolean", (type) => type.kind === "boolean");
/** Any integer, as Int64. */
export const INTEGER = castTo(INT64, "an integer", (type) => type.kind === "int");
/** Any number, as Float64. */
export const DOUBLE = castTo(FLOAT64, "a number", isNumeric);

export interface Parameters {
  readonly required?: readonly Parameter[];
  readonly optional?: readonly Parameter[];
  /** Any number of further arguments. */
  readonly rest?: Parameter;
}

/** The types to cast the arguments to; throws if their number or a type does not fit. */
export function matchParameters(
  name: string,
  args: readonly Argument[],
  { required = [], optional = [], rest }: Parameters,
): DataType[] {
  const positional = [...required, ...optional];
  if (args.length < required.length || (!rest && args.length > positional.length)) {
    const range = optional.length > 0 ? ` to ${positional.length}` : "";
    const count = rest ? `at least ${required.length}` : `${required.length}${range}`;
    const noun = /^(at least )?1$/.test(count) ? "argument" : "arguments";
    throw new PlanError(`${name} takes ${count} ${noun}, but got ${args.length}.`);
  }
  return args.map(({ type }, position) => {
    const parameter = positional[position] ?? rest;
    const accepted = parameter.accept(type);
    if (accepted) return accepted;
    const which = args.length > 1 ? ` as argument ${position + 1}` : "";
    throw new PlanError(
      `${name} expects ${parameter.expects}${which}, but got ${typeName(type)}. Pass another column, or cast this one.`,
    );
  });
}

/** The `signature` of a function whose arguments are checked one by one. */
export function takes(
  parameters: Parameters | readonly Parameter[],
  returns: DataType | ((args: readonly DataType[]) => DataType),
): (this: { readonly name: string }, args: readonly Argument[]) => Signature {
  const spec = "length" in parameters ? { required: parameters } : parameters;
  return function (args) {
    const types = matchParameters(this.name, args, spec);
    return { args: types, returns: typeof returns === "function" ? returns(types) : returns };
  };
}

/** The one type that all of `types` can be cast to; `what` names them in the error. */
export function unify(what: string, types: readonly DataType[], rule = commonType): DataType {
  return types.reduce((common, type) => {
    const wider = rule(common, type);
    if (wider) return wider;
    throw new PlanError(
      `${what} have no common type: ${typeName(common)} and ${typeName(type)}. Cast one to the other's type.`,
    );
  });
}
