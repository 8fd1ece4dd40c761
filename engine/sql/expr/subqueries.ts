import { PlanError } from "../../errors.js";
import { defaultName } from "../../expr/name.js";
import { type ExprNode, literal, typeOf } from "../../expr/node.js";
import { refTo } from "../../expr/scope.js";
import type { ScalarFunction } from "../../functions/definition.js";
import * as op from "../../functions/operators/index.js";
import type { Plan } from "../../plan/plan.js";
import { BOOLEAN } from "../../types/data-type.js";
import type { Value } from "../../types/value.js";
import { type Scope, within } from "../context.js";
import { bindNamed, planQuery } from "../recursion.js";
import { subqueryCall } from "../subquery/placeholder.js";
import type { Expr, Expressions, Quantified, Query } from "../syntax/ast.js";
import { open, unsupportedVariant, variant } from "../syntax/tree.js";
import { apply, checkAllowed, choose, FALSE, TRUE, UNKNOWN } from "./build.js";
import { COMPARISONS } from "./operators.js";

function planSubquery(query: Query, scope: Scope): Plan {
  checkAllowed("subquery", scope);
  return planQuery(query, within(scope.context, scope.columns));
}

function checkWidth({ columns }: Plan, wanted: number): void {
  if (columns.length === wanted) return;
  const count = wanted === 1 ? "one column" : `${wanted} columns`;
  throw new PlanError(`This subquery must give ${count}, but gives ${columns.length}.`);
}

export function scalarSubquery(query: Query, scope: Scope): ExprNode {
  const plan = planSubquery(query, scope);
  checkWidth(plan, 1);
  const [{ name, type }] = plan.columns;
  return subqueryCall({ kind: "scalar", plan }, [], type, name);
}

export function existsCall(query: Query, negated: boolean, scope: Scope): ExprNode {
  const plan = planSubquery(query, scope);
  const exists = subqueryCall({ kind: "exists", plan }, [], BOOLEAN, "EXISTS");
  return negated ? apply(scope, op.not, exists) : exists;
}

export function bindIn(node: Expressions["In"], scope: Scope): ExprNode {
  const { tag, value } = open(node.target);
  if (tag === "Subquery") return compareToRows(node.expr, op.equal, value, node.negated, scope);
  if (tag !== "List") throw unsupportedVariant(node.target, "IN");
  const [needle, ...items] = [node.expr, ...value].map((part) => bindNamed(part, scope));
  const choices = (value.length === 1 && itemsOfParameter(items[0], needle)) || items;
  if (choices.length === 0) return node.negated ? TRUE : FALSE;
  const fn = node.negated ? op.notInList : op.inList;
  return scope.context.session.bind({ kind: "call", fn, args: [needle, ...choices] }, []);
}

/** In `x IN ($ids)`, a parameter that is an array stands for its items. */
function itemsOfParameter(list: ExprNode, needle: ExprNode): ExprNode[] | undefined {
  if (list.kind !== "literal" || list.type.kind !== "list" || typeOf(needle).kind === "list")
    return undefined;
  const { item } = list.type;
  return (list.value as Value[] | null)?.map((value) => literal(item, value));
}

const OPPOSITES = new Map(
  [
    [op.equal, op.notEqual],
    [op.less, op.greaterOrEqual],
    [op.greater, op.lessOrEqual],
  ].flatMap(([a, b]) => [[a, b] as const, [b, a] as const]),
);

/** `x > ALL (…)` is `NOT x <= ANY (…)`. */
export function bindQuantified(isAll: boolean, node: Quantified, scope: Scope): ExprNode {
  const written = COMPARISONS[node.compare_op];
  const compare = written && isAll ? OPPOSITES.get(written) : written;
  if (!compare) throw new PlanError("ANY and ALL follow one of =, <>, <, <=, > and >=.");
  const query = variant(node.right, "Subquery");
  if (query) return compareToRows(node.left, compare, query, isAll, scope);
  const [value, list] = [node.left, node.right].map((part) => bindNamed(part, scope));
  return isAll ? noItem(value, compare, list, scope) : anyItem(value, compare, list, scope);
}

function compareToRows(
  left: Expr,
  compare: ScalarFunction,
  query: Query,
  negated: boolean,
  scope: Scope,
): ExprNode {
  const plan = planSubquery(query, scope);
  const row = compare === op.equal && plan.columns.length > 1 && variant(left, "Tuple");
  const operands = (row || [left]).map((part) => bindNamed(part, scope));
  checkWidth(plan, operands.length);
  // Refuses types that cannot be compared while the error can still point here.
  operands.forEach((operand, k) => apply(scope, compare, operand, refTo(plan.columns[k])));
  const verb = compare === op.equal ? "IN" : `${compare.name} ANY`;
  const name = `${operands.map(defaultName).join(", ")} ${negated ? "NOT " : ""}${verb} (subquery)`;
  return subqueryCall({ kind: "any", plan, compare, negated }, operands, BOOLEAN, name);
}

/** Whether the comparison holds for an item that is not null; null if there is no such item. */
function holds(value: ExprNode, compare: ScalarFunction, list: ExprNode, scope: Scope): ExprNode {
  if (compare === op.equal) return apply(scope, "array_has", list, value);
  const against = (extreme: string): ExprNode =>
    apply(scope, compare, value, apply(scope, extreme, list));
  if (compare === op.notEqual)
    return apply(scope, op.or, against("array_min"), against("array_max"));
  return against(compare === op.less || compare === op.lessOrEqual ? "array_max" : "array_min");
}

/** As in DataFusion, ANY passes over null items. */
function anyItem(value: ExprNode, compare: ScalarFunction, list: ExprNode, scope: Scope): ExprNode {
  const found = holds(value, compare, list, scope);
  if (compare === op.equal || typeOf(list).kind === "null") return found;
  const hasNone = apply(scope, op.isNull, apply(scope, "array_min", list));
  return choose(
    [
      [apply(scope, op.isNull, list), UNKNOWN],
      [hasNone, FALSE],
    ],
    found,
  );
}

/** For ALL, a null item leaves the answer unknown unless another item decides it. */
function noItem(value: ExprNode, compare: ScalarFunction, list: ExprNode, scope: Scope): ExprNode {
  const isNull = (expr: ExprNode): ExprNode => apply(scope, op.isNull, expr);
  const length = (expr: ExprNode): ExprNode => apply(scope, "array_length", expr);
  const present = length(apply(scope, "array_compact", list));
  return choose(
    [
      [isNull(list), UNKNOWN],
      [apply(scope, "empty", list), TRUE],
      [isNull(value), UNKNOWN],
      [holds(value, compare, list, scope), FALSE],
      [apply(scope, op.equal, present, length(list)), TRUE],
    ],
    UNKNOWN,
  );
}
