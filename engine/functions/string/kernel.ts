import type { Column, Validity } from "../../columns/column.js";
import { slice } from "../../columns/take.js";
import { allValid } from "../../columns/validity.js";
import { reader } from "../../columns/values.js";
import { ExecutionError } from "../../errors.js";
import { oncePerEntry } from "../../text/dictionary.js";
import type { KernelName } from "../../text/kernels.js";
import { runKernel, type TextOperation } from "../../text/run.js";
import type { DataType } from "../../types/data-type.js";
import type { Call, Kernel, ScalarFunction } from "../definition.js";
import { type Parameter, type Parameters, takes } from "../signature.js";

/** Computes a batch in which a constant argument has one row. */
export type Compute = (args: readonly Column[], length: number) => Column;

/** Cuts constants to one row. If one string is all that varies, its dictionary may stand in for it. */
export function overStrings({ args }: Pick<Call, "args">, compute: Compute): Kernel {
  const varying = args.flatMap((arg, k) => (arg.constant === undefined ? k : []));
  const shorten = (columns: readonly Column[]): Column[] =>
    columns.map((column, k) =>
      varying.includes(k) ? column : slice(column, 0, Math.min(column.length, 1)),
    );
  const [only] = varying;
  let current: Column[] = [];
  const byEntry = oncePerEntry((column) => compute(current.with(only, column), column.length));
  return (columns, length) => {
    const short = shorten(columns);
    if (varying.length !== 1 || columns[only].layout !== "pooled" || length === 0)
      return compute(short, length);
    current = short;
    return byEntry(columns[only]);
  };
}

/** Valid where every argument is, with constants among them. */
export function strictValidity(args: readonly Column[], length: number): Validity {
  if (args.some((arg) => arg.length < length && arg.valid?.[0] === 0))
    return new Uint8Array(length);
  return allValid(args.filter((arg) => arg.length === length));
}

/** Runs a WebAssembly kernel, with null for a row that has a null argument. */
export function strictly(operation: TextOperation): Compute {
  return (args, length) => runKernel(operation, args, length, strictValidity(args, length));
}

/** Runs it on the first argument, with `constants` in place of the others, which are not null. */
export function withConstants(
  operation: TextOperation,
  constants: () => readonly Column[],
): Compute {
  let made: readonly Column[] | undefined;
  return ([column], length) =>
    runKernel(operation, [column, ...(made ??= constants())], length, column.valid);
}

/** Makes the message for a row that a kernel declines, from its arguments. */
export type Problem = (...values: never[]) => string;

/** The fallback of a kernel that declines only what is an error. */
export function failing(problem: Problem): Compute {
  return (args) => {
    throw new ExecutionError(problem(...(args.map((arg) => reader(arg)(0)) as never[])));
  };
}

/** Defines a function that is one WebAssembly kernel. */
export function textFunction(
  name: string,
  kernel: KernelName,
  parameters: Parameters | readonly Parameter[],
  returns: DataType,
  { problem, aliases }: { readonly problem?: Problem; readonly aliases?: readonly string[] } = {},
): ScalarFunction {
  const compute = strictly({ kernel, returns, fallback: problem && failing(problem) });
  return {
    kind: "scalar",
    name,
    aliases,
    strict: true,
    signature: takes(parameters, returns),
    kernel: (call) => overStrings(call, compute),
  };
}
