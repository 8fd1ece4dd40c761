import { PlanError, quote } from "../errors.js";
import { bind, checkRowwise } from "../expr/bind.js";
import { ExprIdentity } from "../expr/identity.js";
import { defaultName } from "../expr/name.js";
import {
  type AggregateNode,
  type ExprNode,
  literal,
  NO_CALL_OPTIONS,
  typeOf,
  unaliased,
} from "../expr/node.js";
import { newColumn, type PlanColumn, refTo } from "../expr/scope.js";
import { childrenOf, replaceNodes } from "../expr/traverse.js";
import type { Settings } from "../functions/definition.js";
import { groupingFunction } from "../functions/grouping.js";
import { builtinAggregate } from "../functions/builtins.js";
import { INT32 } from "../types/data-type.js";
import { type Grouping, groupingOf } from "./grouping-sets.js";
import { idsOf, type Plan } from "./plan.js";
import { checkDistinctNames, outputColumns, projectAs } from "./project.js";
import { type Lifted, planWindows } from "./window.js";

/** One row a group: the keys, then `outputs`, which are expressions over aggregates and keys. */
export function aggregate(input: Plan, grouping: Grouping, outputs: readonly ExprNode[]): Plan {
  const grouped = planAggregation(input, grouping, outputs);
  const keys = grouped.plan.columns.slice(0, grouping.keys.length);
  const columns = [...keys, ...outputColumns(input, outputs)];
  checkDistinctNames(input, columns);
  const { plan, exprs } = planWindows(grouped.plan, grouped.exprs);
  return projectAs(plan, [...keys.map(refTo), ...exprs], columns);
}

/** The distinct rows, in order of first appearance. */
export function distinct(input: Plan): Plan {
  return planAggregation(input, { keys: input.columns.map(refTo), sets: null }, []).plan;
}

/** Of each set of rows with equal keys, `exprs` on the first. */
export function distinctOn(
  input: Plan,
  keys: readonly ExprNode[],
  exprs: readonly ExprNode[],
  settings: Settings,
): Plan {
  const columns = outputColumns(input, exprs);
  checkDistinctNames(input, columns);
  const firsts = exprs.map((expr) => aggregateCall("first_value", [unaliased(expr)], settings));
  const grouped = planAggregation(input, groupingOf(keys), firsts);
  return projectAs(
    grouped.plan,
    grouped.exprs,
    columns.map(({ name, type, qualifier }) => newColumn(name, type, qualifier)),
  );
}

/** A built-in aggregate on bound arguments, with no options. */
export function aggregateCall(
  name: string,
  args: readonly ExprNode[],
  settings: Settings,
): ExprNode {
  const node: ExprNode = {
    kind: "aggregate",
    fn: builtinAggregate(name),
    args,
    ...NO_CALL_OPTIONS,
  };
  return bind(node, { columns: [], settings });
}

/**
 * Moves the aggregate calls in `exprs` into an aggregate node, and points them and every use of a
 * key at its columns. A column of the input that is left over is an error.
 */
export function planAggregation(
  input: Plan,
  grouping: Grouping,
  exprs: readonly ExprNode[],
): Lifted {
  const { keys, sets } = grouping;
  const identity = new ExprIdentity();
  const inputIds = new Set(idsOf(input));
  const keyIds = keys.map((key) => identity.of(checkRowwise(key, "a group key")));
  const columns = outputColumns(input, keys);
  const computed = new Map<number, PlanColumn>(keyIds.map((id, k) => [id, columns[k]]));
  const aggregates: AggregateNode[] = [];
  const setColumn = newColumn("grouping set", INT32);

  const lift = (node: ExprNode): ExprNode | undefined => {
    if (node.kind === "alias" || node.kind === "literal") return undefined;
    const known = computed.get(identity.of(node));
    if (known) return refTo(known);
    if (node.kind === "ref" && inputIds.has(node.id)) throw ungrouped(node.label);
    if (node.kind !== "aggregate") return undefined;
    if (node.fn === groupingFunction) {
      const positions = node.args.map((arg) => keyIds.indexOf(identity.of(arg)));
      return groupingBits(node, positions, grouping, setColumn);
    }
    for (const child of childrenOf(node)) checkRowwise(child, "another aggregate");
    const column = newColumn(defaultName(node), typeOf(node));
    computed.set(identity.of(node), column);
    columns.push(column);
    aggregates.push(node);
    return refTo(column);
  };

  const lifted = exprs.map((expr) => replaceNodes(expr, lift));
  if (sets) columns.push(setColumn);
  const plan: Plan = {
    kind: "aggregate",
    input,
    keys: keys.map(unaliased),
    aggregates,
    groupingSets: sets,
    columns,
  };
  return { plan: Object.freeze(plan), exprs: lifted };
}

function ungrouped(name: string): PlanError {
  return new PlanError(
    `The column ${quote(name)} is neither a group key nor inside an aggregate. Add it to the group keys, or wrap it in an aggregate such as max or first_value.`,
  );
}

/** One bit an argument, the first highest, set when the row's grouping set leaves that key out. */
function groupingBits(
  node: AggregateNode,
  positions: readonly number[],
  { sets }: Grouping,
  setColumn: PlanColumn,
): ExprNode {
  if (positions.includes(-1)) {
    const stray = defaultName(node.args[positions.indexOf(-1)]);
    throw new PlanError(`grouping takes group keys, but ${quote(stray)} is not one.`);
  }
  if (node.distinct || node.filter || node.orderBy.length > 0 || positions.length > 31) {
    throw new PlanError("grouping takes up to 31 keys, and no distinct, filter or ordering.");
  }
  if (!sets) return literal(INT32, 0);
  const bits = (set: readonly number[]): number =>
    positions.reduce((mask, key) => mask * 2 + Number(!set.includes(key)), 0);
  return {
    kind: "case",
    operand: refTo(setColumn),
    whens: sets.map((_, number) => literal(INT32, number)),
    thens: sets.map((set) => literal(INT32, bits(set))),
    otherwise: null,
    type: INT32,
  };
}
