import { PlanError, quote } from "../errors.js";
import { castTo } from "../expr/bind.js";
import { defaultName } from "../expr/name.js";
import { aliased, type ExprNode } from "../expr/node.js";
import type { Plan } from "../plan/plan.js";
import { constantScope, type Context, type Scope } from "./context.js";
import { inPlaces } from "./expr/arguments.js";
import { bindExpr, bindNamed, planQuery, withoutAliases } from "./recursion.js";
import { type Macro, sqlState } from "./state.js";
import type { Argument } from "./syntax/ast.js";
import { elsewhere } from "./syntax/location.js";
import { variant } from "./syntax/tree.js";

// A call of a macro is its body, with the bound arguments in the places of the parameters. The body
// sees nothing else of the query around it.

/** The value of a call, if a macro has that name. */
export function expandMacro(
  name: string,
  args: readonly Argument[],
  scope: Scope,
): ExprNode | undefined {
  const macro = findMacro(name, scope.context);
  const body = macro && variant(macro.body, "Expr");
  if (!body) return undefined;
  const allows = scope.allows.filter((feature) => feature !== "unnest");
  const { given, context } = bindArguments(macro, args, { ...scope, allows });
  // A lambda's variables are numbered by depth, so those around the call stay counted, but unnamed.
  const variables = scope.variables?.map((variable) => ({ ...variable, label: "" }));
  const inner = { ...constantScope(context, scope.clause, ...scope.allows), variables };
  const value = elsewhere(args, () => bindExpr(body, inner));
  const result = macro.returns ? castTo(value, macro.returns) : value;
  return aliased(result, `${name}(${given.map(defaultName).join(",")})`);
}

/** The rows of a call in FROM, if a table macro has that name. */
export function expandTableMacro(
  name: string,
  args: readonly Argument[],
  around: Context,
): Plan | undefined {
  const macro = findMacro(name, around);
  const body = macro && variant(macro.body, "Table");
  if (!body) return undefined;
  const { context } = bindArguments(macro, args, constantScope(around, `the arguments of ${name}`));
  return elsewhere(args, () => planQuery(body, context));
}

/** Within its own body, a macro's name means the function that it hides. */
function findMacro(name: string, { session, expanding = [] }: Context): Macro | undefined {
  if (!expanding.includes(name)) return sqlState(session).macros.get(name);
  const kinds = ["scalar", "aggregate", "window", "table"] as const;
  if (kinds.some((kind) => session.functions.find(kind, name))) return undefined;
  throw new PlanError(`The macro ${quote(name)} calls itself. For recursion, use WITH RECURSIVE.`);
}

function bindArguments(
  { name, parameters }: Macro,
  args: readonly Argument[],
  scope: Scope,
): { given: ExprNode[]; context: Context } {
  if (args.length > parameters.length) {
    const most = `${parameters.length} argument${parameters.length === 1 ? "" : "s"}`;
    throw new PlanError(`${name} takes ${most}, but got ${args.length}.`);
  }
  const names = parameters.map((parameter) => parameter.name);
  const placed = inPlaces(name, args, names, scope.context);
  const bound = placed.map((arg) => bindNamed(arg, scope));
  const values = parameters.map(({ type, fallback }, k) => {
    const value = bound[k] ? withoutAliases(bound[k]) : fallback;
    if (!value) throw new PlanError(`${name} also needs its parameter ${quote(names[k])}.`);
    return type ? castTo(value, type) : value;
  });
  const byName = values.map((value, k) => ({ name: names[k], value }));
  const context: Context = {
    ...scope.context,
    named: new Map(),
    outer: [],
    ignoresNames: false,
    expanding: [...(scope.context.expanding ?? []), name],
    macroArguments: byName,
    parameters: new Map(
      byName.flatMap(({ name, value }, k) => [name, String(k + 1)].map((key) => [key, { value }])),
    ),
  };
  return { given: bound.filter(Boolean), context };
}
