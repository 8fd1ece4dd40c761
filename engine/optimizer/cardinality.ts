import { joinTerms, splitTerms } from "../expr/conjuncts.js";
import type { ExprNode } from "../expr/node.js";
import { referencedIds } from "../expr/traverse.js";
import * as op from "../functions/operators/index.js";
import { idsOf, inputsOf, type JoinPlan, nodesOf, type Plan } from "../plan/plan.js";
import type { ColumnStatistics, TableSource, TableStatistics } from "../tables/table-source.js";
import { type Comparison, comparisonOf, unwidened } from "./comparisons.js";
import { estimateRows, selectivity } from "./estimate.js";
import { isPreserved, isTest, type Side, SIDES } from "./join-sides.js";
import { definitionOf } from "./lineage.js";
import { readsOnly } from "./predicates.js";

export type Statistics = ReadonlyMap<TableSource, TableStatistics | undefined>;

/** Below this many rows in all, a better plan saves less than finding it costs. */
const SMALL_ROWS = 50_000;

/** From the tables' metadata, if the plan is large and has a join, whose choices gain the most. */
export async function loadStatistics(root: Plan): Promise<Statistics> {
  const plans = nodesOf(root);
  const scans = plans.filter((plan) => plan.kind === "scan");
  const rows = scans.reduce((total, scan) => total + estimateRows(scan), 0);
  const statistics = new Map<TableSource, TableStatistics | undefined>();
  if (rows < SMALL_ROWS || !plans.some(({ kind }) => kind === "join")) return statistics;
  for (const { source } of scans) {
    if (!statistics.has(source)) statistics.set(source, await source.statistics?.());
  }
  return statistics;
}

/** The column of a table that some values come from. */
interface Origin extends ColumnStatistics {
  readonly tableRows: number;
  /** How many different values it has; undefined if statistics do not say. */
  readonly values: number | undefined;
}

/** Estimates of row counts from tables' statistics, for values that are even and independent. */
export class Cardinality {
  private readonly known = new Map<Plan, number>();
  private readonly origins = new Map<Plan, Map<number, Origin>>();

  constructor(private readonly statistics: Statistics) {}

  rows(plan: Plan): number {
    let rows = this.known.get(plan);
    if (rows === undefined) this.known.set(plan, (rows = Math.max(this.estimate(plan), 1)));
    return rows;
  }

  private estimate(plan: Plan): number {
    switch (plan.kind) {
      case "scan":
        return Math.min(
          this.statistics.get(plan.source)?.rows ?? estimateRows(plan),
          plan.limit ?? Infinity,
        );
      case "filter":
        return this.rows(plan.input) * this.passing(plan.input, plan.predicate);
      case "aggregate": {
        const sets = plan.groupingSets?.map((set) => set.map((key) => plan.keys[key])) ?? [
          plan.keys,
        ];
        return sets.reduce((total, keys) => total + this.combinations(plan.input, keys), 0);
      }
      case "sort":
        return Math.min(this.rows(plan.input), plan.limit ?? Infinity);
      case "limit":
        return Math.min(this.rows(plan.input), plan.count ?? Infinity);
      case "join":
        return this.joined(plan);
      default:
        return inputsOf(plan).reduce((total, input) => total + this.rows(input), 0);
    }
  }

  private joined(plan: JoinPlan): number {
    const [left, right] = [this.rows(plan.left), this.rows(plan.right)];
    const keysOf = (side: Side): ExprNode[] => plan.keys.map((key) => key[side]);
    // The side with the fewer values in its table is taken to refer to the other.
    const domain = Math.min(...SIDES.map((side) => this.domain(plan[side], keysOf(side))));
    const present = SIDES.map((side) => this.combinations(plan[side], keysOf(side)));
    const spread = Math.max(domain, ...present);
    const passing = selectivity(splitTerms(plan.filter));
    if (plan.how === "semi") return left * (present[1] / spread) * passing;
    if (isTest(plan) || plan.how === "single") return left;
    const preserved = SIDES.filter((side) => isPreserved(plan, side));
    return Math.max(
      (left * right * passing) / spread,
      ...preserved.map((side) => this.rows(plan[side])),
    );
  }

  /** How many different rows the keys make in the plan. */
  combinations(plan: Plan, keys: readonly ExprNode[]): number {
    return Math.min(this.domain(plan, keys), this.rows(plan));
  }

  /** How many they make in their tables, before any filter on other columns. */
  private domain(plan: Plan, keys: readonly ExprNode[]): number {
    const origins = [...referencedIds(keys)].map((id) => this.origin(plan, id));
    const product = origins.reduce((all, { values, tableRows }) => all * (values ?? tableRows), 1);
    return Math.min(product, Math.max(1, ...origins.map(({ tableRows }) => tableRows)));
  }

