import { listNames, PlanError, quote, suggest } from "../../errors.js";
import type { Context } from "../context.js";
import { nameOf } from "../names.js";
import type { Argument, ArgumentValue, Expr, Ident } from "../syntax/ast.js";
import { pointAt } from "../syntax/location.js";
import { make, open, variant } from "../syntax/tree.js";

/** The functions whose parameters have names in DataFusion. */
export const PARAMETERS = new Map(
  Object.entries({
    corr: ["y", "x"],
    lag: ["expr", "offset", "default"],
    lead: ["expr", "offset", "default"],
    percentile_cont: ["expr", "percentile"],
    substr: ["str", "start_pos", "length"],
  }),
);

function partsOf(arg: Argument): { name: Ident | null; value: ArgumentValue } {
  const { tag, value } = open(arg);
  if (tag === "Unnamed") return { name: null, value };
  const name = tag === "Named" ? value.name : variant(value.name, "Identifier");
  if (name) return { name, value: value.arg };
  throw new PlanError("What stands before => must be a parameter's name.");
}

export function positional(arg: Argument): Expr {
  const { name, value } = partsOf(arg);
  if (name) throw pointAt(name, new PlanError("This function takes no arguments by name."));
  const expr = variant(value, "Expr");
  if (expr) return expr;
  throw new PlanError("* can only be an argument in count(*).");
}

/** The arguments with those written as `name => value` in their places. `given` come from elsewhere. */
export function inOrder(
  fn: string,
  args: readonly Argument[],
  given: number,
  context: Context,
): Expr[] {
  const parameters = PARAMETERS.get(fn)?.slice(given);
  if (!parameters) return args.map(positional);
  const placed = inPlaces(fn, args, parameters, context);
  const missing = placed.findIndex((arg) => !arg);
  if (missing < 0) return placed;
  throw new PlanError(`${fn} also needs its parameter ${quote(parameters[missing])}.`);
}

/** Each argument at its parameter's position. The array has a hole for each that is left out. */
export function inPlaces(
  fn: string,
  args: readonly Argument[],
  parameters: readonly string[],
  context: Context,
): Expr[] {
  const parts = args.map(partsOf);
  const first = parts.findIndex(({ name }) => name);
  if (first < 0) return args.map(positional);
  const placed = args.slice(0, first).map(positional);
  for (const { name: ident, value } of parts.slice(first)) {
    if (!ident) throw new PlanError("An argument without a name cannot follow one with a name.");
    const name = nameOf(ident, context);
    const position = parameters.indexOf(name);
    if (position < 0 || placed[position]) {
      const problem =
        position < 0
          ? `${fn} has no parameter ${quote(name)}.${suggest(name, parameters)} It has ${listNames(parameters)}.`
          : `The parameter ${quote(name)} is given twice.`;
      throw pointAt(ident, new PlanError(problem));
    }
    placed[position] = positional(make("Unnamed", value));
  }
  return placed;
}
