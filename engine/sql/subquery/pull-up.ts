import { bind, boundCall } from "../../expr/bind.js";
import { joinTerms, splitTerms } from "../../expr/conjuncts.js";
import { type ExprNode, literal, NO_CALL_OPTIONS } from "../../expr/node.js";
import { newColumn, refTo } from "../../expr/scope.js";
import { isVolatile, mapSortKeys, updated } from "../../expr/traverse.js";
import { greater, lessOrEqual } from "../../functions/operators/index.js";
import { builtins } from "../../functions/builtins.js";
import { filter } from "../../plan/basic.js";
import { join, joinConditions } from "../../plan/join.js";
import {
  expressionsOf,
  type JoinPlan,
  type LimitPlan,
  mapExpressions,
  type Plan,
  type ProjectPlan,
  type UnionPlan,
  type WindowPlan,
} from "../../plan/plan.js";
import { outputColumns, projectAs } from "../../plan/project.js";
import { planWindows } from "../../plan/window.js";
import { INT64 } from "../../types/data-type.js";
import { unsupported } from "../syntax/tree.js";
import { pullAggregate } from "./aggregates.js";
import { type Correlation, projectKeeping, type Pulled } from "./correlation.js";

/**
 * Moves a subquery's dependence on the outer row up through its plan, until it is a join condition.
 * Equalities become keys of the nodes that they pass. Where that is not enough, the plan is joined
 * to the distinct outer values (Neumann and Kemper, "Unnesting Arbitrary Queries").
 * The result has the plan's columns, and perhaps others.
 */
export function pullUp(plan: Plan, outer: Correlation): Pulled {
  if (!outer.affects(plan)) return { plan, terms: [] };
  switch (plan.kind) {
    case "filter":
      return pullFilter(pullUp(plan.input, outer), splitTerms(plan.predicate), outer);
    case "project":
      return pullProject(plan, pullUp(plan.input, outer), outer);
    case "sort": {
      const keyed = outer.keyed(pullUp(plan.input, outer), expressionsOf(plan));
      const sorted = updated(plan, { input: keyed.plan, columns: keyed.plan.columns });
      return { plan: mapExpressions(sorted, keyed.localize), terms: keyed.terms };
    }
    case "unnest": {
      const { plan: input, terms } = pullUp(plan.input, outer);
      const items = new Map(plan.input.columns.map(({ id }, k) => [id, plan.columns[k]]));
      const columns = input.columns.map((column) => items.get(column.id) ?? column);
      return { plan: updated(plan, { input, columns }), terms };
    }
    case "aggregate":
      return pullAggregate(plan, pullUp(plan.input, outer), outer);
    case "limit":
      return pullLimit(plan, outer);
    case "window":
      return pullWindow(plan, outer);
    case "join":
      return pullJoin(plan, outer);
    case "union":
      return pullUnion(plan, outer);
    default:
      throw unsupported("A recursive query that reads a column of the query around it");
  }
}

export function filtered(input: Plan, terms: readonly ExprNode[]): Plan {
  const predicate = joinTerms(terms);
  return predicate ? filter(input, predicate) : input;
}

function pullFilter(input: Pulled, terms: readonly ExprNode[], outer: Correlation): Pulled {
  const rises = (term: ExprNode): boolean => outer.isReadBy([term]) || isVolatile(term);
  const stays = terms.filter((term) => !rises(term));
  return { plan: filtered(input.plan, stays), terms: [...input.terms, ...terms.filter(rises)] };
}

function pullProject({ exprs, columns }: ProjectPlan, input: Pulled, outer: Correlation): Pulled {
  if (!outer.isReadBy(exprs)) return projectKeeping(input, exprs, columns);
  const supplied = outer.supply(input);
  return projectKeeping(supplied, exprs.map(supplied.localize), columns);
}

/** A limit for each outer row is a filter on the row's number among those with its keys. */
function pullLimit(plan: LimitPlan, outer: Correlation): Pulled {
  const { input, offset, count } = plan;
  if (input.kind === "project") {
    return pullProject(input, pullLimit({ ...plan, input: input.input }, outer), outer);
  }
  const [source, order] = input.kind === "sort" ? [input.input, input.keys] : [input, []];
  const sortExprs = order.map((key) => key.expr);
  const { plan: rows, keys, terms, localize } = outer.keyed(pullUp(source, outer), sortExprs);
  const fn = builtins.find("window", "row_number");
  if (!fn) throw new Error("The built-in function row_number is not loaded.");
  const orderBy = mapSortKeys(order, localize);
  const call = { ...NO_CALL_OPTIONS, fn, args: [], partitionBy: keys, orderBy, frame: null };
  const numbering = bind(
    { kind: "window", ...call },
    { columns: [], settings: { timeZone: null } },
  );
  const numbered = planWindows(rows, [numbering]);
  const [number] = numbered.exprs;
  const bounds = [
    ...(offset > 0 ? [boundCall(greater, [number, literal(INT64, offset)])] : []),
    ...(count === null ? [] : [boundCall(lessOrEqual, [number, literal(INT64, offset + count)])]),
  ];
  return { plan: filtered(numbered.plan, bounds), terms };
}

function pullWindow(plan: WindowPlan, outer: Correlation): Pulled {
  const keyed = outer.keyed(pullUp(plan.input, outer), plan.windows);
  const windows = plan.windows.map((window) => {
    const local = keyed.localize(window) as typeof window;
    return updated(local, { partitionBy: [...keyed.keys, ...local.partitionBy] });
  });
  const columns = [...keyed.plan.columns, ...plan.columns.slice(plan.input.columns.length)];
  return { plan: updated(plan, { input: keyed.plan, windows, columns }), terms: keyed.terms };
}

function pullJoin(plan: JoinPlan, outer: Correlation): Pulled {
  if (plan.how === "full") throw unsupported("A FULL JOIN that reads the query around it");
  const [kept, other] = plan.how === "right" ? [plan.right, plan.left] : [plan.left, plan.right];
  const [left, right] = [pullUp(kept, outer), pullUp(other, outer)];
  const conditions = [...joinConditions(plan), ...right.terms];
  if (plan.how === "inner") {
    const product = { plan: join(left.plan, right.plan, "inner", []), terms: left.terms };
    return pullFilter(product, conditions, outer);
  }
  const supplied = outer.isReadBy(conditions) ? outer.supply(left) : undefined;
  const { plan: input, terms } = supplied ?? left;
  const how = plan.how === "right" ? "left" : plan.how;
  const joined = join(
    input,
    right.plan,
    how,
    supplied ? conditions.map(supplied.localize) : conditions,
  );
  if (how !== "mark") return { plan: joined, terms };
  return {
    plan: updated(joined, { columns: [...input.columns, ...plan.columns.slice(-1)] }),
    terms,
  };
}

function pullUnion(plan: UnionPlan, outer: Correlation): Pulled {
  const branches = plan.inputs.map((input) => outer.supply(pullUp(input, outer)));
  const inputs = branches.map((branch, k) => {
    const exprs = [...plan.inputs[k].columns.map(refTo), ...branch.keys];
    return projectAs(branch.plan, exprs, outputColumns(branch.plan, exprs));
  });
  const keys = inputs[0].columns.slice(plan.columns.length).map((c) => newColumn(c.name, c.type));
  const columns = [...plan.columns, ...keys];
  return { plan: updated(plan, { inputs, columns }), terms: branches[0].termsOn(keys.map(refTo)) };
}
