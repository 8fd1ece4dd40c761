import { PlanError } from "../../errors.js";
import { boundCall, castTo } from "../../expr/bind.js";
import { ExprIdentity } from "../../expr/identity.js";
import { defaultName } from "../../expr/name.js";
import {
  aliased,
  type CallNode,
  type ExprNode,
  literal,
  typeOf,
  unaliased,
} from "../../expr/node.js";
import { newColumn, type PlanColumn, refTo } from "../../expr/scope.js";
import { findNode, mapChildren, replaceNodes, updated } from "../../expr/traverse.js";
import { coalesce, greater } from "../../functions/operators/index.js";
import { builtinScalar } from "../../functions/builtins.js";
import { oneRow } from "../../plan/basic.js";
import type { Plan } from "../../plan/plan.js";
import { projectAs } from "../../plan/project.js";
import { unnest } from "../../plan/unnest.js";
import type { Lifted } from "../../plan/window.js";
import { INT64 } from "../../types/data-type.js";
import { typeName } from "../../types/type-name.js";
import type { Context, Relation, Scope } from "../context.js";
import { apply, checkAllowed, choose } from "../expr/build.js";
import { integer, text } from "../expr/literals.js";
import { bindNamed, withoutAliases } from "../recursion.js";
import { attachSubqueries } from "../subquery/attach.js";
import { placeholder } from "../subquery/placeholder.js";
import type { Expr, UnnestFactor } from "../syntax/ast.js";
import { refuseOthers } from "../syntax/tree.js";
import { aliasedAs } from "./aliases.js";

const LIST_ITEMS = placeholder("UNNEST", ([list]) => `UNNEST(${list})`);
const STRUCT_FIELDS = placeholder("UNNEST", ([struct]) => struct);

function isCallOf(fn: CallNode["fn"], node: ExprNode): node is CallNode {
  return node.kind === "call" && node.fn === fn;
}

function isUnnest(node: ExprNode): boolean {
  return isCallOf(LIST_ITEMS, node);
}

export function unnestCall(args: readonly Expr[], scope: Scope): ExprNode {
  checkAllowed("unnest", scope);
  if (args.length !== 1)
    throw new PlanError(`UNNEST takes one value here, but got ${args.length}.`);
  const value = bindNamed(args[0], scope);
  const type = typeOf(value);
  if (type.kind === "list") return { kind: "call", fn: LIST_ITEMS, args: [value], type: type.item };
  if (type.kind === "struct") return { kind: "call", fn: STRUCT_FIELDS, args: [value], type };
  throw new PlanError(`UNNEST takes a list or a struct, but got ${typeName(type)}.`);
}

/** Like UNNEST, but a list that is null or empty gives one row, with a null. */
export function outerUnnestCall(args: readonly Expr[], scope: Scope): ExprNode {
  const call = unnestCall(args, scope);
  if (!isCallOf(LIST_ITEMS, call))
    throw new PlanError("unnest_outer takes a list, but got a struct.");
  const [list] = call.args;
  const hasItems = apply(scope, greater, apply(scope, "array_length", list), integer(0));
  const padded = choose([[hasItems, list]], literal(typeOf(list), [null]));
  return aliased(updated(call, { args: [padded] }), `UNNEST_OUTER(${defaultName(list)})`);
}

/** A select item, or if it unnests a struct, one item for each field. */
export function spreadFields(item: ExprNode): ExprNode[] {
  const call = unaliased(item);
  if (!isCallOf(STRUCT_FIELDS, call)) return [item];
  const [struct] = call.args;
  const type = typeOf(struct);
  return (type.kind === "struct" ? type.fields : []).map(({ name }) =>
    aliased(
      boundCall(builtinScalar("get_field"), [struct, text(name)]),
      `${defaultName(struct)}.${name}`,
    ),
  );
}

/**
 * Moves the UNNEST calls in `exprs` into unnest nodes. Lists are spread side by side. Where calls
 * are nested, the outermost ones go together, so the inner levels of the deepest come first.
 */
