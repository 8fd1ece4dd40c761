import type { AggregateNode, ExprNode, SortKey, WindowNode } from "../expr/node.js";
import type { PlanColumn } from "../expr/scope.js";
import { mapList, mapSortKeys, type Rewrite, updated } from "../expr/traverse.js";
import type { ColumnFilter, TableSource } from "../tables/table-source.js";

// The DataFrame API and SQL both build these. Every expression in a plan is bound.

interface PlanBase {
  /** What the node gives, in order. */
  readonly columns: readonly PlanColumn[];
}

interface UnaryPlan extends PlanBase {
  readonly input: Plan;
}

export interface ScanPlan extends PlanBase {
  readonly kind: "scan";
  readonly source: TableSource;
  /** Each column's position in the source. */
  readonly projection: readonly number[];
  readonly filters: readonly ColumnFilter[];
  readonly limit: number | null;
}

/** One expression a column. A column that passes through keeps its id. */
export interface ProjectPlan extends UnaryPlan {
  readonly kind: "project";
  readonly exprs: readonly ExprNode[];
  /** Set if this is one use of a WITH query: the plan that all its uses were given as their input. */
  readonly namedQuery?: Plan;
}

/** Its columns are those of its input, or some of them. */
export interface FilterPlan extends UnaryPlan {
  readonly kind: "filter";
  readonly predicate: ExprNode;
}

/** Gives the keys, then the aggregates, then, with grouping sets, the number of the row's set. */
export interface AggregatePlan extends UnaryPlan {
  readonly kind: "aggregate";
  readonly keys: readonly ExprNode[];
  readonly aggregates: readonly AggregateNode[];
  /** The keys of each set, by position. */
  readonly groupingSets: readonly (readonly number[])[] | null;
}

export interface SortPlan extends UnaryPlan {
  readonly kind: "sort";
  readonly keys: readonly SortKey[];
  readonly limit: number | null;
}

export interface LimitPlan extends UnaryPlan {
  readonly kind: "limit";
  readonly offset: number;
  readonly count: number | null;
}

/** Gives its input, in the same order, and then one column a window. */
export interface WindowPlan extends UnaryPlan {
  readonly kind: "window";
  readonly windows: readonly WindowNode[];
  /** The only window is a rank, and rows that it ranks above this are about to be filtered out. */
  readonly keep?: number;
}

/** Replaces list columns by their items, side by side; shorter lists are padded with null. */
export interface UnnestPlan extends UnaryPlan {
  readonly kind: "unnest";
  /** The ids of the input's lists. */
  readonly lists: readonly number[];
  /** Whether a row whose lists are null gives one row of nulls, or none. */
  readonly preserveNulls: boolean;
}

/**
 * Beyond the usual kinds, for subqueries: "mark" gives each left row and whether it has a match
 * (never null); "single" is a left join that fails if a left row has more than one match.
 */
export type JoinKind = "inner" | "left" | "right" | "full" | "semi" | "anti" | "mark" | "single";

/** Both sides have one type. */
export interface JoinKey {
  readonly left: ExprNode;
  readonly right: ExprNode;
  readonly nullsEqual: boolean;
}

/** Its columns are its sides', or some of them, and last the mark if it is a mark join. */
export interface JoinPlan extends PlanBase {
  readonly kind: "join";
  readonly how: JoinKind;
  readonly left: Plan;
  readonly right: Plan;
  readonly keys: readonly JoinKey[];
  /** What a matching pair must satisfy besides equal keys. */
  readonly filter: ExprNode | null;
  /** The side that is held in memory while the other streams. */
  readonly build: "left" | "right";
}

/** Its inputs in turn. They match its columns by position and type. */
export interface UnionPlan extends PlanBase {
  readonly kind: "union";
  readonly inputs: readonly Plan[];
}

/** Gives `anchor`, then runs `step` on the rows of the last round until a round gives none. */
export interface RecursivePlan extends PlanBase {
  readonly kind: "recursive";
  /** Pairs it with the `previous` nodes in `step`. */
  readonly name: string;
  readonly anchor: Plan;
  readonly step: Plan;
  readonly distinct: boolean;
}

/** The rows of the last round of the nearest `recursive` node with this name. */
export interface PreviousPlan extends PlanBase {
  readonly kind: "previous";
  readonly name: string;
}

export type Plan =
  | ScanPlan
  | ProjectPlan
  | FilterPlan
  | AggregatePlan
  | SortPlan
  | LimitPlan
  | WindowPlan
  | UnnestPlan
  | JoinPlan
  | UnionPlan
  | RecursivePlan
  | PreviousPlan;

/** The node with `map` applied to each input, which must keep that input's columns. */
export function mapInputs(plan: Plan, map: (input: Plan) => Plan): Plan {
  switch (plan.kind) {
    case "scan":
    case "previous":
      return plan;
    case "join":
      return updated(plan, { left: map(plan.left), right: map(plan.right) });
    case "union":
      return updated(plan, { inputs: mapList(plan.inputs, map) });
    case "recursive":
      return updated(plan, { anchor: map(plan.anchor), step: map(plan.step) });
    default:
      return updated(plan, { input: map(plan.input) });
  }
}

/** The node with `map` applied to each of its own expressions, which must keep their kinds. */
export function mapExpressions(plan: Plan, map: Rewrite): Plan {
  const mapSame = <T extends ExprNode>(node: T): T => map(node) as T;
  switch (plan.kind) {
    case "project":
      return updated(plan, { exprs: mapList(plan.exprs, map) });
    case "filter":
      return updated(plan, { predicate: map(plan.predicate) });
    case "aggregate":
      return updated(plan, {
        keys: mapList(plan.keys, map),
        aggregates: mapList(plan.aggregates, mapSame),
      });
    case "sort":
      return updated(plan, { keys: mapSortKeys(plan.keys, map) });
    case "window":
      return updated(plan, { windows: mapList(plan.windows, mapSame) });
    case "join":
      return updated(plan, {
        keys: mapList(plan.keys, (key) =>
          updated(key, { left: map(key.left), right: map(key.right) }),
        ),
        filter: plan.filter && map(plan.filter),
      });
    default:
      return plan;
  }
}

/** Applies `rewrite` to every node, inputs first. */
export function rewriteUp(root: Plan, rewrite: (plan: Plan) => Plan): Plan {
  const visit = (plan: Plan): Plan => rewrite(mapInputs(plan, visit));
  return visit(root);
}

export function inputsOf(plan: Plan): Plan[] {
  const inputs: Plan[] = [];
  mapInputs(plan, (input) => (inputs.push(input), input));
  return inputs;
}

/** The plan and all below it, each once. It does not recurse, so any depth will do. */
export function nodesOf(root: Plan): Plan[] {
  const plans = new Set([root]);
  for (const plan of plans) for (const input of inputsOf(plan)) plans.add(input);
  return [...plans];
}

export function expressionsOf(plan: Plan): ExprNode[] {
  const exprs: ExprNode[] = [];
  mapExpressions(plan, (expr) => (exprs.push(expr), expr));
  return exprs;
}

export function idsOf({ columns }: Plan): number[] {
  return columns.map((column) => column.id);
}
