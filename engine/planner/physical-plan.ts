import type { ExprNode } from "../expr/node.js";
import type { PlanColumn } from "../expr/scope.js";
import type * as logical from "../plan/plan.js";
import type { TableSource } from "../tables/table-source.js";

// A physical plan says how each step is done. A node keeps its logical one for the expressions and the
// columns, and reads from `inputs`, which give that node's own inputs' columns.

/** A smaller table is not worth cutting into pieces. */
export const MIN_ROWS_IN_PIECES = 2 ** 16;

interface Operator<Kind, Node> {
  readonly kind: Kind;
  readonly node: Node;
  readonly inputs: readonly PhysicalPlan[];
  readonly columns: readonly PlanColumn[];
  /** An estimate. */
  readonly rows: number;
  /** Whoever reads it may not want all its rows. */
  readonly mayStop: boolean;
}

/** Stands for the keys of one join's build side, which are known before its probe side starts. */
export interface RuntimeFilter {
  readonly name: string;
}

export interface RuntimeFilterUse {
  readonly filter: RuntimeFilter;
  /** For each of the join's keys, which of the scan's columns it is, or -1. */
  readonly positions: readonly number[];
  /** Whether to look up each row's keys, beyond letting the source skip what it can. */
  readonly dropsRows: boolean;
}

interface Scan extends Operator<"scan", logical.ScanPlan> {
  /** The table as it was when the query was planned. */
  readonly source: TableSource;
  readonly runtimeFilters: readonly RuntimeFilterUse[];
}

/** What all of an aggregation's states allow. */
export interface StateTraits {
  /** They can be saved and merged. */
  readonly canSave: boolean;
  /** Their results do not depend on how the rows are cut into runs. */
  readonly areExact: boolean;
  /** They are quick to store as columns. */
  readonly haveColumns: boolean;
}

interface Aggregate extends Operator<"aggregate", logical.AggregatePlan> {
  readonly states: StateTraits;
  /** "numbered" leaves the order to a sort above, with a last column that ascends in it. */
  readonly order: "first appearance" | "numbered" | "any";
  /** Its input is a scan with streaming steps, whose pieces are added up apart. */
  readonly addsByPiece: boolean;
  /** Its rows go to one table on one thread, for as long as memory allows. */
  readonly prefersOneTable: boolean;
  /** It has no aggregates, and gives each new row at once. */
  readonly givesEarly: boolean;
}

interface Window extends Operator<"window", logical.WindowPlan> {
  /** The rows come out sorted by window number `leading`, as they came in, or in any order. */
  readonly order: "sorted" | "input" | "any";
  /** -1 unless the order is "sorted". */
  readonly leading: number;
  /** The input is in the order of all its windows already. */
  readonly isSorted: boolean;
}

/** `build` is at least, or at most, `probe`. Each is an expression of that side alone. */
export interface RangeBound {
  readonly build: ExprNode;
  readonly probe: ExprNode;
  readonly side: "lower" | "upper";
  readonly isStrict: boolean;
  /** A build row whose value is null passes. */
  readonly passesNull: boolean;
  /** A probe row whose value is null has no such bound. */
  readonly isOptional: boolean;
}

export interface RangeConditions {
  /** One or more bounds on one expression of the build side. */
  readonly first: readonly RangeBound[];
  /** A bound on another. */
  readonly second: RangeBound | null;
}

interface Join extends Operator<"join", logical.JoinPlan> {
  readonly algorithm: "hash" | "merge" | "range" | "nested loop";
  /** A hash join uses these too, if it finds many rows to a key. */
  readonly ranges: RangeConditions | null;
  /** Whether the order of its rows can be observed. */
  readonly isOrdered: boolean;
  readonly runtimeFilter: RuntimeFilter | null;
}

export type PhysicalPlan =
  | Scan
  | Operator<"project", logical.ProjectPlan>
  | Operator<"filter", logical.FilterPlan>
  | Operator<"unnest", logical.UnnestPlan>
  | Operator<"limit", logical.LimitPlan>
  | Aggregate
  | Operator<"sortedAggregate", logical.AggregatePlan>
  | Operator<"sort", logical.SortPlan>
  | Operator<"topK", logical.SortPlan>
  | Window
  /** Gives some of the window's input: at least the rows that rank within `keep`. */
  | (Operator<"groupTopK", logical.WindowPlan> & { readonly keep: number })
  | Join
  | Operator<"union", logical.UnionPlan>
  | Operator<"recursive", logical.RecursivePlan>
  | Operator<"previous", logical.PreviousPlan>
  /** Some columns of its input, which other nodes read too, and which runs once. */
  | (Operator<"shared", logical.Plan> & { readonly projection: readonly number[] });

export type Physical<Kind extends PhysicalPlan["kind"]> = Extract<PhysicalPlan, { kind: Kind }>;

const NAMES: Readonly<Record<PhysicalPlan["kind"], string>> = {
  scan: "Scan",
  project: "Projection",
  filter: "Filter",
  unnest: "Unnest",
  limit: "Limit",
  aggregate: "HashAggregate",
  sortedAggregate: "SortedAggregate",
  sort: "Sort",
  topK: "TopK",
  window: "Window",
  groupTopK: "GroupTopK",
  join: "HashJoin",
  union: "Union",
  recursive: "RecursiveQuery",
  previous: "PreviousRound",
  shared: "Shared",
};

const JOIN_NAMES = {
  hash: "HashJoin",
  merge: "MergeJoin",
  range: "RangeJoin",
  "nested loop": "NestedLoopJoin",
};

/** For printed plans, and for errors. */
export function operatorName(plan: PhysicalPlan): string {
  if (plan.kind === "join") {
    const { how, keys, filter } = plan.node;
    return how === "inner" && keys.length === 0 && !filter
      ? "CrossJoin"
      : JOIN_NAMES[plan.algorithm];
  }
  return plan.kind === "aggregate" && isDistinct(plan.node) ? "Distinct" : NAMES[plan.kind];
}

export function isDistinct({ aggregates, keys, groupingSets }: logical.AggregatePlan): boolean {
  return aggregates.length === 0 && keys.length > 0 && !groupingSets;
}
