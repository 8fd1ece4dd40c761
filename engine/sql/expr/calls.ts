import { PlanError, quote, suggest } from "../../errors.js";
import { ExprIdentity } from "../../expr/identity.js";
import { defaultName } from "../../expr/name.js";
import { type AggregateNode, aliased, type ExprNode } from "../../expr/node.js";
import { refTo } from "../../expr/scope.js";
import type { BuiltinAggregate } from "../../functions/aggregate/traits.js";
import type { ScalarFunction, WindowFunction } from "../../functions/definition.js";
import type { Feature, Scope } from "../context.js";
import { expandMacro } from "../macros.js";
import { partsOf, tableColumns, written } from "../names.js";
import { isColumnSet } from "../query/column-sets.js";
import { outerUnnestCall, unnestCall } from "../query/unnest.js";
import { bindNamed } from "../recursion.js";
import { sqlState } from "../state.js";
import { refsIn } from "../subquery/placeholder.js";
import type { Argument, ArgumentValue, Call, Expr, OrderKey } from "../syntax/ast.js";
import {
  open,
  refuseOthers,
  tagOf,
  unsupported,
  unsupportedVariant,
  variant,
} from "../syntax/tree.js";
import { inOrder, positional } from "./arguments.js";
import { apply, checkAllowed } from "./build.js";
import { bindLambdaArguments } from "./lambda.js";
import { integer } from "./literals.js";
import { bindName } from "./nested.js";
import { bindSortKey, bindWindow } from "./windows.js";

/** A call with its clauses gathered, wherever they were written. */
interface CallParts {
  /** As it was written, in lower case. */
  readonly name: string;
  readonly args: readonly Argument[];
  readonly distinct: boolean;
  readonly orderBy: readonly OrderKey[];
  readonly withinGroup: readonly OrderKey[];
  readonly filter: Expr | null;
  readonly nulls: string | null;
}

export function bindCall(node: Call, scope: Scope): ExprNode {
  if (isColumnSet(node, scope)) {
    if (scope.chosen) return refTo(scope.chosen);
    throw unsupported("COLUMNS outside a select list");
  }
  const parts = gather(node);
  const { name } = parts;
  const expanded = expandMacro(name, parts.args, scope);
  if (expanded) {
    if (node.over) throw new PlanError(`${name} is a macro, so it takes no OVER.`);
    checkPlain(parts);
    return expanded;
  }
  const { functions } = scope.context.session;
  const aggregate = functions.find("aggregate", name);
  const window = functions.find("window", name);
  const scalar = functions.find("scalar", name);
  if (node.over) {
    const fn = window ?? aggregate;
    if (fn) return spelledAs(fn, bindOver(fn, parts, node.over, scope), parts);
    if (scalar) throw new PlanError(`${name} is not a window function, so it takes no OVER.`);
  } else if (scalar || name === "unnest" || name === "unnest_outer") {
    checkPlain(parts);
    if (scalar) return spelledAs(scalar, bindScalar(scalar, parts, scope), parts);
    return (name === "unnest" ? unnestCall : outerUnnestCall)(parts.args.map(positional), scope);
  } else if (aggregate) {
    checkAllowed("aggregate", scope);
    const call = aggregateParts(aggregate, parts, inside(scope, "another aggregate"));
    const bound = scope.context.session.bind({ kind: "aggregate", fn: aggregate, ...call }, []);
    checkOwnRows(bound, scope);
    return spelledAs(aggregate, bound, parts);
  } else if (window) {
    throw new PlanError(`${name} is a window function. Write it with OVER (…).`);
  }
  // The parser takes a few bare words, such as `user`, for calls.
  if (tagOf(node.args) === "None") return bindName(partsOf(node.name), scope);
  const known = (["scalar", "aggregate", "window"] as const).flatMap((k) => functions.names(k));
  const { macros } = sqlState(scope.context.session);
  if (macros.has(name)) throw new PlanError(`${name} gives a table, so it is called in FROM.`);
  // Other dialects have these, and the nearest name here would mislead.
  const isDatePart = /^(year|quarter|month|week|day|hour|minute|second)$/.test(name);
  const hint = isDatePart
    ? ` Write date_part('${name}', …).`
    : suggest(name, [...known, ...macros.keys()]);
  throw new PlanError(`No function named ${quote(name)}.${hint}`);
}

function gather(node: Call): CallParts {
  const planned = ["name", "args", "within_group", "filter", "null_treatment", "over"];
  refuseOthers(node, [...planned, "uses_odbc_syntax"], "a call");
  const name = written(partsOf(node.name)).toLowerCase();
  const { tag, value: list } = open(node.args);
  if (tag !== "List" && tag !== "None") {
    throw unsupported(`A query as the argument of ${name}`, "Put it in brackets of its own.");
  }
  let orderBy: readonly OrderKey[] = [];
  let nulls = node.null_treatment;
  for (const clause of list?.clauses ?? []) {
    const { tag, value } = open(clause);
    if (tag === "OrderBy") orderBy = value;
    else if (tag === "IgnoreOrRespectNulls") nulls = value;
    else throw unsupportedVariant(clause, "Among a function's arguments,");
  }
  const distinct = list?.duplicate_treatment === "Distinct";
  const { within_group: withinGroup, filter } = node;
  return { name, args: list?.args ?? [], distinct, orderBy, withinGroup, filter, nulls };
}