export function planUnnests(input: Plan, exprs: readonly ExprNode[]): Lifted {
  if (exprs.some((expr) => findNode(expr, (node) => isCallOf(STRUCT_FIELDS, node)))) {
    throw new PlanError("UNNEST of a struct gives columns, so it must be a whole select item.");
  }
  let lifted: Lifted = { plan: input, exprs };
  while (lifted.exprs.some((expr) => findNode(expr, isUnnest))) lifted = spreadLevel(lifted);
  return lifted;
}

/** How many calls of UNNEST lie directly around what, if that has no other inside. */
function chainAt(node: ExprNode): { depth: number; list: ExprNode } | undefined {
  let [depth, list] = [0, node];
  for (; isCallOf(LIST_ITEMS, list); depth++) list = list.args[0];
  return depth > 0 && !findNode(list, isUnnest) ? { depth, list } : undefined;
}

function spreadLevel({ plan, exprs }: Lifted): Lifted {
  const chains: { depth: number; list: ExprNode }[] = [];
  const collect = (node: ExprNode): ExprNode => {
    const chain = chainAt(node);
    return chain ? (chains.push(chain), node) : mapChildren(node, collect);
  };
  exprs.forEach(collect);
  const deepest = Math.max(...chains.map(({ depth }) => depth));
  const identity = new ExprIdentity();
  const lists = new Map(
    chains.filter(({ depth }) => depth === deepest).map(({ list }) => [identity.of(list), list]),
  );
  const columns = [...lists.values()].map((list) =>
    newColumn(`UNNEST(${defaultName(list)})`, typeOf(list)),
  );
  const computed = projectAs(
    plan,
    [...plan.columns.map(refTo), ...lists.values()],
    [...plan.columns, ...columns],
  );
  const spread = unnest(computed, columns, false);
  const items = new Map(
    [...lists.keys()].map((id, k) => [id, spread.columns[plan.columns.length + k]]),
  );
  const shorten = (node: ExprNode): ExprNode => {
    const [inner] = (node as CallNode).args;
    if (isUnnest(inner)) return updated(node as CallNode, { args: [shorten(inner)] });
    return refTo(items.get(identity.of(inner)) as PlanColumn);
  };
  const replace = (node: ExprNode): ExprNode | undefined => {
    const chain = chainAt(node);
    return chain && (chain.depth === deepest ? shorten(node) : node);
  };
  return { plan: spread, exprs: exprs.map((expr) => replaceNodes(expr, replace)) };
}

/** UNNEST as a table: each row of `left` with the items of its lists, in the `added` columns. */
export function unnestBeside(
  left: Relation,
  node: UnnestFactor,
  context: Context,
): { plan: Plan; added: readonly PlanColumn[] } {
  refuseOthers(
    node,
    ["array_exprs", "alias", "with_ordinality", "lateral", "name", "args"],
    "UNNEST",
  );
  const scope: Scope = { context, columns: left, clause: "UNNEST", allows: ["unnest", "subquery"] };
  const calls = node.array_exprs.map((list) => unnestCall([list], scope));
  const items = calls.flatMap(spreadFields);
  if (items.length === 0) throw new PlanError("UNNEST needs a list.");
  if (node.with_ordinality) items.push(aliased(positions(calls, scope), "ordinality"));
  const columns = items.map((item) => newColumn(defaultName(item), typeOf(item)));
  const added = aliasedAs(projectAs(oneRow(), [], columns), node.alias, context).columns;
  const attached = attachSubqueries(left.plan, items.map(withoutAliases));
  const { plan, exprs } = planUnnests(attached.plan, attached.exprs);
  const kept = left.plan.columns;
  return { plan: projectAs(plan, [...kept.map(refTo), ...exprs], [...kept, ...added]), added };
}

/** Counts from 1 along the longest of the lists. */
function positions(calls: readonly ExprNode[], scope: Scope): ExprNode {
  const lengths = calls.map((call) => {
    if (!isCallOf(LIST_ITEMS, call)) throw new PlanError("WITH ORDINALITY numbers lists only.");
    const length = castTo(apply(scope, "array_length", call.args[0]), INT64);
    return apply(scope, coalesce, length, integer(0));
  });
  const series = apply(scope, "generate_series", integer(1), apply(scope, "greatest", ...lengths));
  return { kind: "call", fn: LIST_ITEMS, args: [series], type: INT64 };
}