  private origin(plan: Plan, id: number): Origin {
    const known = this.origins.get(plan) ?? new Map<number, Origin>();
    this.origins.set(plan, known);
    const origin = known.get(id) ?? this.trace(plan, id);
    known.set(id, origin);
    return origin;
  }

  private trace(plan: Plan, id: number): Origin {
    const tableRows = this.rows(plan);
    const position = idsOf(plan).indexOf(id);
    if (plan.kind === "scan") {
      const { source, projection } = plan;
      const column =
        source.profile?.(projection[position]) ??
        this.statistics.get(source)?.columns[projection[position]] ??
        {};
      const isCounted = ["int", "date"].includes(plan.columns[position].type.kind);
      const span = isCounted ? Number(column.max) - Number(column.min) + 1 : NaN;
      const values = column.distinct ?? (span > 0 ? Math.min(span, tableRows) : undefined);
      return { ...column, tableRows, values };
    }
    if (plan.kind === "union") {
      const [first] = plan.inputs;
      return { ...this.origin(first, first.columns[position].id), tableRows };
    }
    if (plan.kind === "filter") {
      // Without this, a filter that both sides of a join have would count twice.
      const origin = this.origin(plan.input, id);
      const own = joinTerms(
        splitTerms(plan.predicate).filter((term) => readsOnly(term, new Set([id]))),
      );
      if (!own || origin.values === undefined) return origin;
      return { ...origin, values: Math.max(origin.values * this.passing(plan.input, own), 1) };
    }
    const below = definitionOf(plan, id);
    const column = below && unwidened(below.expr);
    return below && column?.kind === "ref"
      ? this.origin(below.input, column.id)
      : { tableRows, values: undefined };
  }

  /** The share of the plan's rows that pass. */
  private passing(plan: Plan, predicate: ExprNode): number {
    const choices = splitTerms(predicate, op.or);
    if (choices.length > 1)
      return 1 - choices.reduce((missed, choice) => missed * (1 - this.passing(plan, choice)), 1);
    let share = 1;
    // Two bounds on one column are not independent: each cuts off a part of its range.
    const ranges = new Map<number, number>();
    for (const term of splitTerms(predicate)) {
      const comparison = comparisonOf(term);
      if (comparison?.subject.kind !== "ref") {
        share *=
          splitTerms(term, op.or).length > 1
            ? this.passing(plan, term)
            : (this.shareOfNulls(plan, term) ?? selectivity([term]));
        continue;
      }
      const { id } = comparison.subject;
      const origin = this.origin(plan, id);
      const inRange = shareInRange(comparison, origin);
      if (inRange !== undefined) ranges.set(id, (ranges.get(id) ?? 1) - (1 - inRange));
      else share *= shareOfValues(comparison, origin) ?? selectivity([term]);
    }
    return [...ranges.values()].reduce((all, part) => all * Math.max(part, 0), share);
  }

  private shareOfNulls(plan: Plan, term: ExprNode): number | undefined {
    if (term.kind !== "call" || (term.fn !== op.isNull && term.fn !== op.isNotNull))
      return undefined;
    const [subject] = term.args;
    const origin = subject.kind === "ref" ? this.origin(plan, subject.id) : undefined;
    if (origin?.nulls === undefined) return undefined;
    const share = Math.min(origin.nulls / origin.tableRows, 1);
    return term.fn === op.isNull ? share : 1 - share;
  }
}

function shareOfValues({ fn, constants }: Comparison, { values }: Origin): number | undefined {
  const listed = Math.min(constants.length / (values ?? UNKNOWN_VALUES), 1);
  if (fn === op.equal || fn === op.inList) return listed;
  return fn === op.notEqual || fn === op.notInList ? 1 - listed : undefined;
}

/** Of a column that is compared with a constant, if statistics do not say. */
const UNKNOWN_VALUES = 10;

function shareInRange({ fn, constants }: Comparison, { min, max }: Origin): number | undefined {
  const [least, greatest, first, second] = [min, max, ...constants.map(({ value }) => value)].map(
    (value) => (typeof value === "number" || typeof value === "bigint" ? Number(value) : NaN),
  );
  // Whole numbers each take up one step of the range.
  const step = constants[0].type.kind === "float" ? 0 : 1;
  const below = (bound: number): number =>
    Math.min(Math.max((bound - least) / (greatest + step - least), 0), 1);
  const share = new Map([
    [op.less, below(first)],
    [op.lessOrEqual, below(first + step)],
    [op.greater, 1 - below(first + step)],
    [op.greaterOrEqual, 1 - below(first)],
    [op.between, below(second + step) - below(first)],
  ]).get(fn);
  return Number.isNaN(share) ? undefined : share;
}