function checkPlain({ name, distinct, orderBy, withinGroup, filter, nulls }: CallParts): void {
  const given = Object.entries({
    DISTINCT: distinct,
    "ORDER BY": orderBy.length,
    "WITHIN GROUP": withinGroup.length,
    FILTER: filter,
    "null treatment": nulls,
  }).find(([, value]) => value);
  if (given) throw new PlanError(`${name} is not an aggregate, so it takes no ${given[0]}.`);
}

/** `count(*)`, `count(t.*)` or `count()`. */
function isRowCount({ name, args }: CallParts): boolean {
  const only = args.length === 1 && variant(args[0], "Unnamed");
  return name === "count" && (only ? tagOf(only).endsWith("Wildcard") : args.length === 0);
}

function bindScalar(fn: ScalarFunction, parts: CallParts, scope: Scope): ExprNode {
  const args = inOrder(fn.name, parts.args, 0, scope.context);
  if (fn.takesLambda) return apply(scope, fn, ...bindLambdaArguments(parts.name, args, scope));
  return apply(scope, fn, ...args.map((arg) => bindNamed(arg, scope)));
}

/** The scope of a call's arguments, where a column of the input hides an output of its name. */
function inside(scope: Scope, clause: string, ...kept: Feature[]): Scope {
  const allows = scope.allows.filter((feature) => feature === "subquery" || kept.includes(feature));
  return { ...scope, clause, allows, outputsFirst: false };
}

function aggregateParts(
  fn: BuiltinAggregate | WindowFunction,
  parts: CallParts,
  scope: Scope,
): Omit<AggregateNode, "kind" | "fn"> {
  const { name, distinct, withinGroup } = parts;
  const countsRows = isRowCount(parts);
  if (countsRows && distinct) throw new PlanError("count(DISTINCT …) needs the columns by name.");
  const table =
    countsRows &&
    parts.args.length > 0 &&
    variant(variant(parts.args[0], "Unnamed") as ArgumentValue, "QualifiedWildcard");
  if (table) tableColumns(partsOf(table), scope);
  const args = countsRows
    ? [integer(1)]
    : inOrder(fn.name, parts.args, withinGroup.length, scope.context).map((arg) =>
        bindNamed(arg, scope),
      );
  const orderBy = [...parts.orderBy, ...withinGroup].map((key) => bindSortKey(key, scope));
  const sortsItself = fn.kind === "aggregate" && fn.orderedSet;
  if (withinGroup.length > 0 && !sortsItself) {
    throw new PlanError(`${name} takes no WITHIN GROUP. Write ORDER BY after its arguments.`);
  }
  if (sortsItself && orderBy.length > 0) {
    if (orderBy.length > 1) throw new PlanError(`${name} takes one sort key, in WITHIN GROUP.`);
    // With ORDER BY among the arguments, the value may also be the first of them.
    const identity = new ExprIdentity();
    const isGiven =
      withinGroup.length === 0 &&
      args.length > 1 &&
      identity.of(args[0]) === identity.of(orderBy[0].expr);
    if (!isGiven) args.unshift(orderBy[0].expr);
  }
  const filter = parts.filter && bindNamed(parts.filter, scope);
  const nullTreatment = parts.nulls && (parts.nulls === "IgnoreNulls" ? "ignore" : "respect");
  return { args, distinct, filter, orderBy, nullTreatment: nullTreatment || null };
}

/** The standard gives such an aggregate to the outer query, which it would then group. */
function checkOwnRows(aggregate: ExprNode, { context }: Scope): void {
  const outer = context.outer.flatMap(({ visible, qualified }) => [...visible, ...qualified]);
  const read = refsIn([aggregate]);
  if (read.length === 0 || read.some((ref) => !outer.some(({ id }) => id === ref.id))) return;
  throw new PlanError(
    "An aggregate in a subquery must read a column of that subquery. Compute this one outside it.",
  );
}

function bindOver(
  fn: BuiltinAggregate | WindowFunction,
  parts: CallParts,
  over: NonNullable<Call["over"]>,
  outer: Scope,
): ExprNode {
  checkAllowed("window", outer);
  if (parts.orderBy.length + parts.withinGroup.length > 0) {
    throw new PlanError(`With OVER, ${parts.name} is ordered by its window and by nothing else.`);
  }
  const scope = inside(outer, "another window function", "aggregate");
  const call = { ...aggregateParts(fn, parts, scope), ...bindWindow(over, scope) };
  return scope.context.session.bind({ kind: "window", fn, ...call }, []);
}

/** A result is named for the call as it was spelled: `pow(…)`, `count(*)`. */
function spelledAs(fn: { readonly name: string }, call: ExprNode, parts: CallParts): ExprNode {
  const { name } = parts;
  const countsRows = isRowCount(parts);
  if (name === fn.name && !countsRows) return call;
  const usual = defaultName(call);
  if (countsRows) return aliased(call, usual.replace("Int64(1)", parts.args.length ? "*" : ""));
  return usual.startsWith(`${fn.name}(`) ? aliased(call, name + usual.slice(fn.name.length)) : call;
}
